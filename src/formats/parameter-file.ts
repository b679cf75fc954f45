import { stringify } from 'yaml';
import { isMapping, readYaml, writeAtomically } from './files.ts';
import { InputError } from './input-error.ts';
import { checkVersion } from './version.ts';

/** One `ros__parameters` block: the nodes that it is for, and its values with nested keys joined by dots. */
export interface ParameterSection {
  readonly pattern: string;
  readonly values: Readonly<Record<string, unknown>>;
}

const MAX_DEPTH = 16;
/** Of the values that `trundle calibrate` writes. */
const CALIBRATION_VERSION = 1;

/** Reads a ROS 2 parameter file. It uses no schema, since the guard reads its preset this way and must stay small. */
export function readParameterFile(path: string): ParameterSection[] {
  const sections: ParameterSection[] = [];
  const descend = (value: unknown, keys: readonly string[]): [string, unknown][] => {
    if (keys.length > MAX_DEPTH)
      throw new InputError(`${path} nests deeper than ${MAX_DEPTH} levels. Remove the loop or flatten it.`);
    return isMapping(value) ? Object.entries(value) : [];
  };
  const flatten = (value: unknown, keys: readonly string[]): [string, unknown][] =>
    isMapping(value)
      ? descend(value, keys).flatMap(([key, inner]) => flatten(inner, [...keys, key]))
      : [[keys.join('.'), value]];
  const collect = (value: unknown, keys: readonly string[]): void => {
    for (const [key, inner] of descend(value, keys)) {
      if (key === 'ros__parameters' && keys.length > 0) {
        sections.push({ pattern: keys.join('/'), values: Object.fromEntries(flatten(inner ?? {}, [])) });
      } else if (isMapping(inner) || inner === null) collect(inner, [...keys, key]);
      else {
        throw new InputError(
          `In ${path}, "${[...keys, key].join(': ')}" stands outside any ros__parameters block. ` +
            'Nest it as "/**:", then "ros__parameters:" (two underscores), then the values.',
        );
      }
    }
  };
  collect(readYaml(path, 'parameter file'), []);
  for (const { values } of sections)
    checkVersion(path, values['calibration.version'] ?? CALIBRATION_VERSION, CALIBRATION_VERSION);
  return sections;
}

/** Whether a section is for a node. `*` stands for one name and `**` for any number; a bare name fits in any namespace. */
export function sectionApplies({ pattern }: ParameterSection, namespace: string, name: string): boolean {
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
