import type { Grid } from '../../maps/grid.ts';
import { fromOccupancyGrid } from '../../messages/convert.ts';
import { OccupancyGrid } from '../../messages/standard.ts';
import type { Fault } from '../../navigation/outcome.ts';
import { LATCHED, resolveName, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import type { KEEPOUT_PARAMETERS } from '../parameters/masks.ts';

export function subscribeToMask(node: RosNode, topic: string, callback: (mask: Grid) => void): void {
  node.subscribe(OccupancyGrid, topic, LATCHED, (message) => {
    const mask = fromOccupancyGrid(message);
    if (mask) callback(mask);
    else
      node.log.warn(`Ignored a mask on ${topic} that is empty, too large, or not the size that it claims.`);
  });
}

/** The fault of a node that must have a keep-out mask, and has none yet. */
export function missingKeepOut(
  node: RosNode,
  values: ValuesOf<typeof KEEPOUT_PARAMETERS>,
  mask: Grid | undefined,
): Fault | undefined {
  if (mask || !values.wait_for_keepout_mask) return undefined;
  const topic = resolveName(node.namespace, values.keepout_mask_topic);
  return {
    code: 'no_map',
    message: `Waiting for the keep-out mask on ${topic}. Start its server, or give --keepout.`,
  };
}
