import { REACTION, safeVelocity } from '../control/safe-velocity.ts';
import { stoppingDistance } from '../control/stopping.ts';
import { ObstacleMemory } from '../perception/obstacle-memory.ts';
import { invert, STILL, transformPoints, type Velocity } from '../math/pose.ts';
import { toHeader } from '../messages/convert.ts';
import { Bool } from '../messages/standard.ts';
import { LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters } from '../ros/parameters.ts';
import { GUARD_STATUS, TOPICS } from './shared/channels.ts';
import type { Fault } from './shared/odometer.ts';
import { startReporting, whileTimeStands } from './shared/report.ts';
import { DRIVE_PARAMETERS, LIDAR_PARAMETERS, limitsOf } from './shared/robot-parameters.ts';
import { Senses } from './shared/senses.ts';
import { COMMAND_TYPE_PARAMETERS, commandPublisher, subscribeToCommands } from './shared/velocity-topics.ts';

export const parameters = { ...DRIVE_PARAMETERS, ...LIDAR_PARAMETERS, ...COMMAND_TYPE_PARAMETERS };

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

/** The only node that drives the base. It passes on a command only while that is fresh and safe. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const command = commandPublisher(node, values);
  const memory = new ObstacleMemory({ range: 0, lifetime: 20, rolling: true });
  const senses = new Senses(node, values, ({ sweep, odomFromBase }) => {
    const { radius, maxSpeed, acceleration, lag } = limitsOf(values);
    memory.options = {
      ...memory.options,
      range: radius + 0.3 + stoppingDistance(maxSpeed, acceleration, lag + REACTION + 1),
    };
    memory.update(sweep, odomFromBase, node.uptime());
  });
  const { odometer } = senses;
  const wishes = { nav: { velocity: STILL, at: -Infinity }, teleop: { velocity: STILL, at: -Infinity } };
  let emergencyStop: 'unset' | 'engaged' | 'released' = 'unset';
  let state = 'idle';
  let commandedAt = -Infinity;

  const isTeleoperated = (): boolean => node.uptime() - wishes.teleop.at < TELEOP_HOLD;
  const fault = (): Fault | undefined => (emergencyStop === 'engaged' ? EMERGENCY_STOP : senses.fault());
  const send = (velocity: Velocity): void => command(velocity, toHeader(odometer.now(), odometer.baseFrame));
  const decide = (): void => {
    const wish = isTeleoperated() ? wishes.teleop : wishes.nav;
    state = 'idle';
    if (fault() || node.uptime() - wish.at > COMMAND_LIFETIME) return send(STILL);
    const obstacles = transformPoints(invert(odometer.trail.at(odometer.now())), memory.points);
    const { velocity, blocked } = safeVelocity(
      wish.velocity,
      odometer.trail.velocity,
      obstacles,
      limitsOf(values),
      odometer.age,
    );
    state = blocked ? 'obstacle' : 'driving';
    send(velocity);
  };
  const report = startReporting(node, GUARD_STATUS, () => {
    const hold = fault() ?? (isTeleoperated() ? TELEOP : undefined);
    const message = hold?.message ?? (state === 'obstacle' ? 'An obstacle is within stopping distance.' : '');
    return {
      ready: !hold,
      state: hold?.code ?? state,
      message,
      emergency_stop: emergencyStop,
      use_sim_time: node.overrides.use_sim_time === true,
      scan_topic: values.scan_topic,
    };
  });
  const setEmergencyStop = (engaged: boolean): void => {
    if (engaged !== (emergencyStop === 'engaged'))
      node.log.warn(engaged ? EMERGENCY_STOP.message : 'The emergency stop is released.');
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
  subscribeToCommands(node, 'cmd_vel_teleop', false, (velocity) => take('teleop', velocity, 0));
  node.subscribe(Bool, 'emergency_stop', RELIABLE, ({ data }) => setEmergencyStop(data));
  node.subscribe(
    Bool,
    TOPICS.rememberedStop,
    LATCHED,
    ({ data }) => data && emergencyStop === 'unset' && setEmergencyStop(true),
  );
  odometer.onReset(({ pose }) => pose && memory.clear());
  // While commands flow, each is decided on as it comes.
  node.every(PERIOD, () => node.uptime() - commandedAt > 1.2 * PERIOD && decide());

  whileTimeStands(node, () => send(STILL));
  node.onShutdown(() => send(STILL));
  send(STILL);
}
