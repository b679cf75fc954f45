import { toSeconds, toTime } from '../messages/convert.ts';
import { ERROR_CODES, errorFields, type ErrorCodes } from '../messages/nav2-error-codes.ts';
import * as nav2 from '../messages/nav2.ts';
import { EmptyMessage, type Time } from '../messages/standard.ts';
import type { Progress, Routine } from '../navigation/context.ts';
import { manoeuvre } from '../navigation/motions.ts';
import type { Fault, Outcome } from '../navigation/outcome.ts';
import { BEST_EFFORT, type ActionType } from '../ros/node.ts';
import { startGoal, type ActionHost, type ActionTask } from './action-host.ts';

type Behavior<F> = Omit<ActionTask<nav2.TimedResult, F>, 'result'>;

/** Serves the actions of Nav2's behavior server. None of them needs a pose on the map. */
export function serveBehaviors(host: ActionHost): void {
  const { node, context, runner } = host;
  function serve<G extends object, F>(
    type: ActionType<G, nav2.TimedResult, F>,
    name: string,
    codes: ErrorCodes,
    behaviorFor: (goal: G) => Behavior<F>,
  ): void {
    if (!node.hasType(type)) return;
    node.serveAction(type, name, (handle) => {
      if ('disable_collision_checks' in handle.goal && handle.goal.disable_collision_checks)
        node.log.warn('Collision checks cannot be turned off, so disable_collision_checks is ignored.');
      startGoal(runner, handle, {
        ...behaviorFor(handle.goal),
        needsPose: false,
        result: (outcome, seconds) => ({
          ...errorFields(codes, outcome),
          total_elapsed_time: toTime(seconds),
        }),
      });
    });
  }

  serve(nav2.Spin, 'spin', ERROR_CODES.spin, ({ target_yaw: amount, time_allowance }) => ({
    name: `spin by ${amount.toFixed(2)} rad`,
    work: (progress) => manoeuvre(context, { motion: 'spin', amount, seconds: Infinity }, progress),
    check: within(time_allowance),
    feedback: ({ travelled }) => ({ angular_distance_traveled: Math.sign(amount) * travelled }),
  }));

  const straight = (
    motion: 'back_up' | 'advance',
    goal: nav2.StraightGoal,
  ): Behavior<nav2.StraightFeedback> => {
    const { target, speed, time_allowance } = goal;
    const amount = target.y === 0 && target.z === 0 ? Math.abs(target.x) : NaN;
    return {
      name: `${motion === 'back_up' ? 'back up' : 'drive'} by ${Math.abs(target.x).toFixed(2)} m`,
      work: (progress) =>
        manoeuvre(context, { motion, amount, speed: Math.abs(speed), seconds: Infinity }, progress),
      check: within(time_allowance),
      feedback: ({ travelled }) => ({ distance_traveled: travelled }),
    };
  };
  // As in Nav2, the robot reverses whatever the signs.
  serve(nav2.BackUp, 'backup', ERROR_CODES.backUp, (goal) => straight('back_up', goal));
  serve(nav2.DriveOnHeading, 'drive_on_heading', ERROR_CODES.driveOnHeading, (goal) => ({
    ...straight(goal.speed < 0 ? 'back_up' : 'advance', goal),
    ...(goal.target.x * goal.speed < 0 && { check: () => CONTRARY_SIGNS }),
  }));

  serve(nav2.Wait, 'wait', ERROR_CODES.wait, ({ time }) => ({
    name: `wait for ${toSeconds(time).toFixed(1)} s`,
    work: (progress) => goOn(progress, 'Waiting, as asked.'),
    check: (seconds) => (seconds >= toSeconds(time) ? DONE : undefined),
    feedback: (_, seconds) => ({ time_left: toTime(Math.max(0, toSeconds(time) - seconds)) }),
  }));

  let isDriverDone = false;
  if (node.hasType(nav2.AssistedTeleop))
    node.subscribe(EmptyMessage, 'preempt_teleop', BEST_EFFORT, () => (isDriverDone = true));
  serve(nav2.AssistedTeleop, 'assisted_teleop', ERROR_CODES.assistedTeleop, ({ time_allowance }) => {
    isDriverDone = false;
    return {
      name: 'assisted teleoperation',
      // The order cannot wait for the robot to be free: someone who is already driving holds it until then.
      work: (progress) => (context.assistDriver(), goOn(progress, 'Driving by hand, with assistance.')),
      check: (seconds, fault) => (isDriverDone ? DONE : within(time_allowance)(seconds, fault)),
      feedback: (_, seconds) => ({ current_teleop_duration: toTime(seconds) }),
    };
  });
}

const DONE: Outcome = { reason: 'reached', message: 'Done.' };
const CONTRARY_SIGNS: Outcome = {
  reason: 'bad_goal',
  message:
    'The distance and the speed have different signs. Make both positive, or both negative to reverse.',
};

/** The time runs also while the robot is held. Zero allows any time. */
function within(allowance: Time): (seconds: number, fault?: Fault) => Outcome | undefined {
  const limit = toSeconds(allowance) || Infinity;
  return (seconds, fault) =>
    seconds < limit
      ? undefined
      : { reason: 'timeout', message: `Not done within ${limit} s. ${fault?.message ?? 'Allow more time.'}` };
}

/** The work of a task that only its `check` ends. */
function* goOn(progress: Progress, activity: string): Routine<Outcome> {
  for (progress.activity = activity; ;) yield;
}
