import type { Costmap } from '../maps/costmap.ts';
import { cellAt, toGridFrame, UNKNOWN } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Point, Pose } from '../math/pose.ts';
import { footprintGap } from './fit-footprint.ts';
import { checkGoal, GOAL_MARGIN, nearestPassable, type PlanFailure } from './plan-path.ts';
import { tileGraphOf } from './tile-graph.ts';

/** The refusals that a tolerance can lift. Many maps leave the inside of a wall unmapped. */
export const NO_ROOM: readonly string[] = ['goal_occupied', 'goal_too_close', 'goal_unmapped'];

/** Metres of room that a stand-in gets beyond the least, where the tolerance allows: a real wall may be nearer than its cells. */
const SPARE_ROOM = 0.03;
/** Places are tried this many metres apart, or this share of their distance from the goal if that is more. */
const STEP = { metres: 0.01, share: 0.02 };

/** A start and its goals, with the nearest reachable place instead of each goal where the robot cannot stand. */
export function* withStandIns(
  costmap: Costmap,
  [start, ...goals]: readonly Pose[],
  tolerance: number,
): Job<Pose[] | PlanFailure> {
  const areas = yield* tileGraphOf(costmap);
  const entryOf = (inGrid: Point): number => {
    const entry = cellAt(costmap, inGrid.x, inGrid.y) < 0 ? undefined : nearestPassable(costmap, inGrid);
    return entry ? cellAt(costmap, entry.x, entry.y) : -1;
  };
  const from = entryOf(toGridFrame(costmap, start));
  const { goalRadius, robotRadius } = costmap.options;
  const suits = (place: Pose, spare: number): boolean => {
    const inGrid = toGridFrame(costmap, place);
    const cell = cellAt(costmap, inGrid.x, inGrid.y);
    if (cell < 0 || costmap.map.cells[cell] === UNKNOWN) return false;
    const gap = costmap.clearanceAt(inGrid.x, inGrid.y) - (goalRadius ?? robotRadius);
    if (gap < GOAL_MARGIN + spare || footprintGap(costmap, inGrid) < GOAL_MARGIN + spare / 2) return false;
    const to = entryOf(inGrid);
    // A start that is at fault is for the plan to name.
    return to >= 0 && (from < 0 || areas.connects(from, to));
  };

  const poses = [start];
  for (const goal of goals) {
    const refusal = checkGoal(costmap, goal);
    if (!refusal) poses.push(goal);
    else if (!NO_ROOM.includes(refusal.reason)) return refusal;
    else {
      const standIn =
        (yield* nearest(goal, tolerance - STEP.metres, (place) => suits(place, SPARE_ROOM))) ??
        (yield* nearest(goal, tolerance, (place) => suits(place, 0)));
      const message = `${refusal.message} The robot can reach no place within the tolerance of ${tolerance} m either.`;
      if (!standIn) return { ...refusal, message };
      poses.push(standIn);
    }
  }
  return poses;
}

/** Searches ring by ring. The heading stays the goal's. */
function* nearest(goal: Pose, reach: number, suits: (place: Pose) => boolean): Job<Pose | undefined> {
  for (let radius = 0; radius < reach; yield) {
    const step = Math.max(STEP.metres, STEP.share * radius);
    radius = Math.min(reach, radius + step);
    const count = 4 * Math.ceil((Math.PI * radius) / (2 * step));
    for (let i = 0; i < count; i++) {
      const angle = (2 * Math.PI * i) / count;
      const place = { ...goal, x: goal.x + radius * Math.cos(angle), y: goal.y + radius * Math.sin(angle) };
      if (suits(place)) return place;
    }
  }
  return undefined;
}
