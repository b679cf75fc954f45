import { fromPoseMessage, toPoseStamped } from '../../messages/convert.ts';
import { PoseStamped } from '../../messages/standard.ts';
import type { RosNode } from '../../ros/node.ts';
import type { SimulatedRobot } from '../../sim/robot.ts';
import { disc } from '../../sim/shapes.ts';
import type { Obstacle } from '../../sim/world.ts';

const TOPIC = '/simulator/bodies';

/** Puts the robots of other simulators into this one's world, as bodies of its own size. One that falls silent stays where it was. */
export function shareWorld(node: RosNode, robot: SimulatedRobot): void {
  const qos = { reliable: false, latched: false, depth: 50 };
  const publisher = node.publisher(PoseStamped, TOPIC, qos);
  const bodies = new Map<string, Obstacle>();
  node.every(0.05, () => publisher.publish(toPoseStamped(0, node.namespace, robot.base.pose)));
  node.subscribe(PoseStamped, TOPIC, qos, ({ header: { frame_id: name }, pose }) => {
    const place = fromPoseMessage(pose);
    if (!place || name === node.namespace) return;
    const shape = disc(place.x, place.y, robot.base.model.radius);
    bodies.set(name, Object.assign(bodies.get(name) ?? robot.setup.world.add(shape), { shape }));
  });
}
