/**
 * The simulator: worlds, robots and faults, with the whole stack and no ROS.
 * @packageDocumentation
 */

export { Scenario, type ScenarioOptions } from './stack/scenario.ts';

// Worlds.
export { readMap } from './formats/map-file.ts';
export type { Grid } from './maps/grid.ts';
export { distance, type Point, type Pose } from './math/pose.ts';
export { Random } from './math/random.ts';
export { drawMap } from './sim/draw.ts';
export { room } from './sim/room.ts';
export {
  box,
  castAtShape,
  disc,
  distanceToShape,
  MATERIALS,
  normalOf,
  outlineOf,
  signedDistanceToShape,
  type Material,
  type Shape,
} from './sim/shapes.ts';
export { walker, World, type FloorPatch, type Obstacle } from './sim/world.ts';

// Faults.
export { FAULT_EXAMPLES, type FaultName, type Faults, type Sector } from './sim/faults.ts';

// What a Scenario is made of.
export { toPoseStamped } from './messages/convert.ts';
export { DiagnosticArray, LaserScan, Odometry, PoseStamped } from './messages/standard.ts';
export type { GoalResult } from './robot/goal-client.ts';
export { LocalGraph, type LogLine } from './ros/in-process/graph.ts';
export { BEST_EFFORT, LATCHED, RELIABLE } from './ros/node.ts';
export { forNode, readPreset, shippedFile } from './stack/settings.ts';
export { Simulation, type SimulationOptions } from './stack/simulation.ts';
