import { choice, fixed, flag, real, text, type ParameterSpec } from '../../ros/parameters.ts';
import { FAULT_NAMES } from '../../sim/faults.ts';
import { LIDAR_NAMES } from '../../sim/lidar.ts';
import { BODY_PARAMETERS } from './robot.ts';

const setting = (initial: number, low: number, high: number, description: string): ParameterSpec<number> =>
  fixed(real(initial, low, high, description));

export const SIMULATOR_PARAMETERS = {
  world: fixed(
    text(
      '',
      'The map file that the simulated world is built from. Every cell that is not free is solid. Choose ' +
        "it with the flag --world. Otherwise it is the robot's map, or turtlebot3_world.",
    ),
  ),
  x_pose: setting(
    -2,
    -1e6,
    1e6,
    'The x coordinate at which the simulated robot starts, in m. With "trundle up", use --start instead.',
  ),
  y_pose: setting(
    -0.5,
    -1e6,
    1e6,
    'The y coordinate at which the simulated robot starts, in m. With "trundle up", use --start instead.',
  ),
  yaw_pose: setting(
    0,
    -100,
    100,
    'The heading with which the simulated robot starts, in rad. With "trundle up", use --start instead.',
  ),
  stamped_cmd_vel: fixed(
    flag(
      true,
      'Whether the simulated base takes TwistStamped on cmd_vel, as on Jazzy. Turn it off to take Twist, ' +
        'as on Humble.',
    ),
  ),
  lidar: fixed(
    choice(
      LIDAR_NAMES,
      'The model of the simulated lidar, which sets its range, rate and noise. Choose the one that your ' +
        'robot has.',
    ),
  ),
  lidar_x: setting(
    -0.032,
    -2,
    2,
    'How far the lidar sits ahead of the turning centre, in m. Set it to match your robot.',
  ),
  lidar_y: setting(
    0,
    -2,
    2,
    'How far the lidar sits to the left of the turning centre, in m. Set it to match your robot.',
  ),
  lidar_z: setting(
    0.172,
    0,
    3,
    'How high the lidar sits above base_link, in m. It cannot see lower obstacles. Set it to match your ' +
      'robot.',
  ),
  lidar_yaw: setting(
    0,
    -7,
    7,
    'How far the lidar is turned to the left of straight ahead, in rad. Set it to match your robot.',
  ),
  lidar_upside_down: fixed(
    flag(
      false,
      'Whether the lidar hangs upside down, with a transform that says so. Turn it on if yours does.',
    ),
  ),
  robot_radius: setting(
    0.105,
    0.02,
    2,
    'The radius of the simulated body, in m. Set it under /**, so that the other nodes use the same size.',
  ),
  footprint: fixed(BODY_PARAMETERS.footprint),
  rear_corner_x: setting(
    -0.102,
    -2,
    0,
    'The x coordinate of two rear corners that stick out of a round body, in m. A footprint replaces ' +
      'them. Set both coordinates to 0 for a plain circle.',
  ),
  rear_corner_y: setting(
    0.07,
    0,
    2,
    'How far each rear corner of a round body lies to the side, in m. Set it together with rear_corner_x.',
  ),
  wheel_separation: setting(
    0.16,
    0.02,
    3,
    'The distance between the simulated wheels, in m. Set it under /**, so that the other nodes agree.',
  ),
  servo_limit: setting(
    0.21,
    0.03,
    5,
    'The highest speed that a simulated wheel accepts, in m/s. Asked for more, it keeps its last speed, ' +
      "as a TurtleBot3's does. Raise it for a faster robot.",
  ),
  firmware_max_v: setting(
    0.2108,
    0.03,
    5,
    'The speed to which the simulated firmware limits each command, in m/s. Raise it for a faster robot.',
  ),
  firmware_max_w: setting(
    2.635,
    0.1,
    20,
    'The turn rate to which the simulated firmware limits each command, in rad/s. Set it to match your ' +
      'base.',
  ),
  publish_clock: fixed(
    flag(
      false,
      'Whether the simulator counts time from zero and publishes it on /clock at 10 Hz, as Gazebo Classic ' +
        'does. The flag --use-sim-time turns it on for you.',
    ),
  ),
  clock_offset: setting(
    0,
    -1e9,
    1e9,
    "How far the simulated robot's time stamps are ahead, in s. Set it to test a robot whose clock is " +
      'wrong.',
  ),
  prefix_frames: fixed(
    flag(
      true,
      'Whether a robot in a namespace prefixes its frame names and publishes on the shared /tf. Turn it ' +
        'off for plain frame names on a tf topic inside the namespace.',
    ),
  ),
  share_world: fixed(
    flag(
      false,
      'Whether this robot and those of other simulators can see and hit each other. Starting a simulated ' +
        'fleet turns it on for you.',
    ),
  ),
  lag: setting(
    0.1,
    0.001,
    1,
    'The time from a command until the simulated wheels respond, in s. Raise it to test a slow base, ' +
      'and set command_lag to match.',
  ),
  dead_band: setting(
    0,
    0,
    0.1,
    'The speed below which a simulated wheel does not turn, in m/s. Raise it to test motors that stick.',
  ),
  slip: setting(
    1,
    0,
    20,
    'A factor on the errors of the simulated wheels and gyro, where 1 is a hard floor. Raise it to test ' +
      'with poor odometry.',
  ),
  fault: choice(
    FAULT_NAMES,
    'A defect to give the simulated robot. Set it, even during a drive, to see how the robot reacts.',
  ),
};
