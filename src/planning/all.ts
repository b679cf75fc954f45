// One line for each global planner. It is exported under the name that users give.

export { astar } from './astar.ts';
export { cells } from './cells.ts';
export { hierarchical } from './hierarchical.ts';
export { potential } from './potential.ts';
export { prm } from './prm.ts';
export { rrt } from './rrt.ts';
export { rrtStar as rrtstar } from './rrt-star.ts';
export { tiles } from './tiles.ts';
export { visibility } from './visibility.ts';
