import { parseDocument, isScalar } from 'yaml';
import { InputError } from '../formats/input-error.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import { rclValue } from '../formats/rcl-value.ts';
import { expandHome } from '../formats/substitutions.ts';

export interface RosArguments {
  /** Parameter files by their paths, and single values, in the order given. */
  readonly parameters: (string | ParameterSection)[];
  readonly namespace: string;
  /** What is left for rcl: remappings and logging. */
  readonly rest: string[];
}

/** Takes the parameters out of `--ros-args`. rclnodejs misreads some parameter files, so Trundle reads them itself. */
export function parseRosArguments(words: readonly string[]): RosArguments {
  const parameters: RosArguments['parameters'] = [];
  const rest: string[] = [];
  let namespace = '/';
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    const value = words.at(i + 1) ?? '';
    if (word === '-p' || word === '--param') parameters.push(parseAssignment(value));
    else if (word === '--params-file') parameters.push(expandHome(value));
    else if (word === '-r' || word === '--remap') {
      if (value.startsWith('__ns:=')) namespace = value.slice('__ns:='.length);
      // The nodes find each other by name, so a launch file's name for the process is not theirs.
      else if (!/^__(node|name):=/.test(value)) rest.push(word, value);
    } else {
      if (word !== '--ros-args' && word !== '--') rest.push(word);
      continue;
    }
    i++;
  }
  return { parameters, namespace, rest };
}

/** The arguments that give these values to a node, or to all if its name is empty. */
export function toRosArguments(node: string, values: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => [
    '-p',
    `${node && `${node}:`}${name}:=${JSON.stringify(value)}`,
  ]);
}

function parseAssignment(text: string): ParameterSection {
  const match = /^(?:(\w+):(?!=))?([\w.]+):=(.*)$/s.exec(text);
  if (!match) throw new InputError(`"${text}" does not set a parameter. Write -p name:=value.`);
  const [, node = '/**', name, source] = match;
  return { pattern: node, values: { [name]: valueOf(source, name) } };
}

/** Typed as in a parameter file. */
function valueOf(source: string, name: string): unknown {
  const { contents, errors } = parseDocument(source, { logLevel: 'error' });
  if (errors.length > 0 || !contents) return source;
  if (!isScalar(contents)) return contents.toJSON() as unknown;
  const value = contents.type === 'PLAIN' && !contents.tag ? rclValue(source.trim()) : contents.value;
  return typeof value === 'string' && !name.includes('topic') ? expandHome(value) : value;
}
