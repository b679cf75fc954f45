import { stringify } from 'yaml';
import { writeAtomically } from './files.ts';
import { isNullWord, readParameterEntries, type ParameterEntry } from './parameter-entries.ts';
import { checkVersion } from './version.ts';

/** One `ros__parameters` block: the nodes that it is for, and its values with nested keys joined by dots. */
export interface ParameterSection {
  readonly pattern: string;
  readonly values: Readonly<Record<string, unknown>>;
}

/** Of the values that `trundle calibrate` writes. */
const CALIBRATION_VERSION = 1;

/** Reads a ROS 2 parameter file. It uses no schema, since the guard reads its preset this way and must stay small. */
export function readParameterFile(path: string): ParameterSection[] {
  return sectionsOf(readParameterEntries(path), path);
}

/** One section for each pattern of nodes. Later values win. */
export function sectionsOf(entries: readonly ParameterEntry[], path: string): ParameterSection[] {
  const byPattern = new Map<string, Map<string, unknown>>();
  for (const { pattern, name, value, plain } of entries) {
    if (name === 'calibration.version') checkVersion(path, value ?? CALIBRATION_VERSION, CALIBRATION_VERSION);
    const values = byPattern.get(pattern) ?? new Map<string, unknown>();
    byPattern.set(pattern, values.set(name, isNullWord(plain) ? null : value));
  }
  return [...byPattern].map(([pattern, values]) => ({ pattern, values: Object.fromEntries(values) }));
}

/** Whether a section is for a node. `*` stands for one name and `**` for any number; a bare name fits in any namespace. */
export function sectionApplies(
  { pattern }: Pick<ParameterSection, 'pattern'>,
  namespace: string,
  name: string,
): boolean {
  const split = (text: string): string[] => text.split('/').filter(Boolean);
  const wanted = [...(pattern.startsWith('/') ? [] : ['**']), ...split(pattern)];
  const actual = [...split(namespace), name];
  // The numbers of leading names that the pattern so far can stand for.
  let matched = [0];
  for (const part of wanted) {
    matched =
      part === '**'
        ? [...actual.keys(), actual.length].filter((count) => count >= matched[0])
        : matched.filter((i) => i < actual.length && (part === '*' || part === actual[i])).map((i) => i + 1);
  }
  return matched.includes(actual.length);
}

/** The name that a pattern ends in, or `*` for any. */
export function nodeOf({ pattern }: Pick<ParameterSection, 'pattern'>): string {
  return (pattern.split('/').pop() ?? '').replace('**', '*');
}

export function yamlName(name: string): string {
  return /\.ya?ml$/.test(name) ? name : `${name}.yaml`;
}

/** Writes values for one node, in any namespace. */
export function writeParameterFile(
  path: string,
  title: string,
  node: string,
  values: Record<string, unknown>,
): void {
  writeAtomically(path, `# ${title}\n${stringify({ [`/**/${node}`]: { ros__parameters: values } })}`);
}
