import type { Job } from '../math/job.ts';
import { distance, type Pose } from '../math/pose.ts';
import { MAP_FRAME, toHeader, toPath, toSeconds, toTime } from '../messages/convert.ts';
import { listOfGoals, toMapPoses } from '../messages/goals.ts';
import { ERROR_CODES, errorFields, goalStatusOf } from '../messages/nav2-error-codes.ts';
import * as nav2 from '../messages/nav2.ts';
import type { Path, PoseStamped, Time } from '../messages/standard.ts';
import { CANCELLED, REACHED, reachedNear, type Outcome } from '../navigation/outcome.ts';
import type { JobQueue } from '../ros/job-queue.ts';
import type { ActionType, RosNode } from '../ros/node.ts';
import type { Whereabouts } from './action-host.ts';

/** Longer paths are thinned: rclnodejs blocks for a tenth of a millisecond on each pose of an action's result. */
const MAX_POSES = 600;
const MAX_GOALS = 1000;
/** The names that Nav2's own files give their smoothers. Trundle has one, which answers to them all. */
const SMOOTHERS = ['simple_smoother', 'route_smoother', 'SmoothPath'];
/** Lyrical's `last_reached_index` for a path through all goals. */
const ALL_GOALS = -1;

const FAILED: Outcome = {
  reason: 'internal_error',
  message: "The planner failed. Please report this, with the node's log.",
};

type Answer = { readonly path: readonly Pose[]; readonly outcome?: Outcome } | Outcome;

export interface PathService {
  readonly sensors: Whereabouts;
  readonly jobs: JobQueue;
  readonly plannerNames: readonly string[];
  /** Without a name, by the planner that the parameter selects. */
  plan(poses: readonly Pose[], planner?: string): Job<Answer>;
  smooth(path: readonly Pose[], mustBeClear: boolean): Job<Answer>;
  show(path: Path): void;
}

/** Serves `compute_path_to_pose`, `compute_path_through_poses` and `smooth_path`. None of them moves the robot. */
export function servePathActions(node: RosNode, service: PathService): void {
  function serve<G, R, F>(
    type: ActionType<G, R, F>,
    name: string,
    work: (goal: G) => Job<Answer>,
    resultOf: (path: Path, outcome: Outcome, time: Time, goal: G) => R,
  ): void {
    if (!node.hasType(type)) return;
    node.serveAction(type, name, (handle) => {
      const began = node.uptime();
      function* respond(): Job<void> {
        let answer: Answer = FAILED;
        try {
          answer = yield* until(
            () => (handle.isCancelRequested() ? CANCELLED : undefined),
            work(handle.goal),
          );
        } finally {
          const header = toHeader(service.sensors.odometer.now(), MAP_FRAME);
          const path = toPath(header, 'path' in answer ? thin(answer.path) : []);
          const outcome = 'path' in answer ? (answer.outcome ?? REACHED) : answer;
          if ('path' in answer) service.show(path);
          handle.finish(
            goalStatusOf(outcome),
            resultOf(path, outcome, toTime(node.uptime() - began), handle.goal),
          );
        }
      }
      service.jobs.add(respond());
    });
  }

  serve(
    nav2.ComputePathToPose,
    'compute_path_to_pose',
    (goal) => compute(service, goal, [...(goal.viapoints ?? []), goal.goal]),
    (path, outcome, planning_time) => ({
      path,
      planning_time,
      ...errorFields(ERROR_CODES.computePath, outcome),
    }),
  );
  serve(
    nav2.ComputePathThroughPoses,
    'compute_path_through_poses',
    (goal) => compute(service, goal, ...listOfGoals(goal.goals)),
    (path, outcome, planning_time, { goals }) => {
      const codes =
        listOfGoals(goals)[0].length > 0 ? ERROR_CODES.computePathThrough : ERROR_CODES.noViapoints;
      return { path, planning_time, last_reached_index: ALL_GOALS, ...errorFields(codes, outcome) };
    },
  );
  serve(
    nav2.SmoothPath,
    'smooth_path',
    (goal) => smooth(service, goal, () => node.uptime()),
    (path, outcome, smoothing_duration) => ({
      path,
      smoothing_duration,
      was_completed: outcome.reason === 'reached',
      ...errorFields(ERROR_CODES.smoothPath, outcome),
    }),
  );
}

function* compute(
  service: PathService,
  { start, use_start, planner_id }: nav2.PlanGoal,
  goals: readonly PoseStamped[],
  frame = '',
): Job<Answer> {
  const { frames } = service.sensors;
  const planner = service.plannerNames.find((name) => name === planner_id);
  if (!planner && planner_id !== '' && planner_id !== 'GridBased') {
    const message = `There is no planner "${planner_id}". Choose ${service.plannerNames.join(', ')}.`;
    return { reason: 'unknown_planner', message };
  }
  if (goals.length > MAX_GOALS) return { reason: 'bad_goal', message: `Send at most ${MAX_GOALS} poses.` };
  const ends = toMapPoses(frames, goals, frame);
  if (!Array.isArray(ends)) return ends;
  const here = frames.mapFromBase;
  const first = use_start ? toMapPoses(frames, [start]) : here && [here];
  if (!first)
    return {
      reason: 'not_localized',
      message: "The robot's pose is unknown. Give it one, or set use_start.",
    };
  if (!Array.isArray(first)) return first;
  const plan = yield* service.plan([...first, ...ends], planner);
  if (!('path' in plan)) return plan;
  const offset = distance(plan.path[plan.path.length - 1], ends[ends.length - 1]);
  return { path: plan.path, outcome: offset > 0 ? reachedNear(offset) : REACHED };
}

function* smooth(service: PathService, goal: nav2.SmoothGoal, uptime: () => number): Job<Answer> {
  const { path, smoother_id, check_for_collisions } = goal;
  if (smoother_id !== '' && !SMOOTHERS.includes(smoother_id))
    return {
      reason: 'unknown_planner',
      message: `There is no smoother "${smoother_id}". Leave smoother_id empty.`,
    };
  const poses = toMapPoses(service.sensors.frames, path.poses, path.header.frame_id);
  if (!Array.isArray(poses)) return poses;
  const [began, limit] = [uptime(), toSeconds(goal.max_smoothing_duration) || Infinity];
  const late: Outcome = { reason: 'timeout', message: `Not smoothed within ${limit} s. Allow more time.` };
  return yield* until(
    () => (uptime() - began > limit ? late : undefined),
    service.smooth(poses, check_for_collisions),
  );
}

/** Runs a job until it is done, or until `interruption` gives an outcome. */
function* until(interruption: () => Outcome | undefined, job: Job<Answer>): Job<Answer> {
  for (; ; yield) {
    const outcome = interruption();
    if (outcome) return outcome;
    const step = job.next();
    if (step.done) return step.value;
  }
}

function thin(path: readonly Pose[]): Pose[] {
  const stride = Math.ceil(path.length / MAX_POSES);
  return path.filter((_, i) => i % stride === 0 || i === path.length - 1);
}
