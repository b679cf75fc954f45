import {
  between,
  invert,
  STILL,
  transformPoints,
  type Point,
  type Pose,
  type Velocity,
} from '../../math/pose.ts';
import { MotionMonitor } from '../../perception/motion-monitor.ts';
import { ObstacleMemory, SLIPPED } from '../../perception/obstacle-memory.ts';
import { FULL_SIGHT, type Observation } from '../../perception/perception.ts';
import { distanceToBody } from '../../perception/self-filter.ts';
import { limitVelocity, scaleVelocity, type RobotLimits } from '../limits.ts';
import { strictestZone, type CollisionZone } from './collision-zones.ts';
import { speedWithinSight } from './sight.ts';
import { safeVelocity } from './safe-velocity.ts';
import { REACTION, stoppableSpeed, stoppingDistance } from './stopping.ts';

/** Until its motion has been seen to agree with its commands, the robot allows this many seconds for finding that it does not. */
const NOTICING = 1;
/** That slows it to no less than this, in m/s, unless a fault has been found. */
const CREEP = 0.04;
const LAST_ROOM = 0.04;
/** A stalled robot may push the same way again once it has not been asked to for this many seconds. */
const RELEASE = 0.5;
/** It may back off unseeing within this many seconds: that is where it has just come from. */
const RETREAT = 5;
const RETREAT_SPEED = 0.08;
/** A zone that leaves less than this share of a command leaves too little to turn a wheel. */
const LEAST_SHARE = 0.05;

export interface Ruling {
  readonly velocity: Velocity;
  readonly state: 'driving' | 'obstacle' | 'blind' | 'held' | 'stop_zone';
  /** The name of the collision zone that slows or stops the robot, if one does. */
  readonly zone?: string;
}

/** The last word on every command. Times are on the robot's clock. */
export class Guard {
  readonly monitor: MotionMonitor;
  readonly memory = new ObstacleMemory({ range: 0, lifetime: 20, rolling: true });
  zones: readonly CollisionZone[] = [];
  /** Each lidar's last scan, by its number. */
  readonly #latest = new Map<number, Observation>();
  readonly #limits: () => RobotLimits;
  #sight = FULL_SIGHT;
  #lidarInBase: Point = { x: 0, y: 0 };
  /** What was last asked for, if an obstacle refused it. */
  #refused = STILL;
  #stall: { velocity: Velocity; at: number; askedAt: number; hasLetGo?: boolean } | undefined;

  constructor(limits: () => RobotLimits) {
    this.#limits = limits;
    this.monitor = new MotionMonitor(
      limits,
      (velocity, time) => (this.#stall = { velocity, at: time, askedAt: time }),
    );
  }

  get isBlindAhead(): boolean {
    return speedWithinSight(this.#sight, this.#lidarInBase, 1, this.#limits()) === 0;
  }

  /** `uptime` never goes back. */
  observe(observation: Observation, uptime: number): void {
    const limits = this.#limits();
    const range =
      limits.radius + 0.3 + stoppingDistance(limits.maxSpeed, limits.acceleration, limits.lag + REACTION + 1);
    this.memory.options = { ...this.memory.options, range };
    this.memory.observe(observation, limits, uptime);
    this.#latest.set(observation.lidar ?? 0, observation);
    if (observation.lidar) return;
    this.monitor.noteScan(observation);
    this.#sight = observation.sight;
    this.#lidarInBase = observation.sweep.lidarInBase;
  }

  /** `age` is that of the odometry, in seconds. */
  rule(wanted: Velocity, odomFromBase: Pose, measured: Velocity, time: number, age: number): Ruling {
    const limits = this.#limits();
    const wasBlocked = wanted.v * this.#refused.v + wanted.w * this.#refused.w * limits.radius ** 2 > 0;
    this.#refused = STILL;
    if (wanted.v === 0 && wanted.w === 0) return { velocity: STILL, state: 'driving' };
    if (this.#pushesOn(wanted, time) || this.monitor.isHolding(time))
      return { velocity: STILL, state: 'held' };
    const stall = this.#stall;
    if (stall && !stall.hasLetGo) this.memory.forgetNear(limits, odomFromBase, SLIPPED);
    if (stall) stall.hasLetGo = true;
    const obstacles = transformPoints(invert(odomFromBase), this.memory.points);
    const asked = limitVelocity(wanted, limits);
    const { zone, share = 1 } = this.#strictestZone(asked, odomFromBase, limits) ?? {};
    // An approach zone only objects to this direction, as an obstacle does. The others are waited out.
    if (zone && share < LEAST_SHARE)
      return {
        velocity: STILL,
        state: zone.action === 'approach' ? 'obstacle' : 'stop_zone',
        zone: zone.name,
      };
    const velocity = scaleVelocity(asked, share);
    const isRetreat = stall && Math.abs(time - stall.at) < RETREAT && stall.velocity.v * velocity.v < 0;
    const inSight = speedWithinSight(this.#sight, this.#lidarInBase, velocity.v, limits);
    const seeing = Math.max(inSight, isRetreat ? RETREAT_SPEED : 0);
    const speed = Math.min(seeing, this.#speedUnproven(obstacles, limits));
    if (speed === 0 && velocity.v !== 0) return { velocity: STILL, state: seeing === 0 ? 'blind' : 'held' };
    const slowed = scaleVelocity(velocity, speed < Math.abs(velocity.v) ? speed / Math.abs(velocity.v) : 1);
    const safe = safeVelocity(slowed, measured, obstacles, limits, age, wasBlocked);
    if (safe.blocked) this.#refused = wanted;
    return { velocity: safe.velocity, state: safe.blocked ? 'obstacle' : 'driving', zone: zone?.name };
  }

  #strictestZone(command: Velocity, odomFromBase: Pose, body: RobotLimits): ReturnType<typeof strictestZone> {
    if (this.zones.length === 0) return undefined;
    const returns = [...this.#latest.values()].flatMap((scan) =>
      transformPoints(between(odomFromBase, scan.odomFromBase), scan.sweep.points),
    );
    return strictestZone(this.zones, command, returns, body);
  }

  #pushesOn({ v, w }: Velocity, time: number): boolean {
    const stall = this.#stall;
    if (!stall || Math.abs(time - stall.askedAt) > RELEASE) return false;
    const isSameWay = stall.velocity.v === 0 ? w * stall.velocity.w > 0 : v * stall.velocity.v > 0;
    if (isSameWay) stall.askedAt = time;
    return isSameWay;
  }

  /** A robot that may be wired or mounted wrongly can go any way, so it needs room all round. */
  #speedUnproven(obstacles: readonly Point[], limits: RobotLimits): number {
    const { trust } = this.monitor;
    if (trust === 'proven') return Infinity;
    const room = obstacles.reduce(
      (least, { x, y }) => Math.min(least, distanceToBody(limits, x, y)),
      Infinity,
    );
    if (trust === 'misdirected' && room < 2 * LAST_ROOM) return 0;
    return Math.max(CREEP, stoppableSpeed(room - LAST_ROOM, limits.acceleration, NOTICING));
  }
}
