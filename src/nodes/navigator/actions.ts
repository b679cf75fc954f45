import { IDENTITY } from '../../math/pose.ts';
import { MAP_FRAME, toPoseStamped, toSeconds, toTime } from '../../messages/convert.ts';
import type { Time } from '../../messages/standard.ts';
import * as nav2 from '../../messages/nav2.ts';
import type { RosNode, ServerGoal } from '../../ros/node.ts';
import { ERROR_CODES, errorFields, navigationCodes, goalStatusOf } from '../../messages/nav2-error-codes.ts';
import { nameGoal } from '../../messages/goal-name.ts';
import { toMapPoses } from '../inputs/goals.ts';
import { type Outcome } from '../../navigation/outcome.ts';
import type { Progress, Routine } from '../../navigation/context.ts';
import { Itinerary } from '../../navigation/itinerary.ts';
import { followPath, manoeuvre } from '../../navigation/motions.ts';
import { navigate } from '../../navigation/navigate.ts';
import type { Task, TaskRunner } from '../../navigation/task-runner.ts';
import { WaypointTour, type WaypointOptions } from '../../navigation/waypoints.ts';
import type { RosNavigationContext } from './ros-context.ts';
import { missedWaypoints, waypointStatus } from './waypoints.ts';
import { USUAL_SPEED_SHARE } from '../../messages/channels.ts';
import type { RecoveryTable } from '../../navigation/recovery.ts';

/** Seconds between feedback messages. */
const FEEDBACK_PERIOD = 0.1;

interface ActionTask<R, F> {
  readonly name: string;
  readonly needsPose?: boolean;
  readonly work: Task['work'];
  feedback(progress: Progress, seconds: number): F;
  result(outcome: Outcome, seconds: number): R;
}

/** Nav2's actions that move the robot. They share one runner, so any goal pre-empts any other. */
export class Actions {
  readonly #node: RosNode;
  readonly #context: RosNavigationContext;
  readonly #runner: TaskRunner;
  readonly #recoveries: RecoveryTable;
  readonly #values: WaypointOptions & { readonly max_vel_x: number };

  constructor(
    node: RosNode,
    context: RosNavigationContext,
    runner: TaskRunner,
    values: WaypointOptions & { readonly max_vel_x: number },
    { recoveries, controllers }: { recoveries: RecoveryTable; controllers: readonly string[] },
  ) {
    this.#recoveries = recoveries;
    this.#node = node;
    this.#context = context;
    this.#runner = runner;
    this.#values = values;
    this.#serveNavigateToPose();
    this.#serveNavigateThroughPoses();
    this.#serveFollowWaypoints();
    this.#serveFollowPath(controllers);
    this.#serveManoeuvres();
  }

