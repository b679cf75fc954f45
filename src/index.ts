/**
 * Plugins, and Trundle's algorithms and file formats. None of it needs ROS until a stack is started.
 * @packageDocumentation
 */

// Stacks and plugins.
export { InputError } from './formats/input-error.ts';
export type { NodeDefinition, Plugin, RecoveryDefinition, TimeLimits } from './plugins/plugin.ts';
export { createStack } from './stack/create-stack.ts';
export type { ParametersByNode, RunningStack, Stack, StackOptions, StartOptions } from './stack/stack.ts';

// Geometry, and long work.
export { Footprint } from './math/footprint.ts';
export { finish, type Job } from './math/job.ts';
export { Polyline } from './math/polyline.ts';
export {
  bearing,
  between,
  compose,
  distance,
  invert,
  transformPoint,
  wrapAngle,
  type Point,
  type Pose,
  type Velocity,
} from './math/pose.ts';
export { Random } from './math/random.ts';

// Maps.
export { readMap, writeMap, type MapWriteOptions } from './formats/map-file.ts';
export { costByPosition, type CostLayer } from './maps/cost-layer.ts';
export { Costmap, INSCRIBED, LETHAL, weightOf, type CostmapOptions } from './maps/costmap.ts';
export {
  cellAt,
  cellCentre,
  cellCentreInMap,
  FREE,
  OCCUPIED,
  UNKNOWN,
  type Grid,
  type GridShape,
} from './maps/grid.ts';
export { HybridMap, type Location } from './maps/hybrid-map.ts';
export { ransacLines, splitAndMerge, type LineOptions, type Segment } from './maps/line-extraction.ts';
export { PointField } from './maps/point-field.ts';

// Global planners.
export { searchGrid, type CostGrid, type SearchOptions } from './planning/astar.ts';
export { isClear } from './planning/line-cost.ts';
export { planPath, type Plan, type PlanFailure } from './planning/plan-path.ts';
export { once, withPreparation, type GlobalPlanner } from './planning/planner.ts';
export { PLANNERS, type PlannerName } from './planning/planners.ts';

// Controllers and speed regulators.
export {
  steerTowards,
  type ControlChoice,
  type Controller,
  type ControlProblem,
} from './control/controllers/controller.ts';
export { CONTROLLERS, type ControllerName } from './control/controllers/controllers.ts';
export { Pid, type PidGains } from './control/controllers/pid.ts';
export { zieglerNichols } from './control/controllers/tuning.ts';
export { limitVelocity, type RobotLimits } from './control/limits.ts';
export type { PlannedMotion, Regulation, Regulator, Surroundings } from './control/regulation/regulator.ts';
export { safeVelocity } from './control/safety/safe-velocity.ts';

// Recoveries.
export type { NavigationContext, Routine } from './navigation/context.ts';
export { manoeuvre, wait } from './navigation/motions.ts';
export type { Outcome } from './navigation/outcome.ts';
export { REASONS, type Reason } from './navigation/reasons.ts';
export type { Recovery, RecoveryContext } from './navigation/recovery.ts';

// Nodes.
export {
  BatteryState,
  Bool,
  LaserScan,
  Odometry,
  PoseStamped,
  SetBool,
  Text,
  Trigger,
  Twist,
} from './messages/standard.ts';
export {
  BEST_EFFORT,
  LATCHED,
  RELIABLE,
  type ActionType,
  type MessageType,
  type Publisher,
  type Qos,
  type RosNode,
  type ServiceType,
} from './ros/node.ts';
export { choice, declareParameters, flag, real, text, whole, type ParameterSpec } from './ros/parameters.ts';

// Scans and localization.
export { Amcl, type AmclOptions } from './localization/amcl.ts';
export { Calibrator, type Calibration, type WheelScales } from './localization/calibration.ts';
export { MotionFilter, type Fix, type MotionFilterOptions } from './localization/fusion/motion-filter.ts';
export { levelMount, type Mount, type RawScan } from './perception/beams.ts';
export { Sweep } from './perception/sweep.ts';

// SLAM.
export { readGraph, writeGraph, type SavedGraph } from './formats/graph-file.ts';
export { MapDrawer } from './slam/map-drawer.ts';
export type { Mapper, MapperOptions } from './slam/mapper.ts';
export { MAPPERS } from './slam/methods.ts';
export { poseCovariances, solvePoseGraph, type Edge, type SolveOptions } from './slam/pose-graph.ts';

export * from './deprecated.ts';
