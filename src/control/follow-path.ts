import { Polyline } from '../math/polyline.ts';
import {
  between,
  clamp,
  compose,
  distance,
  invert,
  transformPoint,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
  type Velocity,
} from '../math/pose.ts';
import { chooseVelocity, COMFORT, DRIVING_MARGIN, HORIZON } from './dwa.ts';
import { centreGuide } from './guide.ts';
import type { RobotLimits } from './limits.ts';
import { MANOEUVRE_SECONDS } from './manoeuvres.ts';
import {
  approach,
  brake,
  isAtRest,
  turnBy,
  TURN_PRECISION,
  type Motion,
  type MotionStep,
  type Situation,
} from './motion.ts';

export interface FollowOptions {
  /** How near the goal counts as there, in metres and radians. The robot aims for much better. */
  readonly goalTolerance: number;
  readonly yawTolerance: number;
  readonly speedSamples: number;
  readonly turnSamples: number;
}

/** The robot turns in place when the way lies further to one side than the first angle, until within the second. */
const TURN_FROM = 0.9;
const TURN_UNTIL = 0.5;
/** It stops when the goal is this near, in metres. */
const ARRIVAL = 0.01;
/** The speed of the last centimetres, in m/s: above the motors' dead band. */
const CRAWL = 0.03;
/** The last stretch is driven at the speed that would cover it in this many seconds. */
const CLOSING_TIME = 0.5;
/** It stops this far before a blocked stretch, in metres, which leaves room to go round. */
const BLOCKED_STANDOFF = 0.15;
const GUIDE_SPACING = 0.05;

/** How far ahead the robot looks, in metres. */
export function lookahead(limits: RobotLimits): number {
  return 0.5 + limits.maxSpeed * HORIZON + limits.maxSpeed ** 2 / (2 * limits.acceleration);
}

/** Drives along a map-frame path by DWA, stops at its end, and turns to the last pose's heading. */
export class FollowPath implements Motion {
  readonly #options: FollowOptions;
  #path!: Polyline;
  #goal!: Pose;
  #station = 0;
  #phase: 'drive' | 'face' | 'turn' | 'settle' = 'drive';

  constructor(path: readonly Pose[], options: FollowOptions) {
    this.#options = options;
    this.setPath(path);
  }

  /** Swaps in a new way to the goal without interrupting the motion. */
  setPath(path: readonly Pose[]): void {
    this.#path = new Polyline(path);
    this.#goal = path[path.length - 1];
    this.#station = NaN;
  }

