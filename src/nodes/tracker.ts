import { sampleTrajectory, type Trajectory } from '../control/controllers/trajectory.ts';
import { TrajectoryTracker } from '../control/controllers/trajectory-tracker.ts';
import { distance, STILL, type Velocity } from '../math/pose.ts';
import { fromPath, toHeader, toSeconds, toTwist } from '../messages/convert.ts';
import { Path, TwistStamped } from '../messages/standard.ts';
import { NEWEST, type Cancel, type RosNode } from '../ros/node.ts';
import { declareParameters } from '../ros/parameters.ts';
import { TRACKER_STATUS } from '../messages/channels.ts';
import { startGuardWatchdog } from './status/guard-watchdog.ts';
import { Odometer } from './inputs/odometer.ts';
import { SILENCE, startReporting } from '../ros/status.ts';
import { DRIVE_PARAMETERS, limitsOf, ODOMETRY_PARAMETERS } from './parameters/robot.ts';
import { TRACKER_PARAMETERS } from './parameters/tracker.ts';
import { COMMAND_TYPE_PARAMETERS } from './outputs/velocity-topics.ts';

export const parameters = {
  ...DRIVE_PARAMETERS,
  ...ODOMETRY_PARAMETERS,
  ...COMMAND_TYPE_PARAMETERS,
  ...TRACKER_PARAMETERS,
};

const PERIOD = 0.05;

/** Follows `local_plan` by PID with feed-forward, and sends zero to the base if the guard dies. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const odometer = new Odometer(node, values.odom_topic);
  const publisher = node.publisher(TwistStamped, 'cmd_vel_nav', NEWEST);
  const tracker = new TrajectoryTracker();
  let following: { trajectory: Trajectory; madeAt: number } | undefined;
  let steeredAt = -Infinity;
  let error = 0;
  let stopTicking: Cancel | undefined;

  const send = (velocity: Velocity): void =>
    publisher.publish({ header: toHeader(odometer.now(), odometer.baseFrame), twist: toTwist(velocity) });
  const halt = (): void => {
    if (following) send(STILL);
    stopTicking?.();
    following = undefined;
    error = 0;
    tracker.reset();
  };
  const steer = (): void => {
    const now = odometer.now();
    if (!following || Math.abs(now - following.madeAt) > SILENCE || odometer.fault()) return halt();
    // A command takes effect after the lag, so both the reference and the robot are taken at that time.
    const reference = sampleTrajectory(following.trajectory, now + values.command_lag);
    const pose = odometer.trail.at(now + values.command_lag);
    const gains = {
      along: { kp: values['along.kp'], ki: values['along.ki'], kd: values['along.kd'] },
      heading: { kp: values['heading.kp'], ki: values['heading.ki'], kd: values['heading.kd'] },
    };
    send(
      tracker.update(
        reference,
        pose,
        Math.min(2 * PERIOD, node.uptime() - steeredAt),
        gains,
        limitsOf(values),
      ),
    );
    steeredAt = node.uptime();
    error = distance(reference.pose, pose);
  };

  node.subscribe(Path, 'local_plan', NEWEST, (plan) => {
    const poses = fromPath(plan);
    const times = plan.poses.map(({ header }) => toSeconds(header.stamp));
    if (!poses?.length || times.some((time, i) => time <= times[i - 1])) return halt();
    following = { trajectory: { times, poses }, madeAt: toSeconds(plan.header.stamp) };
    // A little over the period, so that the next plan comes just before the second tick and takes its place.
    stopTicking?.();
    stopTicking = node.every(1.04 * PERIOD, steer);
    steer();
  });
  odometer.onReset(halt);
  node.onShutdown(halt);
  startGuardWatchdog(node, values, odometer);
  startReporting(node, TRACKER_STATUS, () => ({ state: following ? 'tracking' : 'idle', error }));
}
