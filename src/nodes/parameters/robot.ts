import type { BodyShape } from '../../perception/self-filter.ts';
import type { RobotLimits } from '../../control/limits.ts';
import { choice, fixed, real, text, whole, type ParameterSpec, type ValuesOf } from '../../ros/parameters.ts';
import { SCAN_TIMINGS } from '../../perception/beams.ts';
import type { WheelScales } from '../../localization/calibration.ts';
import { MAX_LIDARS } from '../../perception/obstacle-memory.ts';
import { Footprint } from '../../math/footprint.ts';
import { transformPoint, type Point } from '../../math/pose.ts';

// The defaults are a Burger's. The presets in config/ hold each robot's values.

export const BODY_PARAMETERS = {
  robot_radius: real(
    0.105,
    0.02,
    2,
    'The radius of the body around its turning centre, in m. Set it for a round robot. Changing it on a ' +
      'TurtleBot3 preset makes the body round, unless you also give your own footprint.',
  ),
  footprint: {
    ...text(
      '',
      'The corners of the body around its turning centre, in m, as the text "[[x, y], …]". Set it for a ' +
        'robot that is not round. It then replaces robot_radius.',
    ),
    form: {
      test: (value: string) => /^\s*(\[\s*\])?\s*$/.test(value) || Footprint.parse(value) !== undefined,
      wanted:
        'text in quotes, such as "[[0.2, 0.1], [-0.2, 0.1], [-0.2, -0.1], [0.2, -0.1]]": 3 to 64 corners around the turning centre',
    },
  },
};

type BodyValues = ValuesOf<typeof BODY_PARAMETERS>;

/** The TurtleBot3s' outlines with their wheels, as in config/, each with the radius that ROBOTIS gives for it. */
const STOCK_BODIES = new Map([
  [
    '[[0.038, 0.089], [-0.033, 0.089], [-0.102, 0.07], [-0.102, -0.07], [-0.033, -0.089], [0.038, -0.089]]',
    0.105,
  ],
  [
    '[[0.069, 0.153], [-0.033, 0.153], [-0.197, 0.133], [-0.197, -0.133], [-0.033, -0.153], [0.069, -0.153]]',
    0.22,
  ],
]);
const footprints = new Map<string, Footprint | undefined>();

/** Undefined for a round body. Whoever sets another radius on top of a TurtleBot3's preset means a round body of that size. */
export function footprintOf({ footprint, robot_radius }: BodyValues): Footprint | undefined {
  if ((STOCK_BODIES.get(footprint) ?? robot_radius) !== robot_radius) return undefined;
  if (!footprints.has(footprint)) footprints.set(footprint, Footprint.parse(footprint));
  return footprints.get(footprint);
}

export function isStockBody({ footprint, robot_radius }: BodyValues): boolean {
  return STOCK_BODIES.get(footprint) === robot_radius;
}

export function bodyOf(values: BodyValues): BodyShape {
  const footprint = footprintOf(values);
  return { radius: footprint?.outerRadius ?? values.robot_radius, footprint };
}

/** The size by which places to stand are chosen. A TurtleBot3's rear corners reach 2 cm further, which every margin allows for. */
export function bodyRadiusOf(values: BodyValues): number {
  return (isStockBody(values) ? undefined : footprintOf(values))?.outerRadius ?? values.robot_radius;
}

/** In the base frame. */
export function outlineOf(values: BodyValues): readonly Point[] {
  const onCircle = (_: unknown, i: number): Point =>
    transformPoint({ x: 0, y: 0, yaw: (i * Math.PI) / 8 }, { x: values.robot_radius, y: 0 });
  return footprintOf(values)?.corners ?? Array.from({ length: 16 }, onCircle);
}

export const DRIVE_PARAMETERS = {
  ...BODY_PARAMETERS,
  max_vel_x: real(
    0.22,
    0.03,
    3,
    'The top driving speed, in m/s. Lower it for a first drive or a crowded room. The robot also keeps within ' +
      'max_wheel_speed, which is the lower limit on a Burger.',
  ),
  max_vel_theta: real(2.2, 0.25, 6, 'The top turn rate, in rad/s. Lower it if the wheels slip in turns.'),
  acc_lim_x: real(
    1,
    0.1,
    20,
    'How hard the robot speeds up and brakes, in m/s². Stopping distances are computed from it, so ' +
      'never set more than the base can do. Lower it for a heavy load.',
  ),
  acc_lim_theta: real(
    3.2,
    0.3,
    40,
    'How quickly the turn rate may change, in rad/s². Lower it if the robot jerks or overshoots in turns.',
  ),
  wheel_separation: real(
    0.16,
    0.02,
    3,
    'The distance between the two driven wheels, in m. Measure it if your robot has no preset.',
  ),
  max_wheel_speed: real(
    0.21,
    0.03,
    5,
    'The top speed of one wheel at its rim, in m/s. The robot slows in curves to keep the outer wheel ' +
      'under it. Set it to the limit of your motors.',
  ),
  command_lag: real(
    0.1,
    0,
    0.5,
    'The time from a velocity command until the wheels respond, in s. Raise it for a slow base or ' +
      'network, so that the robot brakes earlier.',
  ),
};

