import { bearing, between, clamp, norm, wrapAngle, type Pose } from '../../math/pose.ts';
import { CollisionChecker, COMFORT } from '../safety/collision-checker.ts';
import { HORIZON } from '../limits.ts';
import type { ControlChoice, ControlProblem } from './controller.ts';
import { intrusionOf } from '../regulation/people.ts';

/** A radian of heading error, a metre of lost room, and a metre into someone's way, as metres of distance from the target. */
const HEADING_WEIGHT = 0.05;
const ROOM_WEIGHT = 1;
const MOVER_WEIGHT = 2;

/** v, w and the least that it can cost, for each candidate in turn. */
let candidates = new Float64Array(0);

/**
 * The dynamic window approach (Fox, Burgard and Thrun, 1997). Among the velocities reachable within one period
 * and from which the robot can still brake, it picks the one whose arc best keeps pace with the reference path, and out of
 * the way of where people will be. Only arcs that could still win are checked for collisions.
 */
export function chooseVelocity(problem: ControlProblem): ControlChoice | undefined {
  const scorer = new ArcScorer(problem);
  const end = sampleWindow(problem, scorer);
  let first = 0;
  for (let i = 3; i < end; i += 3) if (candidates[i + 2] < candidates[first + 2]) first = i;

  let best: ControlChoice | undefined;
  let bestCost = Infinity;
  for (let k = 0, i = first; k < end; k += 3, i = i + 3 < end ? i + 3 : 0) {
    if (candidates[i + 2] >= bestCost && !problem.onCandidate) continue;
    const v = candidates[i];
    const w = candidates[i + 1];
    const cost = scorer.cost(v, w, candidates[i + 2], problem.onCandidate ? Infinity : bestCost);
    const seconds = scorer.arcs.freeSeconds;
    problem.onCandidate?.({ v, w }, cost < Infinity && seconds > 0.99 * scorer.horizon);
    if (cost < bestCost) [best, bestCost] = [{ velocity: { v, w }, seconds }, cost];
  }
  return best;
}

/** Fills `candidates`, and gives where they end. */
function sampleWindow(problem: ControlProblem, { target, horizon, headingWeight }: ArcScorer): number {
  const { velocity, limits, period, speedSamples, turnSamples } = problem;
  if (candidates.length < 3 * speedSamples * turnSamples)
    candidates = new Float64Array(3 * speedSamples * turnSamples);
  const filled = candidates;
  const slowest = Math.max(0, velocity.v - limits.acceleration * period);
  const fastest = clamp(
    velocity.v + limits.acceleration * period,
    slowest,
    Math.max(slowest, problem.cruise),
  );
  const turnReach = limits.turnAcceleration * period;
  let end = 0;
  for (let j = 0; j < turnSamples; j++) {
    const w = velocity.w + turnReach * ((2 * j) / (turnSamples - 1) - 1);
    const top = Math.min(fastest, limits.maxWheelSpeed - (Math.abs(w) * limits.wheelSeparation) / 2);
    if (top < slowest || Math.abs(w) > limits.maxTurnRate + 1e-9) continue;
    // Where the arc ends at 1 m/s; at any other speed it ends in proportion.
    const endX = Math.abs(w) < 1e-6 ? horizon : Math.sin(w * horizon) / w;
    const endY = Math.abs(w) < 1e-6 ? 0 : (1 - Math.cos(w * horizon)) / w;
    const turning = headingWeight * Math.abs(wrapAngle(w * horizon - target.yaw)) + 1e-3 * Math.abs(w);
    for (let i = 0, v = top; i < speedSamples; i++, v -= (top - slowest) / (speedSamples - 1)) {
      filled[end++] = i === speedSamples - 1 ? slowest : v;
      filled[end++] = w;
      filled[end++] = norm(v * endX - target.x, v * endY - target.y) + turning;
    }
  }
  return end;
}

class ArcScorer {
  readonly arcs: CollisionChecker;
  readonly horizon: number;
  /** Where the reference path would have the robot after the horizon, from where it is now. */
  readonly target: Pose;
  readonly headingWeight: number;
  readonly #problem: ControlProblem;
  readonly #targetInOdom: Pose;
  /** The room that the reference path itself keeps. */
  readonly #wanted: number;

  constructor(problem: ControlProblem) {
    const { referencePath, pose, obstacles, limits, horizon = HORIZON } = problem;
    const ahead = Math.min(referencePath.length, problem.cruise * horizon);
    const yawAt = (station: number): number =>
      bearing(referencePath.at(station - 0.05), referencePath.at(station + 0.05));
    this.#problem = problem;
    this.horizon = horizon;
    this.#targetInOdom = { ...referencePath.at(ahead), yaw: yawAt(ahead) };
    this.target = between(pose, this.#targetInOdom);
    // At the reference path's end only the place matters.
    this.headingWeight = ahead < referencePath.length - 0.05 ? HEADING_WEIGHT : 0;
    this.arcs = problem.checker ?? new CollisionChecker(pose, obstacles, limits);
    let wanted = Math.min(COMFORT, this.arcs.gap);
    for (let station = ahead; station >= 0; station -= 0.05) {
      const { x, y } = referencePath.at(station);
      const yaw = limits.footprint ? yawAt(station) : 0;
      wanted = Math.min(wanted, this.arcs.gapAt(x, y, yaw, wanted));
    }
    this.#wanted = wanted;
  }

  /** At least `least`; Infinity if the robot could not brake in time, or if `toBeat` is out of reach. */
  cost(v: number, w: number, least: number, toBeat: number): number {
    const { arcs } = this;
    const { pose, limits, movers } = this.#problem;
    const crowding = movers?.length ? MOVER_WEIGHT * intrusionOf(movers, pose, { v, w }, limits.radius) : 0;
    const hopeless = this.#wanted - (toBeat - least - crowding) / ROOM_WEIGHT;
    if (hopeless >= this.#wanted || !arcs.allows({ v, w }, limits, this.horizon, this.#wanted, hopeless))
      return Infinity;
    const target = this.#targetInOdom;
    // An arc that is cut short is judged by where it ends, if that is worse.
    const cutShort =
      norm(arcs.end.x - target.x, arcs.end.y - target.y) +
      this.headingWeight * Math.abs(wrapAngle(pose.yaw + w * arcs.freeSeconds - target.yaw));
    return (
      (arcs.freeSeconds < 0.999 * this.horizon ? Math.max(least, cutShort) : least) +
      ROOM_WEIGHT * (this.#wanted - arcs.tightest) +
      crowding
    );
  }
}