  step(situation: Situation): MotionStep {
    const inMap = transformPoint(invert(situation.odomFromMap), situation.pose);
    this.#station = Number.isNaN(this.#station)
      ? this.#joinStation(inMap)
      : this.#path.project(inMap, this.#station, this.#station + 0.3 + situation.limits.maxSpeed);
    const goal = compose(situation.odomFromMap, this.#goal);
    const remaining = Math.max(this.#path.length - this.#station, distance(situation.pose, goal));
    return { remaining, ...(this.#finish(situation, goal, remaining) ?? this.#drive(situation, remaining)) };
  }

  /** The nearest place on the path; but a path that comes back on itself is begun at its beginning. */
  #joinStation(inMap: Point): number {
    const early = this.#path.project(inMap, 0, 1);
    return distance(inMap, this.#path.at(early)) < 0.5 ? early : this.#path.project(inMap);
  }

  /** Stopping and turning at the goal. Undefined while there is still driving to do. */
  #finish(situation: Situation, goal: Pose, remaining: number): Omit<MotionStep, 'remaining'> | undefined {
    const { goalTolerance, yawTolerance } = this.#options;
    const offset = between(situation.pose, goal);
    const alongside = offset.x < ARRIVAL / 2 && remaining < 0.6 * goalTolerance;
    if ((this.#phase === 'drive' || this.#phase === 'face') && (remaining < ARRIVAL || alongside))
      this.#phase = 'turn';
    if (this.#phase === 'turn' && Math.abs(offset.yaw) < Math.min(TURN_PRECISION, yawTolerance))
      this.#phase = 'settle';
    if (this.#phase === 'turn') return moving(turnBy(offset.yaw, situation));
    if (this.#phase !== 'settle') return undefined;
    if (!isAtRest(situation)) return moving(brake(situation));

    if (distance(situation.measuredPose, goal) > goalTolerance) this.#phase = 'drive';
    else if (Math.abs(wrapAngle(goal.yaw - situation.measuredPose.yaw)) > yawTolerance) this.#phase = 'turn';
    return { ...moving(brake(situation)), state: this.#phase === 'settle' ? 'done' : 'moving' };
  }

  #drive(situation: Situation, remaining: number): Omit<MotionStep, 'remaining'> {
    const { pose, limits, obstacles } = situation;
    const end = Math.min(this.#path.length, this.#station + lookahead(limits));
    const ahead = transformPoints(
      situation.odomFromMap,
      this.#path.resample(GUIDE_SPACING, this.#station, end),
    );
    const points = centreGuide(ahead, this.#path.length - end, obstacles, limits.radius + COMFORT);
    const guide = new Polyline(points);
    const rooms = points.map(({ x, y }) => obstacles.distanceAt(x, y) - limits.radius);

    const least =
      Math.min(DRIVING_MARGIN, obstacles.distanceAt(pose.x, pose.y) - limits.radius, rooms[0]) - 0.005;
    const blockedAt = guide.stations[rooms.findIndex((room) => room < least)] ?? Infinity;
    const open = blockedAt - BLOCKED_STANDOFF;
    if (open < ARRIVAL) return this.#blocked(situation, remaining);

    const tightest = Math.min(...rooms.filter((_, i) => guide.stations[i] <= limits.maxSpeed * HORIZON));
    const cruise = Math.min(
      limits.maxSpeed * clamp(0.3 + (1.2 * tightest) / COMFORT, 0.4, 1),
      Math.max(CRAWL, Math.min(remaining, open) / CLOSING_TIME),
    );
    const aim = between(pose, { ...guide.at(Math.max(0.15, cruise * HORIZON)), yaw: 0 });
    const side = Math.atan2(aim.y, aim.x);
    // In a tight spot or near the goal there is no room to curve round, so the robot lines up first.
    const cramped = tightest < COMFORT / 2 || remaining < 0.25;
    const limit = (this.#phase === 'face' ? TURN_UNTIL : TURN_FROM) * (cramped ? 0.6 : 1);
    this.#phase = Math.abs(side) > limit ? 'face' : 'drive';
    if (this.#phase === 'face') return moving(turnBy(side, situation));

    const { speedSamples, turnSamples } = this.#options;
    const choice = chooseVelocity({
      ...situation,
      guide: reaching(guide, pose, remaining, cruise),
      cruise,
      speedSamples,
      turnSamples,
    });
    if (!choice) return moving(brake(situation));
    if (choice.velocity.v > 0.005) return { state: 'moving', ...choice };
    if (Math.abs(side) > 2 * TURN_PRECISION) return moving(turnBy(side, situation));
    return this.#blocked(situation, remaining);
  }

  /** Something in the way of the last centimetres is no failure, if the robot is within tolerance. */
  #blocked(situation: Situation, remaining: number): Omit<MotionStep, 'remaining'> {
    if (remaining >= 0.8 * this.#options.goalTolerance)
      return { ...moving(brake(situation)), state: 'blocked' };
    this.#phase = 'turn';
    return moving(approach({ v: 0, w: 0 }, situation));
  }
}

/** Near the goal, a line from the robot through it: arcs are then judged by their aim, not by where they end. */
function reaching(guide: Polyline, pose: Pose, remaining: number, cruise: number): Polyline {
  const span = cruise * HORIZON;
  if (remaining >= span) return guide;
  const goal = guide.at(Infinity);
  const stretch = span / distance(pose, goal);
  return new Polyline([
    pose,
    { x: pose.x + (goal.x - pose.x) * stretch, y: pose.y + (goal.y - pose.y) * stretch },
  ]);
}

function moving(velocity: Velocity): Omit<MotionStep, 'remaining'> {
  return { state: 'moving', velocity, seconds: MANOEUVRE_SECONDS };
}
