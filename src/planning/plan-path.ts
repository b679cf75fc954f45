import { INSCRIBED, type Costmap } from '../maps/costmap.ts';
import { cellAt, cellCentre, isOccupied, toGridFrame, UNKNOWN } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { Polyline } from '../math/polyline.ts';
import { bearing, distance, formatPoint, transformPoints, type Point, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { GlobalPlanner } from './planner.ts';
import { smoothPath } from './smooth.ts';
import { fitFootprint, footprintGap } from './fit-footprint.ts';
import { tileGraphOf } from './tile-graph.ts';

/** A robot this many metres past an open edge of the map is led back: a drive to settle its pose can leave it there. */
const MAX_OVERHANG = 3;

export type PlanFailureReason =
  | 'start_outside_map'
  | 'start_occupied'
  | 'goal_outside_map'
  | 'goal_occupied'
  | 'goal_unmapped'
  | 'goal_too_close'
  | 'no_path'
  | 'gave_up';

export interface PlanFailure {
  readonly reason: PlanFailureReason;
  /** The cause and the remedy, for a person. */
  readonly message: string;
}

export interface Plan {
  /** In the map frame, about 5 cm apart, each facing along the path; the last is the goal. */
  readonly path: Pose[];
  readonly length: number;
}

/** The room in metres that a goal must leave around the robot: the controller's margin and a little noise. */
export const GOAL_MARGIN = 0.025;

/** Plans a smooth path between two map-frame poses, or says why there is none. */
export function* planPath(
  costmap: Costmap,
  startInMap: Pose,
  goalInMap: Pose,
  planner: GlobalPlanner,
  random: Random,
): Job<Plan | PlanFailure> {
  const start = toGridFrame(costmap, startInMap);
  const goal = toGridFrame(costmap, goalInMap);
  const refusal = checkGoal(costmap, goalInMap);
  if (refusal) return refusal;
  const onMap = cellAt(costmap, start.x, start.y) < 0 ? openEdgeNear(costmap, start) : start;
  if (!onMap) {
    const message = `The start ${formatPoint(startInMap)} is outside the map. Give the robot's true pose.`;
    return { reason: 'start_outside_map', message };
  }
  const entry = nearestPassable(costmap, onMap);
  if (!entry) {
    const message = `The start ${formatPoint(startInMap)} is inside an obstacle. Give the robot's true pose, or move it.`;
    return { reason: 'start_occupied', message };
  }
  const exit = nearestPassable(costmap, goal);
  const width = (2 * costmap.passableClearance).toFixed(2);
  const remedy = costmap.options.allowUnknown ? '' : ', or set allow_unknown to cross unmapped space';
  const noPath: PlanFailure = {
    reason: 'no_path',
    message: `Found no way at least ${width} m wide to ${formatPoint(goalInMap)}. Choose another goal${remedy}.`,
  };
  const areas = yield* tileGraphOf(costmap);
  if (!exit || !areas.connects(cellAt(costmap, entry.x, entry.y), cellAt(costmap, exit.x, exit.y)))
    return noPath;
  const search = (on: Costmap): ReturnType<GlobalPlanner> =>
    planner(on, { ...entry, yaw: start.yaw }, { ...exit, yaw: goal.yaw }, random);
  const rough = yield* search(costmap);
  if (!rough) {
    const message = `There is a way to ${formatPoint(goalInMap)}, but the planner returned no path. The planner "tiles" would find it.`;
    return costmap.hasObstacles ? noPath : { reason: 'gave_up', message };
  }
  const smooth = yield* fitFootprint(costmap, yield* smoothPath(costmap, [start, ...rough, goal]), search);
  if (!smooth)
    return {
      ...noPath,
      message: `Found no way to ${formatPoint(goalInMap)} along which the footprint fits. Choose another goal.`,
    };
  const points = transformPoints(costmap.origin, smooth);
  const path = points
    .slice(0, -1)
    .map((point, i) => ({ x: point.x, y: point.y, yaw: bearing(point, points[i + 1]) }));
  return { path: [...path, goalInMap], length: new Polyline(points).length };
}

/** Why the robot cannot stand at a map-frame pose, if it cannot. */
export function checkGoal(costmap: Costmap, inMap: Pose): PlanFailure | undefined {
  const { x, y, yaw } = toGridFrame(costmap, inMap);
  const cell = cellAt(costmap, x, y);
  const refuse = (reason: PlanFailureReason, cause: string): PlanFailure => ({
    reason,
    message: `The goal ${formatPoint(inMap)} ${cause}. Choose one on open, mapped floor.`,
  });
  if (cell < 0) return refuse('goal_outside_map', 'is outside the map');
  if (isOccupied(costmap.map.cells[cell])) return refuse('goal_occupied', 'is in an obstacle');
  if (costmap.map.cells[cell] === UNKNOWN && !costmap.options.allowUnknown) {
    return refuse('goal_unmapped', 'is in unmapped space');
  }
  const clearance = costmap.clearanceAt(x, y);
  const needed = (costmap.options.goalRadius ?? costmap.options.robotRadius) + GOAL_MARGIN;
  if (clearance >= needed)
    return footprintGap(costmap, { x, y, yaw }) < GOAL_MARGIN
      ? refuse('goal_too_close', 'has no room for the footprint at that heading')
      : undefined;
  // Rounded, it could read the same as what is needed.
  const shown = Math.max(0, Math.min(clearance, needed - 0.01));
  return refuse(
    'goal_too_close',
    `is ${shown.toFixed(2)} m from an obstacle, and the robot needs ${needed.toFixed(2)} m`,
  );
}

/** For a point off the map: the nearest passable floor on an edge that faces it, if any is near. */
function openEdgeNear(costmap: Costmap, from: Point): Point | undefined {
  const { width, height, resolution, costs } = costmap;
  // The outermost cells that can be passable. They are not if a wall runs along the edge.
  const inset = Math.ceil(costmap.passableClearance / resolution - 0.5);
  const row = (y: number): number[] => Array.from({ length: width }, (_, x) => y * width + x);
  const column = (x: number): number[] => Array.from({ length: height }, (_, y) => y * width + x);
  return [
    ...(from.x < 0 ? column(inset) : from.x >= width * resolution ? column(width - 1 - inset) : []),
    ...(from.y < 0 ? row(inset) : from.y >= height * resolution ? row(height - 1 - inset) : []),
  ]
    .filter((cell) => costs[cell] < INSCRIBED)
    .map((cell) => cellCentre(costmap, cell))
    .filter((edge) => distance(edge, from) < MAX_OVERHANG)
    .sort((a, b) => distance(a, from) - distance(b, from))
    .at(0);
}

/** The centre of the nearest passable cell that can be reached without moving closer to any obstacle. */
export function nearestPassable(costmap: Costmap, from: Point): Point | undefined {
  const { resolution, clearance, costs } = costmap;
  const reach = costmap.passableClearance + 0.1 + 2 * resolution;
  const first = cellAt(costmap, from.x, from.y);
  // In a wall's first few centimetres the estimate is merely a little off; deeper in, it is wrong.
  const wallDepth = Math.max(0.05, resolution);
  const queue = new Set([first]);
  let best: Point | undefined;
  for (const cell of queue) {
    const centre = cellCentre(costmap, cell);
    if (costs[cell] < INSCRIBED) {
      if (!best || distance(centre, from) < distance(best, from)) best = centre;
      continue;
    }
    if (distance(centre, from) > (clearance[cell] > 0 ? reach : wallDepth)) continue;
    for (let dy = -resolution; dy < 1.5 * resolution; dy += resolution) {
      for (let dx = -resolution; dx < 1.5 * resolution; dx += resolution) {
        const next = cellAt(costmap, centre.x + dx, centre.y + dy);
        if (next >= 0 && clearance[next] >= clearance[cell]) queue.add(next);
      }
    }
  }
  return best;
}
