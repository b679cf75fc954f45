/**
 * Missions: programs that command a robot, on ROS 2 or in the simulator.
 * @packageDocumentation
 */

export type { Point, Pose } from './math/pose.ts';
export { REASONS, type Reason } from './navigation/reasons.ts';
export { connect, type ConnectOptions } from './robot/connect.ts';
export { NavigationError } from './robot/navigation-error.ts';
export { Robot, type Mission } from './robot/robot.ts';
export type {
  MotionOptions,
  MotionProgress,
  RobotStatus,
  Target,
  WaitOptions,
  WaypointOptions,
  WaypointResult,
} from './robot/types.ts';
