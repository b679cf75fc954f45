import type { NavigationContext } from './context.ts';
import type { Fault } from './outcome.ts';

/** A user's own rule that forbids the present motion. The motion stays ordered, since the rule may depend on it. */
export function userHold({ motion, guard }: NavigationContext): Fault | undefined {
  if (guard.state === 'stop_zone' && guard.zone)
    return {
      code: 'stop_zone',
      message: `Something is in the stop zone "${guard.zone}". Move it or the robot, or make the zone smaller.`,
    };
  if (motion?.state !== 'held') return undefined;
  return {
    code: 'plugin_hold',
    message: `A plugin's regulator holds the robot, for the reason "${motion.slowedBy}".`,
  };
}
