import * as all from './all.ts';
import type { GlobalPlanner } from './planner.ts';

const { tiles, ...others } = all;

/** Every global planner, by the name that users give. The first is the default. */
export const PLANNERS = { tiles, ...others } satisfies Record<string, GlobalPlanner>;
export type PlannerName = keyof typeof PLANNERS;
export const PLANNER_NAMES = Object.keys(PLANNERS) as PlannerName[];
