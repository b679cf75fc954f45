import { closest, distance } from 'fastest-levenshtein';

/** ` Did you mean …?`, or nothing if no known name is near. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = known.length > 0 ? closest(name.slice(0, 100), known) : '';
  return nearest && distance(name.slice(0, 100), nearest) <= Math.max(2, nearest.length / 3)
    ? ` Did you mean ${nearest}?`
    : '';
}
