import { astar } from './astar.ts';
import type { GlobalPlanner } from './planner.ts';
import { rrt } from './rrt.ts';

/** Every global planner, by the name that users give. */
export const PLANNERS = { astar, rrt } satisfies Record<string, GlobalPlanner>;

export type PlannerName = keyof typeof PLANNERS;
export const PLANNER_NAMES = Object.keys(PLANNERS) as PlannerName[];
