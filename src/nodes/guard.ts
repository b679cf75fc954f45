import { uprightnessOf } from '../perception/gyro.ts';
import { MAX_ZONES, parseZones } from '../control/safety/collision-zones.ts';
import { Guard } from '../control/safety/guard.ts';
import { AssistedDriver } from '../control/safety/assisted-driver.ts';
import { MOTION_COMMAND } from '../messages/commands.ts';
import { subscribeToRecords } from '../ros/records.ts';
import { STILL, type Velocity } from '../math/pose.ts';
import { toHeader, toSeconds } from '../messages/convert.ts';
import { Bool, Imu } from '../messages/standard.ts';
import { BEST_EFFORT, LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, text } from '../ros/parameters.ts';
import { GUARD_STATUS, TOPICS } from '../messages/channels.ts';
import type { Fault } from '../navigation/outcome.ts';
import { startReporting, whileTimeStands } from '../ros/status.ts';
import {
  DRIVE_PARAMETERS,
  LIDAR_PARAMETERS,
  limitsOf,
  OBSTACLE_LIDAR_PARAMETERS,
} from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { COMMAND_TYPE_PARAMETERS, commandPublisher, subscribeToCommands } from './outputs/velocity-topics.ts';

export const parameters = {
  ...DRIVE_PARAMETERS,
  ...LIDAR_PARAMETERS,
  ...OBSTACLE_LIDAR_PARAMETERS,
  ...COMMAND_TYPE_PARAMETERS,
  collision_zones: {
    ...text(
      '',
      "Zones round the robot in which obstacles stop or slow it, as a JSON list. A Nav2 file's collision " +
        'monitor sets it. The page on safety describes the format.',
    ),
    form: {
      test: (value: string) => parseZones(value) !== undefined,
      wanted: `text that holds up to ${MAX_ZONES} zones, such as '[{"name": "near", "action": "stop", "radius": 0.3}]'`,
    },
  },
};

const PERIOD = 0.05;
/** Seconds for which a command holds. */
const COMMAND_LIFETIME = 0.25;
/** Navigation stays overridden for this many seconds after the last manual command. */
const TELEOP_HOLD = 1;

const EMERGENCY_STOP: Fault = {
  code: 'emergency_stop',
  message: 'The emergency stop is engaged. Release it with "trundle stop --release".',
};
const TELEOP: Fault = {
  code: 'teleop',
  message: 'Someone is driving by hand. Navigation goes on when they stop.',
};

const REFUSALS: Partial<Record<string, string>> = {
  obstacle: 'An obstacle is within stopping distance.',
  stop_zone: 'Something is in a stop zone.',
  blind: 'The lidar sees nothing in the direction asked for.',
};

