// What a shell, or Nav2's launch files, would replace in a path or a parameter's value.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';

const SUBSTITUTION = /\$\(([^()]*)\)/g;

/** A shell leaves the tilde alone after `map:=` or `--map=`, and in a file. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => homedir());
}

/** Replaces `<robot_namespace>` and each `$(…)` that can be resolved. `file` is the file that holds the text. */
export function substitute(text: string, namespace: string, file: string): string {
  const replace = (whole: string, inner: string): string => {
    const [command, name = '', ...rest] = inner.trim().split(/\s+/);
    const fallback = rest.length > 0 ? rest.join(' ').replace(/^(['"])(.*)\1$/, '$2') : undefined;
    const prefix = command.startsWith('find-pkg-') ? packagePrefix(name) : undefined;
    if (command === 'find-pkg-share' && prefix) return join(prefix, 'share', name);
    if (command === 'find-pkg-prefix' && prefix) return prefix;
    if (command === 'env') return process.env[name] ?? fallback ?? whole;
    if (command === 'dirname') return dirname(resolve(file));
    return command === 'var' && name === 'namespace' ? namespace.slice(1) : whole;
  };
  const replaced = text
    .replaceAll('<robot_namespace>', namespace)
    // The second pass is for one that held another.
    .replace(SUBSTITUTION, replace)
    .replace(SUBSTITUTION, replace);
  return replaced === text ? text : replaced.replace(/(?<!:)\/{2,}/g, '/');
}

/** The cause and remedy, if a substitution is left in a value. */
export function unresolvedIn(value: unknown): string | undefined {
  const left = typeof value === 'string' ? /\$\(\s*([\w-]*)\s*([^\s()]*)[^()]*\)/.exec(value) : null;
  if (!left) return undefined;
  const [whole, command, name] = left;
  const remedy = command.startsWith('find-pkg-')
    ? `no sourced workspace has the package ${name}. Source its workspace, or write the full path`
    : command === 'env'
      ? `${name} is not set. Set it, or write the value`
      : 'only a launch file knows its value. Write the value';
  return `${whole} cannot be resolved, since ${remedy}.`;
}

/** Where ament has installed a package. */
function packagePrefix(name: string): string | undefined {
  const marker = join('share', 'ament_index', 'resource_index', 'packages', name);
  const prefixes = (process.env.AMENT_PREFIX_PATH ?? '').split(delimiter).filter(Boolean);
  return /^[\w-]+$/.test(name) ? prefixes.find((prefix) => existsSync(join(prefix, marker))) : undefined;
}
