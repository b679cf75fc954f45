import { existsSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createJiti, type Jiti } from 'jiti';
import { InputError } from '../formats/input-error.ts';
import { shippedFile } from './settings.ts';

let loader: Jiti | undefined;

/** It reads TypeScript too. The package's own name leads to this Trundle, so that a lone file needs no npm install. */
function jiti(): Jiti {
  const alias = {
    'trundle-nav/robot': shippedFile('dist/robot.js'),
    'trundle-nav/sim': shippedFile('dist/sim.js'),
    'trundle-nav': shippedFile('dist/index.js'),
  };
  // Its cache would be a folder that other users of the computer can write to.
  return (loader ??= createJiti(join(process.cwd(), 'trundle'), {
    alias,
    fsCache: false,
    interopDefault: false,
  }));
}

/** The full path of a user's file, or of the main file of a package that is installed in the working folder. */
export function findUserCode(name: string, kind: 'plugin' | 'mission'): string {
  if (existsSync(name) && statSync(name).isFile()) return resolve(name);
  const url = jiti().esmResolve(existsSync(name) ? resolve(name) : name, { try: true });
  if (url?.startsWith('file:')) return fileURLToPath(url);
  throw new InputError(
    `There is no ${kind} "${name}". Give the path of a .ts or .js file, or the name of a package that is installed in ${process.cwd()}.`,
  );
}

/** Runs a file, and gives its default export. */
export async function importDefault(path: string): Promise<unknown> {
  const module = await jiti().import<{ default?: unknown; __esModule?: boolean }>(path);
  const isCommonJs =
    !('default' in Object(module)) && !module.__esModule && !(Symbol.toStringTag in Object(module));
  return isCommonJs && (typeof module === 'function' || Object.keys(module).length > 0)
    ? module
    : module.default;
}

/** What to call a plugin that has no name of its own. */
export function titleOf(name: string): string {
  return existsSync(name) ? basename(resolve(name), extname(name)) : name;
}