/** The only node that drives the base. It passes on a command only while that is fresh and safe. */
export function start(node: RosNode): void {
  const declared = declareParameters(node, parameters);
  const { values } = declared;
  const command = commandPublisher(node, values);
  const guard = new Guard(() => limitsOf(values));
  const { monitor } = guard;
  const readZones = (): unknown => (guard.zones = parseZones(values.collision_zones) ?? []);
  declared.onChange(readZones);
  readZones();
  // A refused value falls back to its default, which for these would be to protect nobody.
  const refused = (['collision_zones', 'obstacle_scan_topics'] as const).find(
    (name) => (node.overrides[name] ?? '') !== values[name],
  );
  const refusal: Fault | undefined = refused && {
    code: 'stop_zone',
    message: `The guard cannot use the value of ${refused}, so it lets nothing move. Correct it, and start again.`,
  };
  const sensors = new ScanSynchronizer(node, values, (observation) => {
    guard.observe(observation, node.uptime());
    react();
    if (sent !== STILL && guard.zones.length > 0) decide();
  });
  const { odometer } = sensors;
  const wishes = { nav: { velocity: STILL, at: -Infinity }, teleop: { velocity: STILL, at: -Infinity } };
  const driver = new AssistedDriver();
  let emergencyStop: 'unset' | 'engaged' | 'released' = 'unset';
  let state = 'idle';
  let zone: string | undefined;
  let commandedAt = -Infinity;
  let sent = STILL;
  let reportedFaults = 0;

  const isTeleoperated = (): boolean => node.uptime() - wishes.teleop.at < TELEOP_HOLD;
  const fault = (): Fault | undefined =>
    emergencyStop === 'engaged' ? EMERGENCY_STOP : (refusal ?? sensors.fault());
  const send = (velocity: Velocity): void => {
    if (!odometer.trail.isEmpty) monitor.noteCommand(odometer.now(), velocity);
    command((sent = velocity), toHeader(odometer.now(), odometer.baseFrame));
  };
  const decide = (): void => {
    const wish = isTeleoperated() ? wishes.teleop : wishes.nav;
    [state, zone] = ['idle', undefined];
    if (fault() || node.uptime() - wish.at > COMMAND_LIFETIME) return send(STILL);
    if (driver.wantsStop(node.uptime())) return send(STILL);
    const [{ trail, age }, now] = [odometer, odometer.now()];
    const ruling = guard.rule(wish.velocity, trail.at(now), trail.velocity, now, age);
    ({ state, zone } = ruling);
    send(ruling.velocity);
  };
  /** What a sensor has just shown does not wait for the next command. */
  const react = (): void => {
    const isNews = monitor.faults !== reportedFaults;
    if (sent !== STILL && (isNews || monitor.isHolding(odometer.now()) || fault())) decide();
    if (isNews) report();
    reportedFaults = monitor.faults;
  };
  const report = startReporting(node, GUARD_STATUS, () => {
    const hold = fault() ?? (isTeleoperated() ? TELEOP : undefined);
    const { warning } = monitor;
    return {
      ready: !hold,
      state: hold?.code ?? state,
      message: hold?.message ?? (state === 'held' ? monitor.fault?.message : REFUSALS[state]),
      emergency_stop: emergencyStop,
      use_sim_time: node.overrides.use_sim_time === true,
      scan_topic: values.scan_topic,
      odom_topic: values.odom_topic,
      zone,
      blind_ahead: guard.isBlindAhead,
      faults: monitor.faults,
      fault: monitor.fault?.code,
      fault_message: monitor.fault?.message,
      may_be_held: monitor.fault?.mayBeHeld,
      fault_v: monitor.faultedAt.v,
      fault_w: monitor.faultedAt.w,
      warning: warning?.code,
      warning_message: warning?.message,
      assisted_v: driver.wish(node.uptime()).v,
      assisted_w: driver.wish(node.uptime()).w,
    };
  });
  const setEmergencyStop = (engaged: boolean): void => {
    if (engaged !== (emergencyStop === 'engaged'))
      node.log.warn(engaged ? EMERGENCY_STOP.message : 'The emergency stop is released.');
    if (!engaged) monitor.forgive();
    emergencyStop = engaged ? 'engaged' : 'released';
    decide();
    report();
  };
  const take = (source: keyof typeof wishes, velocity: Velocity, age: number): void => {
    wishes[source] = {
      velocity: Number.isFinite(velocity.v + velocity.w) ? velocity : STILL,
      at: node.uptime() - age,
    };
    commandedAt = node.uptime();
    decide();
  };

  subscribeToCommands(node, 'cmd_vel_nav', true, (velocity, stamp) =>
    take('nav', velocity, stamp ? Math.max(0, odometer.now() - stamp) : 0),
  );
  // A teleop program stamps by its own computer's clock, if at all.
  subscribeToCommands(node, 'cmd_vel_teleop', false, (velocity) => {
    const direct = driver.take(velocity, node.uptime());
    if (direct) take('teleop', direct, 0);
  });
  subscribeToRecords(node, MOTION_COMMAND, BEST_EFFORT, ({ motion }) =>
    driver.noteOrder(motion === 'assist', node.uptime()),
  );
  node.subscribe(Bool, 'emergency_stop', RELIABLE, ({ data }) => setEmergencyStop(data));
  node.subscribe(
    Bool,
    TOPICS.rememberedStop,
    LATCHED,
    ({ data }) => data && emergencyStop === 'unset' && setEmergencyStop(true),
  );
  node.subscribe(Imu, 'imu', BEST_EFFORT, ({ header, angular_velocity, angular_velocity_covariance }) => {
    const upright = uprightnessOf(sensors.frames.mountOf(header.frame_id));
    if (angular_velocity_covariance[0] >= 0)
      monitor.noteGyro(toSeconds(header.stamp), angular_velocity.z / upright);
  });
  odometer.onUpdate(() => {
    const { latestTime, latest, velocity } = odometer.trail;
    monitor.noteOdometry(latestTime, latest.yaw, velocity);
    react();
  });
  odometer.onReset((reset) => {
    monitor.restart();
    guard.memory.followReset(reset);
  });
  // While commands flow, each is decided on as it comes.
  node.every(PERIOD, () => node.uptime() - commandedAt > 1.2 * PERIOD && decide());

  whileTimeStands(node, () => send(STILL));
  node.onShutdown(() => send(STILL));
  send(STILL);
}
