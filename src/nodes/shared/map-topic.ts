import type { Grid } from '../../maps/grid.ts';
import { fromOccupancyGrid } from '../../messages/convert.ts';
import { OccupancyGrid } from '../../messages/standard.ts';
import { LATCHED, resolveName, type RosNode } from '../../ros/node.ts';

export function waitingForMap(node: RosNode): string {
  return `Waiting for a map on ${resolveName(node.namespace, 'map')}. Start with --map, or start a map server.`;
}

/** Calls back with each sound map that differs from the last. */
export function subscribeToMap(node: RosNode, callback: (map: Grid) => void): void {
  let last: Grid | undefined;
  node.subscribe(OccupancyGrid, 'map', LATCHED, (message) => {
    const map = fromOccupancyGrid(message);
    if (!map) return node.log.warn('Ignored a map that is empty, too large, or not the size that it claims.');
    if (last && isSame(last, map)) return;
    callback((last = map));
  });
}

function isSame(a: Grid, b: Grid): boolean {
  const layout = ({ width, height, resolution, origin }: Grid): string =>
    JSON.stringify([width, height, resolution, origin]);
  return layout(a) === layout(b) && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
}

function bytesOf({ cells }: Grid): Uint8Array {
  return new Uint8Array(cells.buffer, cells.byteOffset, cells.length);
}
