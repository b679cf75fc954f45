import { INSCRIBED } from '../maps/costmap.ts';
import type { Grid } from '../maps/grid.ts';
import { toPoseMessage } from './convert.ts';
import type { CostmapMessage, OccupancyGridUpdate } from './nav2.ts';
import type { Header } from './standard.ts';

/** Nav2's own scale runs to 252, then 253 for inscribed, 254 for lethal and 255 for unknown. */
export function toCostmap(
  header: Header,
  { width, height, resolution, origin, cells }: Grid,
): CostmapMessage {
  const data = new Uint8Array(cells.length);
  cells.forEach(
    (cost, i) =>
      (data[i] =
        cost < 0 ? 255 : cost >= INSCRIBED ? 154 + cost : Math.round((cost * 252) / (INSCRIBED - 1))),
  );
  const metadata = {
    update_time: header.stamp,
    layer: 'master',
    resolution,
    size_x: width,
    size_y: height,
    origin: toPoseMessage(origin),
  };
  return { header, metadata, data };
}

/** The rows in which a grid differs from an earlier one of the same layout, if any does. */
export function changedRows(
  before: Grid,
  { cells, width }: Grid,
): Omit<OccupancyGridUpdate, 'header'> | undefined {
  let first = 0;
  let last = cells.length - 1;
  while (first <= last && cells[first] === before.cells[first]) first++;
  while (last > first && cells[last] === before.cells[last]) last--;
  if (first > last) return undefined;
  const [y, end] = [Math.floor(first / width), Math.floor(last / width) + 1];
  return { x: 0, y, width, height: end - y, data: cells.subarray(y * width, end * width) };
}
