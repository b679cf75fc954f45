import type { Job } from '../math/job.ts';
import { distanceField } from './distance-field.ts';
import { isFree, type Grid } from './grid.ts';

/** Furniture reaches between so many metres in from the floor. Less is a pane or a drawn line, and more is the outside. */
const [THINNEST, DEEPEST] = [0.15, 1.25];
/** A thing that stands free and covers less than this, in metres each way, is a leg or a bin, however thin. */
const SMALL = 0.5;
/** A thin thing was a door or a screen if this share of it has been seen to stop beams. */
const OPAQUE_SHARE = 0.6;

/**
 * Of the mapped cells that beams pass through, those that can be taken to be gone. A lidar also sees through glass, and
 * through a line that somebody has drawn on the map, so each connected piece is judged by its shape.
 */
export function* goneCells(
  map: Grid,
  seenThrough: readonly number[],
  wasOpaque: (cell: number) => boolean,
): Job<number[]> {
  if (seenThrough.length === 0) return [];
  const { width, resolution, cells } = map;
  const depth = yield* distanceField(map, isFree);
  const neighboursOf = (cell: number): number[] =>
    [-width, 0, width].flatMap((row) => [cell + row - 1, cell + row, cell + row + 1]);
  /** Takes from `pool` all that it can reach in so many steps. */
  const grow = (seeds: readonly number[], pool: Set<number>, steps = Infinity): number[] => {
    const rings = [seeds.filter((cell) => pool.delete(cell))];
    while (rings.length <= steps && rings[rings.length - 1].length > 0)
      rings.push(rings[rings.length - 1].flatMap(neighboursOf).filter((cell) => pool.delete(cell)));
    return rings.flat();
  };

  const left = new Set(seenThrough);
  const gone: number[][] = [];
  for (const seed of left) {
    const piece = grow([seed], left);
    const members = new Set(piece);
    const isSmall =
      piece.length <= (SMALL / resolution) ** 2 &&
      [(cell: number): number => cell % width, (cell: number): number => Math.floor(cell / width)].every(
        (axis) => (Math.max(...piece.map(axis)) - Math.min(...piece.map(axis))) * resolution < SMALL,
      ) &&
      piece.flatMap(neighboursOf).every((cell) => members.has(cell) || isFree(cells[cell]));
    const core = piece.filter((cell) => depth[cell] >= THINNEST);
    if (core.some((cell) => depth[cell] > DEEPEST)) continue;
    if (isSmall || piece.filter(wasOpaque).length > OPAQUE_SHARE * piece.length) gone.push(piece);
    // A pane that adjoins furniture is no part of it.
    else gone.push(grow(core, members, Math.ceil(THINNEST / resolution) + 1));
    yield;
  }
  return gone.flat();
}
