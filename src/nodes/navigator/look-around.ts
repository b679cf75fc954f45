import { chooseOpenWay } from '../../control/open-way.ts';
import { distance, type Point } from '../../math/pose.ts';
import type { Outcome } from '../shared/pose-goal.ts';
import type { Helm, Routine } from './helm.ts';
import { manoeuvre, wait, type Progress } from './routines.ts';
import { outerRadiusOf } from '../shared/robot-parameters.ts';

export interface LookOptions {
  readonly robot_radius: number;
  readonly footprint: string;
  readonly settle_distance: number;
}

/** In m/s. The local planner holds it to the robot's own limit. */
const CAREFUL_SPEED = 0.22;
/** Seconds allowed for each metre of `settle_distance`. */
const PATIENCE = 15;

/** Drives into open space, by the lidar alone, until whoever runs it stops: when the pose is no longer ambiguous. */
export function* lookAround(helm: Helm, options: LookOptions, progress: Progress): Routine<Outcome> {
  const visited: Point[] = [];
  const end = helm.time + PATIENCE * options.settle_distance;
  for (let left = options.settle_distance; left > 0.1 && helm.time < end;) {
    progress.activity = 'The pose is ambiguous. Moving carefully to settle it.';
    const from = helm.odometer.trail.latest;
    const { sweep } = helm.senses;
    const way =
      sweep && chooseOpenWay(sweep, from, visited, outerRadiusOf(options), helm.crew.amcl.last?.telling_way);
    if (!way) {
      yield* wait(helm, 1);
      continue;
    }
    visited.push(from);
    if (way.turn !== 0) yield* manoeuvre(helm, { motion: 'spin', amount: way.turn, seconds: 10 });
    yield* manoeuvre(helm, {
      motion: 'advance',
      amount: Math.min(left, way.length),
      speed: CAREFUL_SPEED,
      seconds: 30,
    });
    left -= distance(from, helm.odometer.trail.latest);
  }
  return {
    reason: 'ambiguous',
    message:
      'The robot could not tell which of several like places it is in. Give its pose, or raise settle_distance.',
  };
}
