import { findUltimate, type Ultimate } from '../control/controllers/tuning.ts';
import { between, norm, STILL, type Pose, type Velocity } from '../math/pose.ts';
import { toTwist } from '../messages/convert.ts';
import { Twist } from '../messages/standard.ts';
import { NEWEST, type RosNode } from '../ros/node.ts';
import { GUARD_STATUS } from '../messages/channels.ts';
import { Odometer } from './inputs/odometer.ts';
import { StatusListener } from '../ros/status.ts';

export type Tuning = Record<'along' | 'heading', Ultimate> | { readonly problem: string };

/** The tracker's own. */
const PERIOD = 0.05;
/** The test ends if the robot strays further than this, in metres and radians. */
const BOUNDS = { distance: 0.15, angle: 0.8 };
/** Seconds to wait for the guard and the odometry. */
const PATIENCE = 15;

/** Rocks the robot through the guard, first back and forth and then from side to side, until each loop oscillates. */
export function tune(node: RosNode, onEnd: (tuning: Tuning) => void, odomTopic = 'odom'): void {
  const odometer = new Odometer(node, odomTopic);
  const guard = new StatusListener(node, GUARD_STATUS);
  const publisher = node.publisher(Twist, 'cmd_vel_teleop', NEWEST);
  const problem = (): string | undefined => {
    const { current } = guard;
    if (!current) return 'No guard answers. Start "trundle up", or "trundle node guard".';
    const objects = current.state === 'obstacle' || (!current.ready && current.state !== 'teleop');
    return objects
      ? `${current.message} The robot needs half a metre of room all round.`
      : odometer.fault()?.message;
  };

  function* rock(
    origin: Pose,
    axis: 'x' | 'yaw',
    kick: number,
    limit: number,
  ): Generator<Velocity, Ultimate | string> {
    const search = findUltimate(kick, limit);
    for (let step = search.next(); ;) {
      if (step.done)
        return step.value ?? 'The robot never began to oscillate. Check that its motors have power.';
      yield axis === 'x' ? { v: step.value, w: 0 } : { v: 0, w: step.value };
      const offset = between(origin, odometer.trail.latest);
      const strayed = norm(offset.x, offset.y) > BOUNDS.distance || Math.abs(offset.yaw) > BOUNDS.angle;
      const reason =
        problem() ??
        (strayed ? 'The robot strayed too far, so the test was ended. Check the odometry.' : undefined);
      if (reason) return reason;
      step = search.next({ time: node.uptime(), position: offset[axis] });
    }
  }
  function* run(): Generator<Velocity, Tuning> {
    for (let reason = problem(); reason; reason = problem()) {
      if (node.uptime() > PATIENCE) return { problem: reason };
      yield STILL;
    }
    const along = yield* rock(odometer.trail.latest, 'x', 0.02, 0.15);
    if (typeof along === 'string') return { problem: along };
    const heading = yield* rock(odometer.trail.latest, 'yaw', 0.1, 1.2);
    return typeof heading === 'string' ? { problem: heading } : { along, heading };
  }

  const routine = run();
  const cancel = node.every(PERIOD, () => {
    const step = routine.next();
    publisher.publish(toTwist(step.done ? STILL : step.value));
    if (!step.done) return;
    cancel();
    onEnd(step.value);
  });
}
