import { InputError } from '../formats/input-error.ts';
import { suggest } from '../ros/suggest.ts';

/** JavaScript callers get no help from the types, and a misspelt option must not pass for one that was left out. */
export function checkKeys<Options extends object>(
  title: string,
  options: Options,
  keys: readonly (keyof Options & string)[],
): void {
  const unknown = Object.keys(options).find((key) => !keys.some((known) => known === key));
  if (unknown !== undefined)
    throw new InputError(
      `${title} has the unknown key "${unknown}".${suggest(unknown, keys)} Use ${keys.join(', ')}.`,
    );
}
