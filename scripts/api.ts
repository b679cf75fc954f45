// Checks that the report in api/ and the reference in docs/api/ match the built package. With --write, it updates them.
// With --write-docs, it updates only the reference.
// npm run api [-- --write]
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Extractor, ExtractorConfig, type IConfigFile } from '@microsoft/api-extractor';
import { ApiModel } from '@microsoft/api-extractor-model';
import { referencePage } from './api-reference.ts';

const ENTRIES = [
  { name: 'trundle-nav', file: 'index', specifier: 'trundle-nav' },
  { name: 'robot', file: 'robot', specifier: 'trundle-nav/robot' },
  { name: 'sim', file: 'sim', specifier: 'trundle-nav/sim' },
];

const scratch = mkdtempSync(join(tmpdir(), 'trundle-api-'));
const wanted = new Map<string, string>();
for (const { name, file, specifier } of ENTRIES) {
  const [types, model] = [resolve(`dist/${file}.d.ts`), join(scratch, `${name}.api.json`)];
  const quiet = { default: { logLevel: 'none' } };
  const configObject = {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: types,
    compiler: {
      overrideTsconfig: {
        compilerOptions: {
          strict: true,
          module: 'nodenext',
          target: 'es2023',
          lib: ['es2023'],
          types: ['node'],
          skipLibCheck: true,
        },
        files: [types],
      },
    },
    // A type that an export only mentions is as public as the export.
    apiReport: {
      enabled: true,
      reportFileName: name,
      reportFolder: scratch,
      reportTempFolder: scratch,
      includeForgottenExports: true,
    },
    docModel: { enabled: true, apiJsonFilePath: model },
    newlineKind: 'lf',
    messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
  } as IConfigFile;
  const config = ExtractorConfig.prepare({
    configObject,
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
  });
  const { errorCount } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (errorCount > 0) throw new Error(`The API of ${specifier} cannot be read. Run "npm run build" first.`);
  wanted.set(`api/${name}.api.md`, readFileSync(join(scratch, `${name}.api.md`), 'utf8'));
  wanted.set(`docs/api/${name}.md`, referencePage(specifier, name, new ApiModel().loadPackage(model)));
}
rmSync(scratch, { recursive: true });

const stale = [...wanted].filter(([path, text]) => !existsSync(path) || readFileSync(path, 'utf8') !== text);
const mayWrite = (path: string): boolean =>
  process.argv.includes('--write') || (process.argv.includes('--write-docs') && path.startsWith('docs/'));
for (const [path, text] of stale) {
  if (mayWrite(path)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } else {
    console.error(
      `The public API differs from ${path}. If that is meant, run "npm run api -- --write", and check in the diff that no released program breaks.`,
    );
    process.exitCode = 1;
  }
}
