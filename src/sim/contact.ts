import type { Footprint } from '../math/footprint.ts';
import { between, norm, transformPoints, type Point, type Pose } from '../math/pose.ts';
import { distanceToShape, outlineOf, signedDistanceToShape, type Shape } from './shapes.ts';

/** A polygon; or else a circle, and any corners that stick out of it. In the base frame. */
export interface Body {
  readonly footprint?: Footprint;
  readonly radius: number;
  readonly corners: readonly Point[];
}

/** Metres from the turning centre to the furthest part. */
export function reachOfBody({ footprint, radius, corners }: Body): number {
  return footprint?.outerRadius ?? Math.max(radius, ...corners.map(({ x, y }) => norm(x, y)));
}

/** How many metres a body at a pose reaches into a shape. It is negative while they are apart. */
export function penetration({ footprint, radius, corners }: Body, pose: Pose, shape: Shape): number {
  const deepestOf = (inBase: readonly Point[]): number =>
    -Math.min(...transformPoints(pose, inBase).map((point) => signedDistanceToShape(shape, point)));
  if (!footprint) return Math.max(radius - distanceToShape(shape, pose), deepestOf(corners));
  const intoBody = (point: Point): number => {
    const { x, y } = between(pose, { x: point.x, y: point.y, yaw: 0 });
    return -footprint.distanceTo(x, y);
  };
  if (shape.kind === 'disc') return shape.radius + intoBody(shape);
  const atMost = intoBody(shape) + norm(shape.length, shape.width) / 2;
  // A corner of the body can leap a thin pane in one step, but its sides cannot.
  return atMost < -0.05 ? atMost : Math.max(deepestOf(footprint.outline), ...outlineOf(shape).map(intoBody));
}

/** Seconds without touching after which the next touch counts as a new contact. */
const CONTACT_GAP = 0.5;

/** Counts a body's contacts, and judges at every moment of each whether the robot is pushing. */
export class ContactLog {
  contacts = 0;
  /** The contacts during which the robot, at any moment, drove into what it touched. */
  collisions = 0;
  /** Seconds of that, in the contact that had most. */
  longestPush = 0;
  /** Hears of each moment of it. */
  onPush: (shape: Shape) => void = () => undefined;
  #push = 0;
  #touchedAt = -Infinity;

  /** Notes a step that ended touching something. `pushed` is what the robot drove into, if anything. */
  note(time: number, seconds: number, pushed: Shape | undefined): void {
    if (time - this.#touchedAt > CONTACT_GAP) {
      this.contacts++;
      this.#push = 0;
    }
    this.#touchedAt = time;
    if (!pushed) return;
    if (this.#push === 0) this.collisions++;
    this.#push += seconds;
    this.longestPush = Math.max(this.longestPush, this.#push);
    this.onPush(pushed);
  }
}
