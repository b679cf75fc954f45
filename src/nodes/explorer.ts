import { Explorer, type ExplorationView } from '../exploration/explorer.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../messages/convert.ts';
import { OccupancyGrid, SetBool, Trigger } from '../messages/standard.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { declareParameters } from '../ros/parameters.ts';
import { rosExplorationContext } from './explorer/ros-context.ts';
import { EXPLORER_STATUS } from '../messages/channels.ts';
import { Frames } from './inputs/frames.ts';
import { LineMarkers, pieces } from './visualization/line-markers.ts';
import { Odometer } from './inputs/odometer.ts';
import { startReporting } from '../ros/status.ts';
import { BODY_PARAMETERS, bodyRadiusOf, SEED_PARAMETERS, ODOMETRY_PARAMETERS } from './parameters/robot.ts';
import { EXPLORER_PARAMETERS } from './parameters/explorer.ts';

export const parameters = {
  ...BODY_PARAMETERS,
  ...ODOMETRY_PARAMETERS,
  ...SEED_PARAMETERS,
  ...EXPLORER_PARAMETERS,
};

const TICK = 0.2;

/** Maps a building with nobody driving, and shows the frontiers and the route. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const odometer = new Odometer(node, values.odom_topic);
  const context = rosExplorationContext(node, new Frames(node, odometer), () => values.map_prefix);
  const explorer = new Explorer(context, () => ({
    radius: bodyRadiusOf(values),
    recheck: values.recheck,
    cover: values.cover,
    method: values.cover_method,
    range: values.cover_range,
    limit: values.uncertainty_limit,
    seed: values.seed,
  }));
  const canceller = node.client(Trigger, 'navigator/cancel');
  const markers = new LineMarkers(node, 'explorer/markers', LATCHED, 0.03);
  const terrains = node.publisher(OccupancyGrid, 'explorer/terrain', LATCHED);
  let shown: ExplorationView = {};

  node.serve(SetBool, 'explorer/explore', ({ data }, respond) => {
    if (data) explorer.start();
    else if (explorer.isRunning) {
      explorer.stop();
      if (canceller.isReady()) canceller.call({}, () => undefined);
    }
    respond({ success: true, message: '' });
  });
  node.every(TICK, () => {
    explorer.tick();
    const now = explorer.view;
    const header = toHeader(odometer.now(), MAP_FRAME);
    if (now.terrain && now.terrain !== shown.terrain) terrains.publish(toOccupancyGrid(header, now.terrain));
    if (now.frontiers !== shown.frontiers || now.route !== shown.route) {
      const ticks = (now.frontiers ?? []).flatMap(({ points }) =>
        points.flatMap(({ x, y }) => [
          { x, y },
          { x: x + 0.03, y },
        ]),
      );
      markers.publish(header, { frontiers: [0x00a6b8, ticks], route: [0x8e44ad, pieces(now.route ?? [])] });
    }
    shown = now;
  });
  startReporting(node, EXPLORER_STATUS, () => ({ state: explorer.state, message: explorer.message }));
  if (values.autostart) explorer.start();
}
