// Trundle's algorithms and file formats, for use without ROS. docs/architecture.md has an example.

export { chooseVelocity } from './control/controllers/dwa.ts';
export type {
  Steering,
  SteeringChoice,
  SteeringChoice as DwaChoice,
  SteeringProblem,
  SteeringProblem as DwaProblem,
} from './control/controllers/steering.ts';
export { limitVelocity, type RobotLimits } from './control/limits.ts';
export { Pid, type PidGains } from './control/controllers/pid.ts';
export { safeVelocity } from './control/safety/safe-velocity.ts';
export { InputError } from './formats/input-error.ts';
export { readMap, writeMap, type MapWriteOptions } from './formats/map-file.ts';
export { Amcl, type AmclOptions } from './localization/amcl.ts';
export { Calibrator, type Calibration, type WheelScales } from './localization/calibration.ts';
export {
  MotionFilter,
  MotionFilter as OdometryEkf,
  type Fix,
  type MotionFilterOptions,
} from './localization/fusion/motion-filter.ts';
export { Costmap, type CostmapOptions } from './maps/costmap.ts';
export { FREE, OCCUPIED, UNKNOWN, type Grid, type GridShape } from './maps/grid.ts';
export { PointField } from './maps/point-field.ts';
export { finish, type Job } from './math/job.ts';
export { Polyline } from './math/polyline.ts';
export { between, compose, invert, wrapAngle, type Point, type Pose, type Velocity } from './math/pose.ts';
export { Random } from './math/random.ts';
export { planPath, type Plan, type PlanFailure } from './planning/plan-path.ts';
export type { GlobalPlanner } from './planning/planner.ts';
export { PLANNERS, type PlannerName } from './planning/planners.ts';
export { levelMount, type Mount, type RawScan } from './perception/beams.ts';
export { Sweep } from './perception/sweep.ts';
export { readGraph, writeGraph, type SavedGraph } from './formats/graph-file.ts';
export { ransacLines, splitAndMerge, type LineOptions, type Segment } from './maps/line-extraction.ts';
export { MapDrawer } from './slam/map-drawer.ts';
export type { Mapper, MapperOptions } from './slam/mapper.ts';
export { MAPPERS } from './slam/methods.ts';
export { poseCovariances, solvePoseGraph, type Edge, type SolveOptions } from './slam/pose-graph.ts';
export { HybridMap, type Location } from './maps/hybrid-map.ts';
export { Footprint } from './math/footprint.ts';
export { searchGrid } from './planning/astar.ts';
export { STEERINGS, type SteeringName } from './control/controllers/steerings.ts';
export { zieglerNichols } from './control/controllers/tuning.ts';
