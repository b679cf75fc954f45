import { hasSameCells, hasSameLayout, type Grid } from '../../maps/grid.ts';
import { fromOccupancyGrid } from '../../messages/convert.ts';
import { OccupancyGrid } from '../../messages/standard.ts';
import { LATCHED, resolveName, type Cancel, type RosNode } from '../../ros/node.ts';
import { TOPICS } from '../../messages/channels.ts';

export function waitingForMap(node: RosNode): string {
  return `Waiting for a map on ${resolveName(node.namespace, 'map')}. Start with --map, or start a map server.`;
}

/** Calls back with each sound map that differs from the last. */
export function subscribeToMap(node: RosNode, callback: (map: Grid) => void): Cancel {
  let last: Grid | undefined;
  return node.subscribe(OccupancyGrid, 'map', LATCHED, (message) => {
    const map = fromOccupancyGrid(message);
    if (!map) return node.log.warn('Ignored a map that is empty, too large, or not the size that it claims.');
    if (last && hasSameLayout(last, map) && hasSameCells(last, map)) return;
    callback((last = map));
  });
}

/** Likewise, and again whenever amcl has learned of a change. Until it has, `updated` is the original itself. */
export function subscribeToUpdatedMap(
  node: RosNode,
  callback: (original: Grid, updated: Grid) => void,
): Cancel {
  let [original, updated, told]: (Grid | undefined)[] = [];
  const tell = (): void => {
    const now = original && updated && hasSameLayout(original, updated) ? updated : original;
    if (original && now && now !== told) callback(original, (told = now));
  };
  const cancels = [
    node.subscribe(OccupancyGrid, TOPICS.updatedMap, LATCHED, (message) => {
      updated = fromOccupancyGrid(message);
      tell();
    }),
    subscribeToMap(node, (map) => {
      // What was learned belongs to the map before.
      if (original) updated = undefined;
      original = map;
      tell();
    }),
  ];
  return () => cancels.forEach((cancel) => cancel());
}
