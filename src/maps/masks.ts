import { transformPoint, type Point } from '../math/pose.ts';
import { cellAt, cellAtInMap, cellCentre, isOccupied, OCCUPIED, toGridFrame, type Grid } from './grid.ts';

// Nav2's costmap filter masks: maps of their own, at any size, origin and resolution.

/** At a map-frame point; 0 outside the mask. */
export function maskValue(mask: Grid, point: Point): number {
  return mask.cells[cellAtInMap(mask, point)] ?? 0;
}

/** The map with a wall wherever the mask has one. */
export function withKeepOut(map: Grid, mask: Grid): Grid {
  const cells = map.cells.slice();
  // Each cell of the mask is sampled finely enough to miss none of the map's.
  const samples =
    Math.ceil(mask.resolution / map.resolution - 1e-6) * (mask.origin.yaw === map.origin.yaw ? 1 : 2);
  const gridFromMask = toGridFrame(map, mask.origin);
  mask.cells.forEach((value, cell) => {
    if (!isOccupied(value)) return;
    const centre = cellCentre(mask, cell);
    for (let k = 0; k < samples * samples; k++) {
      const [dx, dy] = [k % samples, Math.floor(k / samples)].map(
        (i) => ((i + 0.5) / samples - 0.5) * mask.resolution,
      );
      const { x, y } = transformPoint(gridFromMask, { x: centre.x + dx, y: centre.y + dy });
      if (cellAt(map, x, y) >= 0) cells[cellAt(map, x, y)] = OCCUPIED;
    }
  });
  return { ...map, cells };
}

/** Metres between the points along an edge. */
const EDGE_SPACING = 0.03;
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** The edges of the keep-out zones within a square around a point, as map-frame points. */
export function keepOutEdges(mask: Grid, centre: Point, halfSize: number): Point[] {
  const { width, height, resolution, cells } = mask;
  const { x, y } = toGridFrame(mask, centre);
  const span = (middle: number, size: number): number[] => [
    Math.max(0, Math.floor((middle - halfSize) / resolution)),
    Math.min(size - 1, Math.floor((middle + halfSize) / resolution)),
  ];
  const [[left, right], [bottom, top]] = [span(x, width), span(y, height)];
  const perSide = Math.ceil(resolution / EDGE_SPACING);
  const points: Point[] = [];
  for (let row = bottom; row <= top; row++) {
    for (let cell = row * width + left; cell <= row * width + right; cell++) {
      if (!isOccupied(cells[cell])) continue;
      const middle = cellCentre(mask, cell);
      for (const [dx, dy] of SIDES) {
        const column = (cell % width) + dx;
        if (column >= 0 && column < width && isOccupied(cells[cell + dx + dy * width])) continue;
        for (let k = 0; k < perSide; k++) {
          const along = (k + 0.5) / perSide - 0.5;
          const [u, v] = [dx / 2 + dy * along, dy / 2 + dx * along];
          points.push(
            transformPoint(mask.origin, { x: middle.x + u * resolution, y: middle.y + v * resolution }),
          );
        }
      }
    }
  }
  return points;
}
