import { real } from '../../ros/parameters.ts';

export const TRACKER_PARAMETERS = {
  'along.kp': real(
    1.5,
    0,
    50,
    'The speed that is added for each metre that the robot is behind its trajectory, in 1/s. Lower it ' +
      'if the speed oscillates. "trundle tune" finds a value for your base.',
  ),
  'along.ki': real(
    1.5,
    0,
    100,
    'The integral gain on the distance behind the trajectory, in 1/s². Raise it if the robot stays ' +
      'behind, or lower it if the robot overshoots.',
  ),
  'along.kd': real(
    0.02,
    0,
    5,
    'The derivative gain on the distance behind the trajectory, with no unit. Raise it a little to damp ' +
      'swings in speed.',
  ),
  'heading.kp': real(
    1.5,
    0,
    50,
    'The turn rate that is added for each radian of heading error, in 1/s. Lower it if the robot ' +
      'weaves. "trundle tune" finds a value for your base.',
  ),
  'heading.ki': real(
    1.5,
    0,
    100,
    'The integral gain on the heading error, in 1/s². Raise it if the robot keeps pulling to one side, ' +
      'or lower it if turns overshoot.',
  ),
  'heading.kd': real(
    0.02,
    0,
    5,
    'The derivative gain on the heading error, with no unit. Raise it a little to damp weaving.',
  ),
};
