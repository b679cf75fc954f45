import { distance } from '../../math/pose.ts';
import { fromPoseMessage, MAP_FRAME, toHeader } from '../../messages/convert.ts';
import { PoseStamped } from '../../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../../ros/node.ts';
import type { SimulatedRobot } from '../../sim/robot.ts';
import { disc, distanceToShape, outlineOf } from '../../sim/shapes.ts';
import { LineMarkers, pieces } from '../visualization/line-markers.ts';

const OBSTACLE_RADIUS = 0.18;
const MAX_OBSTACLES = 100;

/** Lets others change the simulated world: put down or take away an obstacle, and carry the robot. */
export function serveWorldEditor(node: RosNode, robot: SimulatedRobot): void {
  const { world } = robot.setup;
  const { radius } = robot.base.model;
  node.subscribe(PoseStamped, 'simulator/toggle_obstacle', RELIABLE, ({ pose }) => {
    const place = fromPoseMessage(pose);
    if (!place) return;
    const there = [...world.obstacles].find(({ shape }) => distanceToShape(shape, place) < 0.05);
    const hasRoom =
      distance(place, robot.base.pose) > radius + OBSTACLE_RADIUS + 0.05 &&
      world.obstacles.size < MAX_OBSTACLES;
    if (there) world.obstacles.delete(there);
    else if (hasRoom) world.add(disc(place.x, place.y, OBSTACLE_RADIUS));
  });
  node.subscribe(PoseStamped, 'simulator/carry', RELIABLE, ({ pose }) => {
    const place = fromPoseMessage(pose);
    if (place && world.clearance(place, 2 * radius) > 1.2 * radius) robot.carryTo(place);
    else node.log.warn('The robot does not fit where it was to be carried.');
  });
  const outlines = new LineMarkers(node, 'simulator/obstacles', BEST_EFFORT, 0.02);
  node.every(0.1, () => {
    if (!outlines.isWatched) return;
    outlines.publish(toHeader(node.now(), MAP_FRAME), {
      obstacles: [0xe8912d, [...world.obstacles].flatMap(({ shape }) => pieces(outlineOf(shape)))],
    });
  });
}
