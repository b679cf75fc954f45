import type { Job } from '../../math/job.ts';
import type { Pose } from '../../math/pose.ts';
import type { Plan } from '../../planning/plan-path.ts';
import { MAP_FRAME, toHeader, toPath, toTime } from '../../messages/convert.ts';
import type { Path } from '../../messages/standard.ts';
import { ComputePathToPose } from '../../messages/nav2.ts';
import type { RosNode } from '../../ros/node.ts';
import { ERROR_CODES, errorFields, goalStatusOf } from '../../messages/nav2-error-codes.ts';
import type { JobQueue } from '../../ros/job-queue.ts';
import { toMapPoses } from '../inputs/goals.ts';
import { REACHED, type Outcome } from '../../navigation/outcome.ts';
import type { ScanSynchronizer } from '../inputs/scan-synchronizer.ts';

/** Longer paths are thinned: rclnodejs blocks for a tenth of a millisecond on each pose of an action's result. */
const MAX_POSES = 600;

export interface PathService {
  readonly sensors: ScanSynchronizer;
  readonly jobs: JobQueue;
  readonly plannerNames: readonly string[];
  /** Without a name, by the planner that the parameter selects. */
  plan(poses: readonly Pose[], planner?: string): Job<Plan | Outcome>;
  show(path: Path): void;
}

/** Serves `compute_path_to_pose`. */
export function serveComputePath(node: RosNode, service: PathService): void {
  if (!node.hasType(ComputePathToPose)) return;
  const { frames, odometer } = service.sensors;
  node.serveAction(ComputePathToPose, 'compute_path_to_pose', (handle) => {
    const { goal, start, use_start, planner_id } = handle.goal;
    const began = node.uptime();

    function* compute(): Job<Plan | Outcome> {
      const planner = service.plannerNames.find((name) => name === planner_id);
      if (!planner && planner_id !== '' && planner_id !== 'GridBased') {
        return {
          reason: 'unknown_planner',
          message: `There is no planner "${planner_id}". Choose ${service.plannerNames.join(', ')}.`,
        };
      }
      const poses = toMapPoses(frames, use_start ? [start, goal] : [goal]);
      const here = frames.mapFromBase;
      if (!Array.isArray(poses)) return poses;
      if (!use_start && !here)
        return {
          reason: 'not_localized',
          message: "The robot's pose is unknown. Give it one, or set use_start.",
        };
      const job = service.plan(use_start || !here ? poses : [here, ...poses], planner);
      for (let step = job.next(); !handle.isCancelRequested(); step = job.next()) {
        if (step.done) return step.value;
        yield;
      }
      return { reason: 'cancelled', message: '' };
    }

    function* answer(): Job<void> {
      const plan = yield* compute();
      const path = toPath(toHeader(odometer.now(), MAP_FRAME), 'path' in plan ? thin(plan.path) : []);
      const outcome = 'path' in plan ? REACHED : plan;
      if ('path' in plan) service.show(path);
      const result = {
        path,
        planning_time: toTime(node.uptime() - began),
        ...errorFields(ERROR_CODES.computePath, outcome),
      };
      handle.finish(goalStatusOf(outcome), result);
    }
    service.jobs.add(answer());
  });
}

function thin(path: readonly Pose[]): Pose[] {
  const stride = Math.ceil(path.length / MAX_POSES);
  return path.filter((_, i) => i % stride === 0 || i === path.length - 1);
}
