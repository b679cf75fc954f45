/** Metres. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A place and heading, or equally the rigid transform `parentFromChild`. Metres and radians. */
export interface Pose extends Point {
  readonly yaw: number;
}

/** A differential drive's velocity: forward in m/s, anticlockwise in rad/s. */
export interface Velocity {
  readonly v: number;
  readonly w: number;
}

export const IDENTITY: Pose = { x: 0, y: 0, yaw: 0 };
export const STILL: Velocity = { v: 0, w: 0 };

/** The same angle within [−π, π]. */
export function wrapAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** Whether a pose from outside can be worked with: finite, and not absurdly far away. */
export function isSoundPose({ x, y, yaw }: Pose): boolean {
  return Math.abs(x) + Math.abs(y) + Math.abs(yaw) < 1e8;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** `Math.hypot` without its overflow care, which makes it several times slower. */
export function norm(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

export function distance(a: Point, b: Point): number {
  return norm(a.x - b.x, a.y - b.y);
}

/** The direction from `from` to `to`. */
export function bearing(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

export function transformPoint(aFromB: Pose, inB: Point): Point {
  const cos = Math.cos(aFromB.yaw);
  const sin = Math.sin(aFromB.yaw);
  return { x: aFromB.x + cos * inB.x - sin * inB.y, y: aFromB.y + sin * inB.x + cos * inB.y };
}

export function transformPoints(aFromB: Pose, inB: readonly Point[]): Point[] {
  const cos = Math.cos(aFromB.yaw);
  const sin = Math.sin(aFromB.yaw);
  return inB.map(({ x, y }) => ({ x: aFromB.x + cos * x - sin * y, y: aFromB.y + sin * x + cos * y }));
}

/** Gives `aFromC`. */
export function compose(aFromB: Pose, bFromC: Pose): Pose {
  const { x, y } = transformPoint(aFromB, bFromC);
  return { x, y, yaw: wrapAngle(aFromB.yaw + bFromC.yaw) };
}

/** `to` as seen from `from`. */
export function between(from: Pose, to: Pose): Pose {
  const cos = Math.cos(from.yaw);
  const sin = Math.sin(from.yaw);
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  return { x: cos * dx + sin * dy, y: cos * dy - sin * dx, yaw: wrapAngle(to.yaw - from.yaw) };
}

export function invert(aFromB: Pose): Pose {
  return between(aFromB, IDENTITY);
}

export function interpolatePoints(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

export function interpolatePoses(a: Pose, b: Pose, share: number): Pose {
  return {
    x: a.x + (b.x - a.x) * share,
    y: a.y + (b.y - a.y) * share,
    yaw: wrapAngle(a.yaw + wrapAngle(b.yaw - a.yaw) * share),
  };
}

/** Where a constant velocity leads: exact, along the arc's chord. */
export function advance(pose: Pose, { v, w }: Velocity, seconds: number): Pose {
  const halfTurn = (w * seconds) / 2;
  const chord = v * seconds * (Math.abs(halfTurn) < 1e-9 ? 1 : Math.sin(halfTurn) / halfTurn);
  return {
    x: pose.x + chord * Math.cos(pose.yaw + halfTurn),
    y: pose.y + chord * Math.sin(pose.yaw + halfTurn),
    yaw: wrapAngle(pose.yaw + 2 * halfTurn),
  };
}

/** The constant velocity that leads from one pose to the next, ignoring any sideways slip. */
export function velocityBetween(from: Pose, to: Pose, seconds: number): Velocity {
  const step = between(from, to);
  const halfTurn = step.yaw / 2;
  const chord = step.x * Math.cos(halfTurn) + step.y * Math.sin(halfTurn);
  const arc = Math.abs(halfTurn) < 1e-9 ? chord : (chord * halfTurn) / Math.sin(halfTurn);
  return { v: arc / seconds, w: step.yaw / seconds };
}

export function formatPoint({ x, y }: Point): string {
  return `(${x.toFixed(2)}, ${y.toFixed(2)})`;
}
