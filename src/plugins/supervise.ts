// Each function here wraps one kind of plugin part. The wrapper has the part's own interface, keeps it to its time
// limits, and checks what it gives.

import type { Controller } from '../control/controllers/controller.ts';
import { limitVelocity } from '../control/limits.ts';
import type { Regulator } from '../control/regulation/regulator.ts';
import { CollisionChecker } from '../control/safety/collision-checker.ts';
import type { CostLayer } from '../maps/cost-layer.ts';
import type { Costmap } from '../maps/costmap.ts';
import { Polyline } from '../math/polyline.ts';
import { distance, formatPoint, transformPoint, type Point } from '../math/pose.ts';
import type { GlobalPlanner } from '../planning/planner.ts';
import type { RecoveryDefinition } from './plugin.ts';
import { isGenerator, type Watchdog } from './watchdog.ts';

/** Motors do not turn more slowly than this, in m/s, so a lower limit means to stand. */
const LEAST_SPEED = 0.02;
/** A path may be this many times longer than the map's edge. */
const LONGEST_PATH = 1000;
/** A path whose ends are both more than this many metres off is reversed, or in the wrong frame. */
const ASTRAY = 0.5;

export function supervisePlanner(planner: GlobalPlanner, watchdog: Watchdog): GlobalPlanner {
  const supervised: GlobalPlanner = function* (costmap, start, goal, random) {
    const points: unknown = yield* watchdog.job(() => planner(costmap, start, goal, random));
    if (points === undefined || points === null) return undefined;
    if (!Array.isArray(points) || !points.every(isPoint))
      throw watchdog.failure('must give a list of points with finite x and y, or undefined');
    if (points.length === 0) return undefined;
    const line = new Polyline([start, ...points, goal]);
    if (line.length > LONGEST_PATH * (costmap.width + costmap.height) * costmap.resolution)
      throw watchdog.failure('gave a path that leaves the map');
    const collision = firstCollision(costmap, line);
    if (!collision) return points;
    if (distance(points[0], start) > ASTRAY && distance(points[points.length - 1], goal) > ASTRAY)
      throw watchdog.failure(
        `gave a path that begins at ${formatPoint(points[0])}, although the start is ${formatPoint(start)}`,
        "Give the points in order from the start to the goal, and in the grid's frame as those two are",
      );
    const inMap = formatPoint(transformPoint(costmap.origin, collision));
    throw watchdog.failure(`gave a path on which the robot does not fit at ${inMap} on the map`);
  };
  const { prepare } = planner;
  return Object.assign(
    supervised,
    prepare && { prepare: (costmap: Costmap) => watchdog.job(() => prepare(costmap)) },
  );
}

function isPoint(value: unknown): value is Point {
  const { x, y } = (value ?? {}) as Partial<Point>;
  return Number.isFinite(x) && Number.isFinite(y);
}

/** A diagonal step between two passable cells may cut a corner by a part of a cell, and is allowed. */
function firstCollision(costmap: Costmap, line: Polyline): Point | undefined {
  const least = Math.max(0.01, costmap.passableClearance - 0.75 * costmap.resolution);
  return line.resample(costmap.resolution / 2).find(({ x, y }) => !(costmap.clearanceAt(x, y) >= least));
}

/** The guard knows no map, so walls that the lidar misses, keep-out zones and speed limits are enforced here. */
export function superviseController(create: () => Controller, watchdog: Watchdog): () => Controller {
  return () => {
    const controller = watchdog.call(create);
    if (typeof controller !== 'function')
      throw watchdog.failure('must give the function that chooses a velocity');
    return (problem) => {
      const choice = watchdog.call(() => controller(problem));
      if (!choice) return undefined;
      const { v, w } = (choice as Partial<typeof choice>).velocity ?? { v: NaN, w: NaN };
      if (!Number.isFinite(v) || !Number.isFinite(w) || !(choice.seconds > 0))
        throw watchdog.failure('must give { velocity: { v, w }, seconds } with finite numbers, or undefined');
      const { pose, obstacles, limits, cruise } = problem;
      const velocity = limitVelocity({ v, w }, { ...limits, maxSpeed: Math.min(cruise, limits.maxSpeed) });
      const checker = problem.checker ?? new CollisionChecker(pose, obstacles, limits);
      return checker.allows(velocity, limits, Math.min(choice.seconds, problem.horizon ?? 1))
        ? { velocity, seconds: checker.freeSeconds }
        : undefined;
    };
  };
}

export function superviseRegulator(regulator: Regulator, watchdog: Watchdog, name: string): Regulator {
  return (motion, around) => {
    const regulation = watchdog.call(() => regulator(motion, around));
    if (regulation === undefined || regulation === null) return undefined;
    const { limit, turnLimit = Infinity, reason } = regulation;
    if (![limit, turnLimit].every((value) => typeof value === 'number' && value >= 0))
      throw watchdog.failure('must give { limit, reason } with a limit of zero or more, or undefined');
    const isStop = limit < LEAST_SPEED || turnLimit === 0;
    return {
      limit: isStop ? 0 : limit,
      turnLimit,
      reason: typeof reason === 'string' && reason ? reason : name,
    };
  };
}

export function superviseRecovery(recovery: RecoveryDefinition, watchdog: Watchdog): RecoveryDefinition {
  return {
    ...recovery,
    *run(situation) {
      const { context, failure } = situation;
      const routine = watchdog.call(() => recovery.run(situation));
      if (!isGenerator(routine)) throw watchdog.failure('must have a generator as its run: write "*run"');
      let isWaiting = false;
      try {
        for (const end = context.time + watchdog.limits.recovery; context.time < end; yield) {
          isWaiting = false;
          const { done, value } = watchdog.call(() => routine.next());
          isWaiting = !done;
          if (!done) continue;
          // Only the navigator may say that a goal is reached.
          if (!value || value === failure || Array.isArray((value as { path?: unknown }).path)) return value;
          throw watchdog.failure('must give undefined to try again, a route, or the failure to give up');
        }
        throw watchdog.failure(`did not finish within ${watchdog.limits.recovery} s`);
      } finally {
        context.stop();
        if (isWaiting) watchdog.call(() => routine.return(undefined));
      }
    },
  };
}

export function superviseCostLayer(layer: CostLayer, watchdog: Watchdog): CostLayer {
  return {
    *costs(map) {
      const costs = yield* watchdog.job(() => layer.costs(map));
      if (costs instanceof Uint8Array && costs.length === map.cells.length) return costs;
      throw watchdog.failure('must give a Uint8Array with one cost for each cell of the map');
    },
    revision: () => watchdog.call(() => layer.revision?.()),
  };
}
