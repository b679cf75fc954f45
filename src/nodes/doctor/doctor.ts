import { blindSide, type Finding } from '../../navigation/outcome.ts';
import { resolveName, type RosNode } from '../../ros/node.ts';
import { guardViewOf, type NodeHealthMonitor } from '../status/node-health-monitor.ts';
import type { ScanSynchronizer } from '../inputs/scan-synchronizer.ts';
import { checkCommands, checkNamespace, checkQos } from './graph-checks.ts';

/** Clocks further apart than this, in seconds, trouble RViz and other users of tf. */
const MAX_CLOCK_OFFSET = 0.3;
const WATCHED_TOPICS = [
  'imu',
  'cmd_vel',
  'map',
  'initialpose',
  'goal_pose',
  'emergency_stop',
  '/tf_static',
  '/clock',
];

/** Finds what keeps a robot from navigating. Ask it every second or so of the computer's time. */
export class Doctor {
  readonly #node: RosNode;
  readonly #sensors: ScanSynchronizer;
  readonly #health: NodeHealthMonitor;
  #lastUptime = NaN;

  constructor(node: RosNode, sensors: ScanSynchronizer, health: NodeHealthMonitor) {
    this.#node = node;
    this.#sensors = sensors;
    this.#health = health;
  }

  /** Causes come before their effects. */
  examine(): Finding[] {
    const node = this.#node;
    const faults = [
      ...checkNamespace(node, this.#sensors.odomTopic),
      ...this.#checkClocks(),
      ...checkQos(node, [this.#sensors.scanTopic, this.#sensors.odomTopic, ...WATCHED_TOPICS]),
      ...this.#sensors.faults(),
      ...this.#checkTransforms(),
      ...checkCommands(node, this.#health.guard.current !== undefined),
      ...this.#checkLoad(),
      ...this.#checkMotion(),
      // Driving by hand holds navigation, but is nothing to mend.
      ...this.#health.faults(true).filter(({ code }) => code !== 'teleop' && code !== 'localizing'),
      ...([this.#health.guard, this.#health.localPlanner].some(({ current }) => current?.blind_ahead)
        ? [blindSide('ahead')]
        : []),
    ];
    const mayRepeat = (code: string): boolean => code === 'qos_mismatch' || code === 'node_down';
    return faults.filter(
      ({ code }, i) => mayRepeat(code) || faults.findIndex((other) => other.code === code) === i,
    );
  }

  #checkClocks(): Finding[] {
    const node = this.#node;
    const frozen = node.uptime() === this.#lastUptime;
    this.#lastUptime = node.uptime();
    if (frozen) {
      return [
        {
          code: 'no_clock',
          message:
            'use_sim_time is on, but /clock stands still. Start or unpause the simulator, or turn use_sim_time off.',
        },
      ];
    }
    const { odometer } = this.#sensors;
    const offset = odometer.now() - node.now();
    if (Math.abs(offset) <= MAX_CLOCK_OFFSET || odometer.fault()) return [];
    if (node.overrides.use_sim_time !== true && node.publishersOf('/clock').length > 0) {
      return [
        {
          code: 'sim_time_unused',
          message:
            'A simulator publishes /clock, but the stack runs on wall time. Start it with --use-sim-time.',
        },
      ];
    }
    const size =
      Math.abs(offset) < 86_400
        ? `${Math.abs(offset).toFixed(1)} s`
        : `${Math.round(Math.abs(offset) / 86_400)} days`;
    const cause = `The robot's clock is ${size} ${offset > 0 ? 'ahead of' : 'behind'} this computer's`;
    return [
      {
        code: 'clock_offset',
        message: `${cause}. Trundle copes, but RViz may not: synchronize them with chrony.`,
      },
    ];
  }

  /** What the guard has found by comparing commands, wheels, gyro and scans. */
  #checkMotion(): Finding[] {
    const { fault, warning } = guardViewOf(this.#health.guard.current);
    return [fault, warning].filter((finding) => finding !== undefined);
  }

  #checkLoad(): Finding[] {
    const status = this.#health.localPlanner.current;
    if (status?.state !== 'moving' || status.pace > 0.7) return [];
    return [
      {
        code: 'overloaded',
        message:
          'Control runs late, so the robot drives slowly. Free the computer or the network, or try --composed.',
      },
    ];
  }

  #checkTransforms(): Finding[] {
    const { odometer, frames } = this.#sensors;
    if (odometer.fault() || frames.hearsBase) return [];
    const link = `${odometer.odomFrame} → ${odometer.baseFrame}`;
    const message = `Nobody sends the transform ${link} on ${resolveName(this.#node.namespace, 'tf')}, so RViz cannot place the robot. Turn it on in the base's driver.`;
    return [{ code: 'no_odom_transform', message }];
  }
}
