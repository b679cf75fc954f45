import { readMap } from '../formats/map-file.ts';
import { IDENTITY } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { fromTwist, toTime } from '../messages/convert.ts';
import { Clock, Empty, SetBool, Trigger, Twist, TwistStamped } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, type ValuesOf } from '../ros/parameters.ts';
import type { BaseModel } from '../sim/base.ts';
import { FAULT_EXAMPLES } from '../sim/faults.ts';
import { LIDARS } from '../sim/lidar.ts';
import { SimulatedRobot } from '../sim/robot.ts';
import { World } from '../sim/world.ts';
import {
  bodyRadiusOf,
  footprintOf,
  LIDAR_PARAMETERS,
  OBSTACLE_LIDAR_PARAMETERS,
  SEED_PARAMETERS,
  topicsIn,
} from './parameters/robot.ts';
import { SIMULATOR_PARAMETERS } from './parameters/simulator.ts';
import { BASE_LINK_HEIGHT, Bringup } from './simulator/bringup.ts';
import { serveWorldEditor } from './simulator/world-editor.ts';
import { shareWorld } from './simulator/neighbours.ts';

export const parameters = {
  ...SEED_PARAMETERS,
  odom_topic: LIDAR_PARAMETERS.odom_topic,
  scan_topic: LIDAR_PARAMETERS.scan_topic,
  ...OBSTACLE_LIDAR_PARAMETERS,
  ...SIMULATOR_PARAMETERS,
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
  const bringup = new Bringup(node, robot, values.lidar_z, values.prefix_frames, {
    odom: values.odom_topic,
    scan: values.scan_topic,
  });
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
  const lowLidars = topicsIn(values.obstacle_scan_topics)
    .filter((topic) => node.publishersOf(topic).length === 0)
    .map((topic) => bringup.lowLidar(node, topic));
  node.every(lidar.period, () => {
    catchUp();
    if (robot.time < lidar.warmUp) return;
    bringup.publishScan(stamp());
    for (const publish of lowLidars) publish(stamp());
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