  #serveNavigateToPose(): void {
    this.#node.serveAction(nav2.NavigateToPose, 'navigate_to_pose', (handle) => {
      this.#noteTree(handle.goal.behavior_tree);
      this.#start(handle, {
        name: nameGoal(handle.goal.pose),
        work: { destination: () => toMapPoses(this.#context.sensors.frames, [handle.goal.pose]) },
        feedback: (progress, seconds) => this.#tripFeedback(progress, seconds),
        result: (outcome) => errorFields(navigationCodes(this.#node.distro, 9000), outcome),
      });
    });
  }

  #serveNavigateThroughPoses(): void {
    const context = this.#context;
    const codes = navigationCodes(this.#node.distro, 9100);
    this.#node.serveAction(nav2.NavigateThroughPoses, 'navigate_through_poses', (handle) => {
      const { poses, behavior_tree } = handle.goal;
      const [given, frame] = 'goals' in poses ? [poses.goals, poses.header.frame_id] : [poses, ''];
      const itinerary = new Itinerary(() => toMapPoses(context.sensors.frames, given, frame));
      const passed = (): number => (itinerary.trips > 0 ? given.length - itinerary.goals.length : 0);
      // Only Kilted's layout has them, and they are slow to send.
      const statuses = (stateOf: (index: number) => number): nav2.WaypointStatus[] =>
        'goals' in poses ? given.map((pose, i) => waypointStatus(stateOf(i), i, pose)) : [];
      this.#noteTree(behavior_tree);
      this.#start(handle, {
        name: `through ${given.length} poses`,
        work: (progress) => navigate(context, itinerary, progress, this.#recoveries),
        feedback: (progress, seconds) => ({
          ...this.#tripFeedback(progress, seconds),
          number_of_poses_remaining: given.length - passed(),
          waypoint_statuses: statuses((i) => (i < passed() ? nav2.COMPLETED : nav2.PENDING)),
        }),
        result: (outcome) => ({
          ...errorFields(codes, outcome),
          waypoint_statuses: statuses((i) =>
            i < passed() || outcome.reason === 'reached' ? nav2.COMPLETED : nav2.FAILED,
          ),
        }),
      });
    });
  }

  #serveFollowWaypoints(): void {
    const { distro } = this.#node;
    this.#node.serveAction(nav2.FollowWaypoints, 'follow_waypoints', (handle) => {
      const { poses, goal_index, number_of_loops } = handle.goal;
      const tour = new WaypointTour(
        poses.map((pose) => () => toMapPoses(this.#context.sensors.frames, [pose])),
        goal_index,
        number_of_loops,
      );
      this.#start(handle, {
        name: `${handle.goal.poses.length} waypoints`,
        work: (progress) => tour.run(this.#context, this.#values, progress, this.#recoveries),
        feedback: () => ({ current_waypoint: tour.current }),
        result: (outcome) => ({
          ...errorFields(distro === 'jazzy' ? ERROR_CODES.jazzyWaypoints : ERROR_CODES.waypoints, outcome),
          missed_waypoints: missedWaypoints(tour, poses, distro),
        }),
      });
    });
  }

  #serveFollowPath(controllers: readonly string[]): void {
    const context = this.#context;
    this.#node.serveAction(nav2.FollowPath, 'follow_path', (handle) => {
      const { path, controller_id } = handle.goal;
      this.#start(handle, {
        name: `a path of ${path.poses.length} poses`,
        *work(progress): Routine<Outcome> {
          if (!['', 'FollowPath', ...controllers].includes(controller_id)) {
            const message = `There is no controller "${controller_id}". Choose ${controllers.join(', ')}.`;
            return { reason: 'unknown_controller', message };
          }
          const poses = toMapPoses(context.sensors.frames, path.poses, path.header.frame_id);
          return Array.isArray(poses) ? yield* followPath(context, poses, controller_id, progress) : poses;
        },
        feedback: ({ remaining }) => ({
          distance_to_goal: remaining,
          speed: Math.abs(context.velocity.v),
        }),
        result: (outcome) => errorFields(ERROR_CODES.followPath, outcome),
      });
    });
  }

  #serveManoeuvres(): void {
    // Zero allows any time.
    const allowance = (time: Time): number => toSeconds(time) || Infinity;
    this.#node.serveAction(nav2.Spin, 'spin', (handle) => {
      const { target_yaw: amount, time_allowance } = handle.goal;
      this.#start(handle, {
        name: `spin by ${amount.toFixed(2)} rad`,
        needsPose: false,
        work: (progress) =>
          manoeuvre(this.#context, { motion: 'spin', amount, seconds: allowance(time_allowance) }, progress),
        feedback: ({ travelled }) => ({ angular_distance_traveled: Math.sign(amount) * travelled }),
        result: (outcome, seconds) => ({
          ...errorFields(ERROR_CODES.spin, outcome),
          total_elapsed_time: toTime(seconds),
        }),
      });
    });
    this.#node.serveAction(nav2.BackUp, 'backup', (handle) => {
      const { target, speed, time_allowance } = handle.goal;
      // As in Nav2, the robot reverses whatever the signs, and only straight.
      const amount = target.y === 0 && target.z === 0 ? Math.abs(target.x) : NaN;
      const order = {
        motion: 'back_up',
        amount,
        speed: Math.abs(speed),
        seconds: allowance(time_allowance),
      } as const;
      this.#start(handle, {
        name: `back up by ${Math.abs(target.x).toFixed(2)} m`,
        needsPose: false,
        work: (progress) => manoeuvre(this.#context, order, progress),
        feedback: ({ travelled }) => ({ distance_traveled: travelled }),
        result: (outcome, seconds) => ({
          ...errorFields(ERROR_CODES.backUp, outcome),
          total_elapsed_time: toTime(seconds),
        }),
      });
    });
  }

  #start<G, R, F>(handle: ServerGoal<G, R, F>, task: ActionTask<R, F>): void {
    let feedbackAt = -Infinity;
    this.#runner.start({
      name: task.name,
      needsPose: task.needsPose ?? true,
      work: task.work,
      isCancelled: () => handle.isCancelRequested(),
      onTick: (progress, seconds) => {
        if (seconds - feedbackAt < 0.9 * FEEDBACK_PERIOD) return;
        feedbackAt = seconds;
        handle.feedback(task.feedback(progress, seconds));
      },
      onEnd: (outcome, seconds) => handle.finish(goalStatusOf(outcome), task.result(outcome, seconds)),
    });
  }

  #tripFeedback({ remaining, recoveries }: Progress, seconds: number): nav2.TripFeedback {
    const { frames, odometer } = this.#context.sensors;
    return {
      current_pose: toPoseStamped(odometer.now(), MAP_FRAME, frames.mapFromBase ?? IDENTITY),
      navigation_time: toTime(seconds),
      estimated_time_remaining: toTime(remaining / (USUAL_SPEED_SHARE * this.#values.max_vel_x)),
      number_of_recoveries: recoveries,
      distance_remaining: remaining,
    };
  }

  #noteTree(tree: string | undefined): void {
    if (tree) this.#node.log.warn('Trundle has no behaviour trees, so the one in this goal is ignored.');
  }
}