export const CALIBRATION_PARAMETERS = {
  wheel_separation: DRIVE_PARAMETERS.wheel_separation,
  'calibration.version': fixed(
    whole(
      1,
      1,
      1,
      'The format version of the calibration values. "trundle calibrate" writes it, and you never need to ' +
        'change it.',
    ),
  ),
  'calibration.left_wheel': real(
    1,
    0.5,
    2,
    'The true diameter of the left wheel, divided by the diameter that the base assumes. If the ' +
      'odometry drifts, measure it with "trundle calibrate".',
  ),
  'calibration.right_wheel': real(
    1,
    0.5,
    2,
    'The true diameter of the right wheel, divided by the diameter that the base assumes. If the ' +
      'odometry drifts, measure it with "trundle calibrate".',
  ),
  'calibration.wheelbase': real(
    1,
    0.5,
    2,
    'The true distance between the wheels, divided by the distance that the base assumes. If the ' +
      'odometry misjudges turns, measure it with "trundle calibrate".',
  ),
};

export function wheelScalesOf(values: ValuesOf<typeof CALIBRATION_PARAMETERS>): WheelScales {
  return {
    left: values['calibration.left_wheel'],
    right: values['calibration.right_wheel'],
    wheelbase: values['calibration.wheelbase'],
  };
}

/** A name that ROS accepts. With any other, subscribing would end the node. */
export function isTopicName(name: string): boolean {
  return /^\/?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/.test(name);
}

export function topic(initial: string, description: string): ParameterSpec<string> {
  return {
    ...text(initial, description),
    form: { test: isTopicName, wanted: `the name of a topic, such as ${initial}` },
  };
}

export const ODOMETRY_PARAMETERS = {
  odom_topic: fixed(
    topic(
      'odom',
      'The topic on which the base publishes Odometry messages. Change it if your base uses another name, ' +
        'and give every node the same. With odometry/filtered, your own filter takes the place of the ekf node.',
    ),
  ),
};

/** Each scan is placed by the odometry, so that belongs here too. */
export const LIDAR_PARAMETERS = {
  ...ODOMETRY_PARAMETERS,
  scan_topic: fixed(
    topic(
      'scan',
      'The topic on which the lidar publishes LaserScan messages. Change it if your driver uses another name.',
    ),
  ),
  scan_timing: choice(
    SCAN_TIMINGS,
    'When the beams of a scan were measured. With "turtlebot3" they run backwards in time from the ' +
      'stamp, and with "standard" forwards, as on most other lidars. Use "instant" if all are measured at ' +
      'once.',
  ),
};

/** For the nodes that keep the robot off obstacles. */
export const OBSTACLE_LIDAR_PARAMETERS = {
  obstacle_scan_topics: fixed({
    ...text(
      '',
      'The topics of further lidars, with spaces between them. The robot avoids what they see, and waits if one ' +
        'is silent, but localizes by scan_topic alone. Set it for a second lidar, such as a low one.',
    ),
    form: {
      test: (topics: string) => topicsIn(topics).every(isTopicName) && topicsIn(topics).length < MAX_LIDARS,
      wanted: `up to ${MAX_LIDARS - 1} topic names with spaces between them, such as "low_scan rear_scan"`,
    },
  }),
};

export function topicsIn(list: string): string[] {
  return list.split(' ').filter(Boolean);
}

/** For every node that looks through the lidar: it must know the body, to ignore returns from it. */
export const SENSING_PARAMETERS = { ...BODY_PARAMETERS, ...LIDAR_PARAMETERS };

export const SEED_PARAMETERS = {
  seed: fixed(
    whole(
      1,
      0,
      2 ** 31 - 1,
      "The seed for the node's random numbers. Change it to see how much a result depends on chance.",
    ),
  ),
};

export function limitsOf(values: ValuesOf<typeof DRIVE_PARAMETERS>): RobotLimits {
  const { radius, footprint } = bodyOf(values);
  return {
    radius,
    footprint,
    maxSpeed: values.max_vel_x,
    maxTurnRate: values.max_vel_theta,
    acceleration: values.acc_lim_x,
    turnAcceleration: values.acc_lim_theta,
    wheelSeparation: values.wheel_separation,
    maxWheelSpeed: values.max_wheel_speed,
    lag: values.command_lag,
  };
}
