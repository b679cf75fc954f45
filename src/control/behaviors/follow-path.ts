import { Polyline } from '../../math/polyline.ts';
import {
  bearing,
  between,
  compose,
  distance,
  invert,
  transformPoint,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
} from '../../math/pose.ts';
import type { Controller } from '../controllers/controller.ts';
import { HORIZON, type RobotLimits } from '../limits.ts';
import { tightestAhead } from '../regulation/path-shape.ts';
import { COMFORT } from '../safety/collision-checker.ts';
import { centreReferencePath } from './reference-path.ts';
import {
  act,
  approach,
  brake,
  isAtRest,
  standFor,
  turnInPlace,
  TURN_PRECISION,
  type Action,
  type Motion,
  type MotionStep,
  type Situation,
} from './motion.ts';

export interface FollowOptions {
  /** How near the goal counts as there, in metres and radians. The robot aims for much better. */
  readonly goalTolerance: number;
  readonly yawTolerance: number;
  readonly controller: Controller;
  /** Seconds that DWA follows each candidate. */
  readonly horizon: number;
  readonly speedSamples: number;
  readonly turnSamples: number;
}

/** The robot turns in place when the way lies further to one side than the first angle, until within the second. */
const TURN_FROM = 0.9;
const TURN_UNTIL = 0.5;
/** It stops when the goal is this near, in metres. */
const ARRIVAL = 0.01;
/** The pose is itself a little off, so the robot makes up to so many corrections to be within this share of the tolerance in metres. */
const [CORRECTIONS, NEAR_ENOUGH] = [2, 0.6];
/** It stands for this many seconds before it says that it is there, so that a scan has borne its pose out. */
const CONFIRMING = 0.3;
/** It stops this far before a blocked stretch, in metres, which leaves room to go round. */
const BLOCKED_STANDOFF = 0.15;
const REFERENCE_SPACING = 0.05;
/** One arc cannot follow a winding path for more than about this many metres, so a fast robot's horizon is shorter. */
const LONGEST_ARC = 0.8;
const SHORTEST_HORIZON = 0.6;

function horizonAt(speed: number, horizon: number): number {
  return Math.min(horizon, Math.max(SHORTEST_HORIZON, LONGEST_ARC / speed));
}

/** How far ahead the robot looks, in metres. */
export function lookahead(limits: RobotLimits, horizon = HORIZON): number {
  return (
    0.5 +
    limits.maxSpeed * horizonAt(limits.maxSpeed, horizon) +
    limits.maxSpeed ** 2 / (2 * limits.acceleration)
  );
}

/** Drives along a map-frame path, stops at its end, and turns to the last pose's heading. */
export class FollowPath implements Motion {
  readonly #options: FollowOptions;
  #path!: Polyline;
  #goal!: Pose;
  #station = 0;
  #restedFor = 0;
  #corrections = 0;
  #hasSetOff = false;
  #phase: 'drive' | 'face' | 'turn' | 'settle' = 'drive';

  constructor(path: readonly Pose[], options: FollowOptions) {
    this.#options = options;
    this.setPath(path);
  }

