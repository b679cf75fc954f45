import { astar } from './astar.ts';
import { cells } from './cells.ts';
import { hierarchical } from './hierarchical.ts';
import type { GlobalPlanner } from './planner.ts';
import { potential } from './potential.ts';
import { prm } from './prm.ts';
import { rrtStar } from './rrt-star.ts';
import { rrt } from './rrt.ts';
import { tiles } from './tiles.ts';
import { visibility } from './visibility.ts';

/** Every global planner, by the name that users give. The first is the default. */
export const PLANNERS = {
  tiles,
  astar,
  hierarchical,
  rrt,
  rrtstar: rrtStar,
  prm,
  visibility,
  cells,
  potential,
} satisfies Record<string, GlobalPlanner>;
export type PlannerName = keyof typeof PLANNERS;
export const PLANNER_NAMES = Object.keys(PLANNERS) as PlannerName[];
