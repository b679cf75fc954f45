import {
  advance,
  between,
  IDENTITY,
  norm,
  transformPoint,
  transformPoints,
  type Point,
  type Velocity,
} from '../math/pose.ts';
import { distanceToBody } from '../perception/self-filter.ts';
import type { NavigationContext, Routine } from './context.ts';
import { manoeuvre, wait } from './motions.ts';
import { outcomeOf, type Outcome } from './outcome.ts';
import type { Reason } from './reasons.ts';

/** The failures that something holding the body can cause. */
export const HELD: readonly Reason[] = ['stalled', 'not_moving', 'wheel_fault'];

const SPEED = 0.08;
/** Radians by which a turn that was stopped is undone, and metres that the robot then drives to try both wheels. */
const UNTURN = 0.4;
const TRIAL = 0.1;
/** What stopped the body is taken to lie this many metres beyond it. */
const BEYOND = 0.02;

/**
 * Undoes the motion in which the body was held. If that works, something unseen was in the way, and this gives where it
 * may be, in the frame of the robot as it now stands. If it does not, the fault is the robot's own.
 */
export function* backOff(context: NavigationContext, failure: Outcome): Routine<Point[] | Outcome> {
  const { fault, faults } = context.guard;
  if (!fault?.mayBeHeld) return failure;
  const { v, w } = fault.during;
  yield* wait(context, 0.3);
  const heldAt = context.odomFromBase;
  if (v === 0) yield* manoeuvre(context, { motion: 'spin', amount: -Math.sign(w) * UNTURN, seconds: 4 });
  if (context.guard.faults === faults) {
    const amount = v === 0 ? TRIAL : -Math.sign(v) * (context.body.radius + BEYOND);
    yield* manoeuvre(context, { motion: v === 0 ? 'advance' : 'retreat', amount, speed: SPEED, seconds: 8 });
  }
  // The guard needs a scan from after the motion, and the localizer from after the slip.
  yield* wait(context, 0.7);
  if (context.guard.fault && context.guard.faults !== faults) return outcomeOf(context.guard.fault);
  return transformPoints(
    between(context.odomFromBase, heldAt),
    leadingEdge(context.body, v === 0 ? { v, w } : { v, w: 0 }),
  );
}

/** Base-frame points just outside the parts of a body that lead a motion. */
export function leadingEdge(body: NavigationContext['body'], { v, w }: Velocity): Point[] {
  const onCircle = (_: unknown, i: number): Point =>
    transformPoint({ x: 0, y: 0, yaw: (i * Math.PI) / 24 }, { x: body.radius, y: 0 });
  const outline = body.footprint?.outline ?? Array.from({ length: 48 }, onCircle);
  const nudged = advance(IDENTITY, { v: Math.sign(v), w: Math.sign(w) / body.radius }, BEYOND);
  // In a turn it is the far corners that sweep new ground.
  const leading = outline.filter(({ x, y }) => v !== 0 || norm(x, y) > 0.8 * body.radius);
  return transformPoints(nudged, leading).filter(({ x, y }) => distanceToBody(body, x, y) > 0.4 * BEYOND);
}
