import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { shippedFile } from '../../../src/stack/settings.ts';

const CONSUMER = fileURLToPath(new URL('consumer.ts', import.meta.url));
const INDEX = shippedFile('src/index.ts');

const program = ts.createProgram([CONSUMER, INDEX], {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  types: [],
});
const checker = program.getTypeChecker();

export function consumerErrors() {
  return program
    .getSemanticDiagnostics(program.getSourceFile(CONSUMER))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
}

/** For each export: whether it is a value or a type, and its public members or a registry's keys. */
export function describeExports() {
  const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(INDEX)));
  return Object.fromEntries(
    exports.map((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const facts = [];
      if (symbol.flags & ts.SymbolFlags.Value)
        facts.push('value', ...membersOf(checker.getTypeOfSymbol(symbol)).map((name) => `value.${name}`));
      if (symbol.flags & ts.SymbolFlags.Type)
        facts.push(
          'type',
          ...membersOf(checker.getDeclaredTypeOfSymbol(symbol)).map((name) => `type.${name}`),
        );
      return [exported.name, facts];
    }),
  );
}

function membersOf(type) {
  if (type.isUnion() && type.types.every((one) => one.isStringLiteral()))
    return type.types.map(({ value }) => value);
  const isPublicAndOurs = (declaration) =>
    !program.isSourceFileDefaultLibrary(declaration.getSourceFile()) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return type
    .getProperties()
    .filter(
      ({ name, declarations = [] }) => !/^(#|prototype$)/.test(name) && declarations.every(isPublicAndOurs),
    )
    .map(({ name }) => name);
}
