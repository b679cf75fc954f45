import { emitKeypressEvents, type Key } from 'node:readline';
import { clamp, STILL, type Velocity } from '../../math/pose.ts';
import { GUARD_STATUS } from '../../messages/channels.ts';
import { StatusListener } from '../../ros/status.ts';
import { DRIVE_PARAMETERS } from '../../nodes/parameters/robot.ts';
import { toTwist } from '../../messages/convert.ts';
import { Bool, Twist } from '../../messages/standard.ts';
import { NEWEST, RELIABLE } from '../../ros/node.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import { overridesFor, readPreset } from '../../stack/settings.ts';
import { interruption, notFound, until, withNode } from '../support/connect.ts';
import { FAILED, OK, round, say, showProgress } from '../support/output.ts';

const HELP = `Drive with the keys. A speed holds until you change it, and the guard stops the robot before obstacles.
  w / x  or ↑ / ↓   faster / slower      s or space   stop
  a / d  or ← / →   left / right         e            emergency stop
  n                 hand back to navigation           q   quit`;

/** What one key press adds, in m/s and rad/s. */
const FASTER = { v: 0.02, w: 0 };
const LEFT = { v: 0, w: 0.2 };
const SLOWER = { v: -FASTER.v, w: 0 };
const RIGHT = { v: 0, w: -LEFT.w };
const STEPS: Partial<Record<string, Velocity>> = {
  w: FASTER,
  up: FASTER,
  x: SLOWER,
  down: SLOWER,
  a: LEFT,
  left: LEFT,
  d: RIGHT,
  right: RIGHT,
};

export function run(flags: { namespace: string; robot?: string }): Promise<number> {
  const { max_vel_x, max_vel_theta } = resolveParameters(
    DRIVE_PARAMETERS,
    overridesFor(readPreset(flags.robot), flags.namespace, 'guard'),
  );
  return withNode('teleop', flags.namespace, async (node) => {
    const guard = new StatusListener(node, GUARD_STATUS);
    const commands = node.publisher(Twist, 'cmd_vel_teleop', NEWEST);
    const emergencyStop = node.publisher(Bool, 'emergency_stop', RELIABLE);
    if (!(await until(() => guard.current !== undefined && commands.subscriberCount() > 0))) {
      say(notFound('guard', node));
      return FAILED;
    }

    // Undefined while navigation has the robot.
    let velocity: Velocity | undefined;
    const send = (): void => {
      const status = guard.last;
      // After a fault the robot must not take off again at the old speed.
      if (velocity && (guard.silence > 1 || (status?.ready === false && status.state !== 'teleop')))
        velocity = STILL;
      if (velocity) commands.publish(toTwist(velocity));
      const note = status?.state === 'teleop' ? '' : (status?.message ?? '');
      showProgress(
        `${velocity ? `${velocity.v.toFixed(2)} m/s  ${velocity.w.toFixed(1)} rad/s` : 'Navigation has the robot.'}  ${note}`,
      );
    };
    const quit = new Promise<void>((resolve) => {
      process.stdin.on('end', resolve).on('keypress', (_, { name = '', ctrl }: Key) => {
        const step = STEPS[name];
        const { v, w } = velocity ?? STILL;
        if (name === 'q' || ctrl) return resolve();
        if (name === 'e') emergencyStop.publish({ data: true });
        // Any key without a meaning stops the robot, too.
        velocity = step
          ? {
              v: round(clamp(v + step.v, -max_vel_x, max_vel_x), 2),
              w: round(clamp(w + step.w, -max_vel_theta, max_vel_theta), 2),
            }
          : name === 'n'
            ? undefined
            : STILL;
        send();
      });
    });
    say(HELP);
    emitKeypressEvents(process.stdin);
    if (process.stdin.isTTY) process.stdin.setRawMode(true);
    node.everyWall(0.1, send);
    await Promise.race([quit, interruption()]);
    if (velocity) commands.publish(toTwist(STILL));
    if (process.stdin.isTTY) process.stdin.setRawMode(false);
    process.stdin.destroy();
    say('Stopped driving by hand.');
    return OK;
  });
}