  /** Swaps in a new way to the goal without interrupting the motion. */
  setPath(path: readonly Pose[]): void {
    const goal = path[path.length - 1];
    const isNewGoal = this.#goal !== undefined && distance(goal, this.#goal) > this.#options.goalTolerance;
    if (isNewGoal && this.#phase !== 'face') this.#phase = 'drive';
    this.#path = new Polyline(path);
    this.#goal = goal;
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
  #finish(situation: Situation, goal: Pose, remaining: number): Action | undefined {
    const { goalTolerance, yawTolerance } = this.#options;
    const offset = between(situation.pose, goal);
    // It does not set off for a goal that is all but where it stands, as one that is sent again and again is.
    const alongside = (offset.x < ARRIVAL / 2 || !this.#hasSetOff) && remaining < NEAR_ENOUGH * goalTolerance;
    this.#hasSetOff = true;
    if ((this.#phase === 'drive' || this.#phase === 'face') && (remaining < ARRIVAL || alongside))
      this.#phase = 'turn';
    if (this.#phase === 'turn' && Math.abs(offset.yaw) < Math.min(TURN_PRECISION, yawTolerance))
      this.#phase = 'settle';
    if (this.#phase === 'turn') return turning(offset.yaw, situation) ?? act(brake(situation), 'blocked');
    if (this.#phase !== 'settle') return undefined;
    this.#restedFor = isAtRest(situation) ? this.#restedFor + situation.period : 0;
    if (this.#restedFor < CONFIRMING) return act(brake(situation));

    const share = this.#corrections++ < CORRECTIONS ? NEAR_ENOUGH : 1;
    if (distance(situation.measuredPose, goal) > share * goalTolerance) this.#phase = 'drive';
    else if (Math.abs(wrapAngle(goal.yaw - situation.measuredPose.yaw)) > yawTolerance) this.#phase = 'turn';
    return act(brake(situation), this.#phase === 'settle' ? 'done' : 'moving');
  }

  #drive(situation: Situation, remaining: number): Action {
    const { pose, velocity, limits, obstacles, checker } = situation;
    const end = Math.min(this.#path.length, this.#station + lookahead(limits, this.#options.horizon));
    const ahead = transformPoints(
      situation.odomFromMap,
      this.#path.resample(REFERENCE_SPACING, this.#station, end),
    );
    const points = centreReferencePath(ahead, this.#path.length - end, obstacles, limits.radius + COMFORT);
    const referencePath = new Polyline(points);
    const rooms = points.map(({ x, y }, i) =>
      checker.gapAt(x, y, bearing(points[Math.max(0, i - 2)], points[Math.min(points.length - 1, i + 2)])),
    );
    const least = Math.min(checker.least, rooms[0]) - 0.005;
    const blockedAt = referencePath.stations[rooms.findIndex((room) => room < least)] ?? Infinity;
    const open = blockedAt - BLOCKED_STANDOFF;
    if (open < ARRIVAL) return this.#blocked(situation, remaining);

    const way = { line: referencePath, rooms };
    const intent = approach({ v: limits.maxSpeed, w: velocity.v > 0 ? velocity.w : 0 }, situation);
    const regulation = situation.regulate({
      intent,
      remaining: Math.min(remaining, open),
      referencePath: way,
    });
    const cruise = regulation.limit;
    const horizon = horizonAt(cruise, this.#options.horizon);
    const aim = between(pose, { ...referencePath.at(Math.max(0.15, cruise * horizon)), yaw: 0 });
    const side = Math.atan2(aim.y, aim.x);
    // In a tight spot or near the goal there is no room to curve round, so the robot lines up first.
    const cramped = tightestAhead(way, limits) < COMFORT / 2 || remaining < 0.25;
    const limit = (this.#phase === 'face' ? TURN_UNTIL : TURN_FROM) * (cramped ? 0.6 : 1);
    this.#phase = Math.abs(side) > limit ? 'face' : 'drive';
    const facing = this.#phase === 'face' ? turning(side, situation) : undefined;
    if (facing) return facing;
    if (cruise === 0) return standFor(regulation, situation);
    const { controller, speedSamples, turnSamples } = this.#options;
    const choice = controller({
      ...situation,
      limits: { ...limits, maxTurnRate: Math.max(regulation.turnLimit, Math.abs(velocity.w)) },
      referencePath: reaching(referencePath, pose, remaining, cruise * horizon),
      cruise,
      horizon,
      speedSamples,
      turnSamples,
    });
    if (!choice && !isAtRest(situation)) return act(brake(situation));
    if (choice && choice.velocity.v > 0.005)
      return { state: 'moving', slowedBy: regulation.reason, ...choice };
    if (situation.movers?.length) return act(brake(situation), 'yielding', 'giving_way');
    return (
      (Math.abs(side) > 2 * TURN_PRECISION ? turning(side, situation) : undefined) ??
      this.#blocked(situation, remaining)
    );
  }

  /** Something in the way of the last centimetres is no failure, if the robot is within tolerance. */
  #blocked(situation: Situation, remaining: number): Action {
    if (remaining >= 0.8 * this.#options.goalTolerance) return act(brake(situation), 'blocked');
    this.#phase = 'turn';
    return act(approach({ v: 0, w: 0 }, situation));
  }
}

/** Near the goal, a line from the robot through it: arcs are then judged by their aim, not by where they end. */
function reaching(referencePath: Polyline, pose: Pose, remaining: number, span: number): Polyline {
  if (remaining >= span) return referencePath;
  const goal = referencePath.at(Infinity);
  const stretch = span / distance(pose, goal);
  return new Polyline([
    pose,
    { x: pose.x + (goal.x - pose.x) * stretch, y: pose.y + (goal.y - pose.y) * stretch },
  ]);
}

/** In place, the long way round if only that has room; undefined if neither has. */
function turning(angle: number, situation: Situation): Action | undefined {
  const ways = Math.abs(angle) > Math.PI / 2 ? [angle, angle - 2 * Math.PI * Math.sign(angle)] : [angle];
  return turnInPlace(ways, situation);
}
