import { IDENTITY } from '../../math/pose.ts';
import { MAP_FRAME, toHeader, toOdometry, toQuaternion, toTransform } from '../../messages/convert.ts';
import { toLaserScan } from '../../messages/laser-scan.ts';
import { BatteryState, Imu, JointState, LaserScan, Odometry, TFMessage } from '../../messages/standard.ts';
import { BEST_EFFORT, LATCHED, RELIABLE, type Publisher, type RosNode } from '../../ros/node.ts';
import type { SimulatedRobot } from '../../sim/robot.ts';
import { startReporting } from '../../ros/status.ts';

export const SIMULATOR_STATUS = { topic: 'simulator/status', blank: { contacts: 0 } };

/** Above the floor, in metres. */
export const BASE_LINK_HEIGHT = 0.01;
const LOW_LIDAR_HEIGHT = 0.04;
const WHEEL_RADIUS = 0.033;
const NO_COVARIANCE = new Float64Array(9);

/** A simulated robot's messages, as turtlebot3_node, the lidar's driver and robot_state_publisher send them. */
export class Bringup {
  readonly #robot: SimulatedRobot;
  readonly #prefix: string;
  readonly #odometry: Publisher<Odometry>;
  readonly #truth: Publisher<Odometry>;
  readonly #imu: Publisher<Imu>;
  readonly #joints: Publisher<JointState>;
  readonly #battery: Publisher<BatteryState>;
  readonly #scans: Publisher<LaserScan>;
  readonly #tf: Publisher<TFMessage>;
  #reportedAt = 0;
  #wheelAngles = [0, 0];

  constructor(
    node: RosNode,
    robot: SimulatedRobot,
    lidarHeight: number,
    prefixFrames: boolean,
    topics: { readonly odom: string; readonly scan: string },
  ) {
    this.#robot = robot;
    this.#prefix = node.namespace === '/' || !prefixFrames ? '' : `${node.namespace.slice(1)}/`;
    const tf = prefixFrames ? '/tf' : 'tf';
    this.#odometry = node.publisher(Odometry, topics.odom, RELIABLE);
    this.#truth = node.publisher(Odometry, 'simulator/truth', RELIABLE);
    this.#imu = node.publisher(Imu, 'imu', RELIABLE);
    this.#joints = node.publisher(JointState, 'joint_states', RELIABLE);
    this.#battery = node.publisher(BatteryState, 'battery_state', RELIABLE);
    this.#scans = node.publisher(LaserScan, topics.scan, BEST_EFFORT);
    this.#tf = node.publisher(TFMessage, tf, { ...RELIABLE, depth: 100 });
    startReporting(node, SIMULATOR_STATUS, () => ({ contacts: robot.base.contacts }));

    const { mounting } = robot.setup;
    const link = toHeader(node.now(), this.#frame('base_link'));
    const lidar = toTransform(link, this.#frame('base_scan'), mounting, lidarHeight);
    // Upside down is a half turn about x, after the yaw.
    const { z, w } = lidar.transform.rotation;
    const rotation = mounting.upsideDown ? { x: w, y: z, z: 0, w: 0 } : lidar.transform.rotation;
    node.publisher(TFMessage, `${tf}_static`, LATCHED).publish({
      transforms: [
        toTransform(
          toHeader(node.now(), this.#frame('base_footprint')),
          link.frame_id,
          IDENTITY,
          BASE_LINK_HEIGHT,
        ),
        toTransform(link, this.#frame('imu_link'), IDENTITY, 0.068),
        { ...lidar, transform: { ...lidar.transform, rotation } },
      ],
    });
  }

  publishBase(stamp: number): void {
    const { base, odometry, time } = this.#robot;
    if (time === this.#reportedAt) return;
    const velocity = odometry.report(time - this.#reportedAt);
    this.#reportedAt = time;
    const header = toHeader(stamp, this.#frame('odom'));
    const child_frame_id = this.#frame('base_footprint');
    this.#imu.publish({
      header: { ...header, frame_id: this.#frame('imu_link') },
      orientation: toQuaternion(odometry.imuYaw),
      angular_velocity: { x: 0, y: 0, z: odometry.gyro() },
      angular_velocity_covariance: NO_COVARIANCE,
      linear_acceleration: { x: 0, y: 0, z: 9.81 },
    });
    this.#odometry.publish(toOdometry(header, child_frame_id, odometry.pose, velocity));
    this.#truth.publish(toOdometry(toHeader(stamp, MAP_FRAME), child_frame_id, base.pose, base.velocity));
    this.#tf.publish({ transforms: [toTransform(header, child_frame_id, odometry.pose)] });
    // The real base gives positions a cycle late, velocities in m/s, and the charge in percent.
    this.#joints.publish({
      header: { ...header, frame_id: this.#frame('base_link') },
      name: ['wheel_left_joint', 'wheel_right_joint'],
      position: this.#wheelAngles,
      velocity: [...base.wheelSpeeds],
    });
    this.#wheelAngles = base.wheelTravel.map((metres) => metres / WHEEL_RADIUS);
    this.#battery.publish({
      header: { ...header, frame_id: '' },
      voltage: 12.3,
      percentage: 100,
      present: true,
    });
  }

  publishScan(stamp: number): void {
    this.#scans.publish(this.#toScan(stamp, this.#robot.scan()));
  }

  /** Gives a function that publishes the scan of a lidar straight below the main one. It shares that one's frame. */
  lowLidar(node: RosNode, topic: string): (stamp: number) => void {
    const publisher = node.publisher(LaserScan, topic, BEST_EFFORT);
    return (stamp) => publisher.publish(this.#toScan(stamp, this.#robot.scanAt(LOW_LIDAR_HEIGHT)));
  }

  #toScan(stamp: number, scan: ReturnType<SimulatedRobot['scan']>): LaserScan {
    const { lidar } = this.#robot.setup;
    const header = toHeader(stamp, lidar.prefixesFrame ? this.#frame('base_scan') : 'base_scan');
    return toLaserScan(header, scan, lidar.sweeps ? lidar.period : 0);
  }

  #frame(name: string): string {
    return this.#prefix + name;
  }
}
