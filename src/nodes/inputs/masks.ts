import type { Grid } from '../../maps/grid.ts';
import { fromOccupancyGrid } from '../../messages/convert.ts';
import { OccupancyGrid } from '../../messages/standard.ts';
import { LATCHED, type RosNode } from '../../ros/node.ts';

/** Nav2's own topics, so its mask servers work too. */
export const MASK_TOPICS = { keepout: 'keepout_filter_mask', speed: 'speed_filter_mask' };
export type MaskKind = keyof typeof MASK_TOPICS;

export function subscribeToMask(node: RosNode, kind: MaskKind, callback: (mask: Grid) => void): void {
  node.subscribe(OccupancyGrid, MASK_TOPICS[kind], LATCHED, (message) => {
    const mask = fromOccupancyGrid(message);
    if (mask) callback(mask);
    else node.log.warn(`Ignored a ${kind} mask that is empty, too large, or not the size that it claims.`);
  });
}
