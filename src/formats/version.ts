import { InputError } from './input-error.ts';
import { parseNumber } from './numbers.ts';

/** To be called before anything else is checked, since a newer file may have any shape. */
export function checkVersion(path: string, found: unknown, known: number): void {
  const version = parseNumber(found);
  if (version === known) return;
  throw new InputError(
    version > known
      ? `${path} has version ${version}, and this Trundle reads only ${known}. Upgrade Trundle.`
      : `${path} has no valid version. Write ${known} as its version, or make the file again.`,
  );
}
