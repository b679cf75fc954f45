import { readMap } from '../formats/map-file.ts';
import { IDENTITY } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { fromTwist, toTime } from '../messages/convert.ts';
import { Clock, Empty, SetBool, Trigger, Twist, TwistStamped } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../ros/node.ts';
import {
  choice,
  declareParameters,
  fixed,
  flag,
  real,
  text,
  type ParameterSpec,
  type ValuesOf,
} from '../ros/parameters.ts';
import type { BaseModel } from '../sim/base.ts';
import { FAULT_EXAMPLES, FAULT_NAMES } from '../sim/faults.ts';
import { LIDAR_NAMES, LIDARS } from '../sim/lidar.ts';
import { SimulatedRobot } from '../sim/robot.ts';
import { World } from '../sim/world.ts';
import { BODY_PARAMETERS, bodyRadiusOf, footprintOf, SEED_PARAMETERS } from './parameters/robot.ts';
import { BASE_LINK_HEIGHT, Bringup } from './simulator/bringup.ts';
import { serveWorldEditor } from './simulator/world-editor.ts';
import { shareWorld } from './simulator/neighbours.ts';

const setting = (initial: number, low: number, high: number, description: string): ParameterSpec<number> =>
  fixed(real(initial, low, high, description));

export const parameters = {
  ...SEED_PARAMETERS,
  world: fixed(text('', 'A map file, by default turtlebot3_world: all but its free cells are solid.')),
  x_pose: setting(-2, -1e6, 1e6, 'Where the robot starts, in m.'),
  y_pose: setting(-0.5, -1e6, 1e6, 'In m.'),
  yaw_pose: setting(0, -100, 100, 'In rad.'),
  stamped_cmd_vel: fixed(flag(true, 'Take TwistStamped, as on Jazzy; or Twist, as on Humble.')),
  lidar: fixed(choice(LIDAR_NAMES, 'The lidar and its driver.')),
  lidar_x: setting(-0.032, -2, 2, 'Where the lidar sits, in m.'),
  lidar_y: setting(0, -2, 2, 'In m.'),
  lidar_z: setting(0.172, 0, 3, 'Above base_link, in m.'),
  lidar_yaw: setting(0, -7, 7, 'In rad.'),
  lidar_upside_down: fixed(flag(false, 'Whether the lidar hangs upside down.')),
  robot_radius: setting(0.105, 0.02, 2, 'Radius of the body, in m.'),
  footprint: fixed(BODY_PARAMETERS.footprint),
  rear_corner_x: setting(
    -0.102,
    -2,
    0,
    'With no footprint: the rear corners that stick out of that circle, in m.',
  ),
  rear_corner_y: setting(0.07, 0, 2, 'In m.'),
  wheel_separation: setting(0.16, 0.02, 3, 'In m.'),
  servo_limit: setting(0.21, 0.03, 5, 'A wheel ignores goals above this, in m/s.'),
  firmware_max_v: setting(0.2108, 0.03, 5, 'The firmware clamps v to this, in m/s.'),
  firmware_max_w: setting(2.635, 0.1, 20, 'And w to this, in rad/s.'),
  publish_clock: fixed(
    flag(
      false,
      'Count time from zero and publish it on /clock, best effort at 10 Hz, as Gazebo Classic does.',
    ),
  ),
  clock_offset: setting(0, -1e9, 1e9, "How far the robot's clock is ahead, in s."),
  prefix_frames: fixed(
    flag(true, 'In a namespace, prefix the frames and share /tf; or else use a tf topic in the namespace.'),
  ),
  share_world: fixed(flag(false, 'See, and be seen by, the robots of other simulators.')),
  lag: setting(0.1, 0.001, 1, "From a command to the wheels' answer, in s."),
  dead_band: setting(0, 0, 0.1, 'A wheel asked for less stands still, in m/s.'),
  slip: setting(1, 0, 20, 'Scales the errors of wheels and gyro.'),
  fault: choice(FAULT_NAMES, 'Something that is wrong with the robot. It can be set while it drives.'),
};

/** Seconds between the base's reports. */
const REPORT_PERIOD = 0.05;

/** Stands in for a TurtleBot3's bringup, in `world` or else the map that its parameter names. */
export function start(node: RosNode, world?: World): SimulatedRobot {
  const declared = declareParameters(node, parameters);
  const { values } = declared;
  const lidar = LIDARS[values.lidar];
  const mounting = {
    x: values.lidar_x,
    y: values.lidar_y,
    yaw: values.lidar_yaw,
    upsideDown: values.lidar_upside_down,
    height: values.lidar_z + BASE_LINK_HEIGHT,
  };
  const robot = new SimulatedRobot({
    world: world ?? new World(readMap(values.world).grid),
    base: baseModelOf(values),
    lidar,
    mounting,
    start: { x: values.x_pose, y: values.y_pose, yaw: values.yaw_pose },
    random: new Random(values.seed, `simulator ${node.namespace}`),
  });
  robot.faults = FAULT_EXAMPLES[values.fault];
  declared.onChange(() => (robot.faults = FAULT_EXAMPLES[values.fault]));
  const bringup = new Bringup(node, robot, values.lidar_z, values.prefix_frames);
  serveWorldEditor(node, robot);
  if (values.share_world) shareWorld(node, robot);
  let zeroedAt = 0;
  const stamp = (): number =>
    (values.publish_clock ? robot.time - zeroedAt : node.now()) + values.clock_offset;
  const catchUp = (): void => robot.advanceTo(node.uptime());
  const drive = (twist: Twist): void => {
    catchUp();
    robot.base.drive(fromTwist(twist));
  };

  if (values.stamped_cmd_vel) node.subscribe(TwistStamped, 'cmd_vel', RELIABLE, ({ twist }) => drive(twist));
  else node.subscribe(Twist, 'cmd_vel', RELIABLE, drive);
  node.every(REPORT_PERIOD, () => {
    catchUp();
    bringup.publishBase(stamp());
  });
  node.every(lidar.period, () => {
    catchUp();
    if (robot.time >= lidar.warmUp) bringup.publishScan(stamp());
  });
  node.serve(SetBool, 'motor_power', ({ data }, respond) => {
    robot.base.motorsOn = data;
    respond({ success: true, message: '' });
  });
  for (const name of ['reset', 'reset_odometry']) {
    node.serve(Trigger, name, (_, respond) => {
      robot.odometry.pose = IDENTITY;
      respond({ success: true, message: '' });
    });
  }
  node.serve(Empty, 'reset_simulation', (_, respond) => {
    zeroedAt = robot.time;
    robot.base.halt();
    robot.carryTo(robot.setup.start);
    robot.odometry.pose = IDENTITY;
    respond({});
  });
  if (values.publish_clock) {
    const clock = node.publisher(Clock, '/clock', { ...BEST_EFFORT, depth: 1 });
    node.every(0.1, () => {
      catchUp();
      clock.publish({ clock: toTime(robot.time - zeroedAt) });
    });
  }
  return robot;
}

function baseModelOf(values: ValuesOf<typeof parameters>): BaseModel {
  return {
    footprint: footprintOf(values),
    radius: bodyRadiusOf(values),
    corners: [1, -1].map((side) => ({ x: values.rear_corner_x, y: side * values.rear_corner_y })),
    wheelSeparation: values.wheel_separation,
    clamp: { v: values.firmware_max_v, w: values.firmware_max_w },
    maxWheelSpeed: values.servo_limit,
    lag: values.lag,
    deadBand: values.dead_band,
    slip: values.slip,
  };
}
