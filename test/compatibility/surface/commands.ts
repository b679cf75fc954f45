import { Command } from 'commander';
import { vi } from 'vitest';
import { main } from '../../../src/cli/main.ts';

/** Commander's commands as the program declares them, by their full names. */
export async function declaredCommands() {
  const parse = vi.spyOn(Command.prototype, 'parseAsync').mockResolvedValue(undefined);
  await main([]);
  const [program] = parse.mock.contexts;
  parse.mockRestore();
  const below = (parent, prefix) =>
    parent.commands.flatMap((command) => [
      ...[command.name(), ...command.aliases()].map((name) => [prefix + name, command]),
      ...below(command, `${prefix}${command.name()} `),
    ]);
  return new Map([['', program], ...below(program, '')]);
}

export function accepts(option, text) {
  try {
    option.parseArg?.(text, undefined);
    return true;
  } catch {
    return false;
  }
}

/** Runs a command with --json in this process. Gives its exit code, and each key's path with its type. */
export async function runForJson(commandLine) {
  const printed = [];
  const spies = [
    vi.spyOn(console, 'log').mockImplementation((text) => printed.push(text)),
    vi.spyOn(console, 'error').mockReturnValue(undefined),
    vi.spyOn(process.stderr, 'write').mockReturnValue(true),
  ];
  try {
    const status = await main([...commandLine, '--json']);
    return { status, keys: [...new Set(keysOf(JSON.parse(printed.join('\n')), ''))] };
  } finally {
    for (const spy of spies) spy.mockRestore();
    process.stdout.removeListener('error', process.stdout.listeners('error').at(-1));
  }
}

function keysOf(value, path) {
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => keysOf(item, `${path}[]`))];
  if (value === null || typeof value !== 'object')
    return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => keysOf(inner, path ? `${path}.${key}` : key));
}
