import type { Point } from '../math/pose.ts';
import { cellCentreInMap, FREE, isFree, type Grid } from './grid.ts';

/** The values of `changesOf`. */
export const [GONE, APPEARED] = [1, 2];

/** A grid of what is different in an updated map. */
export function changesOf(original: Grid, { cells }: Grid): Grid {
  const changeOf = (value: number, cell: number): number =>
    isFree(value) === isFree(cells[cell]) ? 0 : isFree(value) ? APPEARED : GONE;
  return { ...original, cells: original.cells.map(changeOf) };
}

/** The original map without what has gone, and the map-frame places where something has appeared. */
export function splitChanges(original: Grid, updated: Grid): { cleared: Grid; appeared: Point[] } {
  if (updated === original) return { cleared: original, appeared: [] };
  const cells = original.cells.slice();
  const appeared: Point[] = [];
  for (let cell = 0; cell < cells.length; cell++) {
    if (cells[cell] === updated.cells[cell]) continue;
    if (isFree(updated.cells[cell])) cells[cell] = FREE;
    else appeared.push(cellCentreInMap(original, cell));
  }
  return { cleared: { ...original, cells }, appeared };
}
