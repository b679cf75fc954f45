import { isAlias, isMap, isScalar, isSeq, LineCounter, parseAllDocuments, type Document } from 'yaml';
import { readText } from './files.ts';
import { InputError } from './input-error.ts';
import { rclValue } from './rcl-value.ts';
import { indentContinuations } from './yaml-layout.ts';

/** One value of a ROS 2 parameter file. */
export interface ParameterEntry {
  /** The nodes that it is for: the keys above `ros__parameters`, joined by slashes. */
  readonly pattern: string;
  /** With nested keys joined by dots. */
  readonly name: string;
  /** Null if the line gives none. */
  readonly value: unknown;
  /** The text of a single value without quotes. */
  readonly plain?: string;
  readonly line: number;
}

const MAX_DEPTH = 16;
/** Of keys and list items. A few aliases can stand for very many. */
const MAX_ITEMS = 100_000;
const STRING_TAG = 'tag:yaml.org,2002:str';

/**
 * Gives the values that rcl reads from a file, in the order in which a node applies them. It also takes some files that
 * rcl refuses: with aliases, with empty values, or with lists that are nested or of mixed types.
 */
export function readParameterEntries(path: string): ParameterEntry[] {
  const text = readText(path, 'parameter file', 1);
  const strict = parse(text);
  const lenient = strict.cause ? parse(indentContinuations(text)) : strict;
  if (lenient.cause) {
    throw new InputError(
      `The parameter file ${path} is not valid YAML: ${strict.cause}. Correct it, or give the .yaml file.`,
    );
  }
  const { documents, lineCounter } = lenient;
  const reader = new EntryReader(path, lineCounter);
  for (const document of documents) reader.read(document);
  if (!documents.some(({ contents }) => isMap(contents)))
    throw new InputError(`The parameter file ${path} holds no "key: value" lines. Give the .yaml file.`);
  return reader.entries;
}

function parse(text: string): { documents: Document[]; lineCounter: LineCounter; cause?: string } {
  const lineCounter = new LineCounter();
  // With this schema the library leaves every value as text. Real files repeat keys, and rcl merges what they hold.
  const documents = parseAllDocuments(text, {
    schema: 'failsafe',
    uniqueKeys: false,
    lineCounter,
    logLevel: 'error',
  });
  // libyaml needs no space before a comment that follows a quote or a bracket.
  const error = documents
    .flatMap(({ errors }) => errors)
    .find(({ message }) => !message.startsWith('Comments must be separated'));
  return { documents, lineCounter, cause: error?.message.split('\n')[0].replace(/:$/, '') };
}

interface Pair {
  readonly key: string;
  readonly value: unknown;
  readonly line: number;
}

class EntryReader {
  /** A node that is named twice keeps its first place, as in rcl. */
  readonly #byPattern = new Map<string, ParameterEntry[]>();
  readonly #path: string;
  readonly #lines: LineCounter;
  #document: Document | undefined;
  #items = 0;

  constructor(path: string, lines: LineCounter) {
    this.#path = path;
    this.#lines = lines;
  }

  get entries(): ParameterEntry[] {
    return [...this.#byPattern.values()].flat();
  }

  read(document: Document): void {
    this.#document = document;
    this.#readNodes(document.contents, []);
  }

  #readNodes(mapping: unknown, names: readonly string[]): void {
    for (const { key, value, line } of this.#pairs(mapping, names.length)) {
      const isBlock = isMap(value) || (isScalar(value) && isNullWord(String(value.value))) || value === null;
      if (!isBlock) {
        throw new InputError(
          `In ${this.#path}, "${[...names, key].join(': ')}" on line ${line} stands outside any ros__parameters block. ` +
            'Nest it as "/**:", then "ros__parameters:" (two underscores), then the values.',
        );
      }
      // rcl compares only the start of this key.
      if (key.startsWith('ros__parameters') && names.length > 0) this.#readValues(value, names.join('/'), []);
      else this.#readNodes(value, [...names, key]);
    }
  }

  #readValues(mapping: unknown, pattern: string, keys: readonly string[]): void {
    const entries = this.#byPattern.get(pattern) ?? [];
    this.#byPattern.set(pattern, entries);
    for (const { key, value, line } of this.#pairs(mapping, keys.length)) {
      const name = [...keys, key].join('.');
      if (isMap(value)) this.#readValues(value, pattern, [...keys, key]);
      else entries.push({ pattern, name, value: this.#valueOf(value, 0), plain: plainText(value), line });
    }
  }

  #valueOf(node: unknown, depth: number): unknown {
    if (isSeq(node)) return node.items.map((item) => this.#valueOf(this.#resolve(item, depth), depth + 1));
    if (isMap(node))
      return this.#pairs(node, depth).map(({ key, value }) => [key, this.#valueOf(value, depth + 1)]);
    const plain = plainText(node);
    if (plain !== undefined) return plain === '' ? null : rclValue(plain);
    return isScalar(node) ? String(node.value) : null;
  }

  /** What `<<` merges in comes first, so that the mapping's own keys win. */
  #pairs(mapping: unknown, depth: number): Pair[] {
    if (!isMap(mapping)) return [];
    const pairs = mapping.items.map(({ key, value }) => ({
      key: String(key),
      value: this.#resolve(value, depth),
      line: this.#lines.linePos((isScalar(key) && key.range?.[0]) || 0).line,
    }));
    const merged = pairs
      .filter(({ key }) => key === '<<')
      .flatMap(({ value }) => (isSeq(value) ? value.items.toReversed() : [value]))
      .flatMap((source) => this.#pairs(this.#resolve(source, depth), depth + 1));
    const own = pairs.filter(({ key }) => key !== '<<');
    return [...merged.filter(({ key }) => own.every((pair) => pair.key !== key)), ...own];
  }

  #resolve(node: unknown, depth: number): unknown {
    if (depth > MAX_DEPTH)
      throw new InputError(
        `${this.#path} nests deeper than ${MAX_DEPTH} levels. Remove the loop or flatten it.`,
      );
    if (++this.#items > MAX_ITEMS)
      throw new InputError(`${this.#path} holds more than ${MAX_ITEMS} values. Remove some, or its aliases.`);
    if (!isAlias(node)) return node;
    const target = this.#document && node.resolve(this.#document);
    if (target) return target;
    throw new InputError(`${this.#path} uses the alias *${node.source}, but defines none. Put it in quotes.`);
  }
}

function plainText(node: unknown): string | undefined {
  const isPlain = isScalar(node) && !node.type?.startsWith('QUOTE') && node.tag !== STRING_TAG;
  return isPlain ? String(node.source ?? node.value) : undefined;
}

/** YAML's words for no value. To rcl they are text. */
export function isNullWord(plain: string | undefined): boolean {
  return plain !== undefined && /^(~|null|Null|NULL|)$/.test(plain);
}
