// Zones round the robot in which obstacles stop or slow it. They follow Nav2's collision monitor.

import { Footprint } from '../../math/footprint.ts';
import {
  advance,
  IDENTITY,
  invert,
  norm,
  transformPoints,
  type Point,
  type Velocity,
} from '../../math/pose.ts';
import { distanceToBody, type BodyShape } from '../../perception/self-filter.ts';

const ACTIONS = ['stop', 'slowdown', 'limit', 'approach'] as const;
type Range = readonly [number, number];

export interface CollisionZone {
  /** Of the zones that share a name, only the first whose `when` holds the command applies. If none does, all apply. */
  readonly name: string;
  readonly action: (typeof ACTIONS)[number];
  /** A polygon or a circle in the base frame, in metres. With neither, an `approach` zone is the robot's body. */
  readonly points?: readonly Range[];
  readonly radius?: number;
  /** So many returns must lie within it. The default is 4. */
  readonly min_points?: number;
  /** For `slowdown`: the share of the command that is left. The default is 0.5. */
  readonly slowdown_ratio?: number;
  /** For `limit`, in m/s and rad/s. The defaults are 0.5. */
  readonly linear_limit?: number;
  readonly angular_limit?: number;
  /** For `approach`: the robot slows so that it stays this many seconds from a return. The default is 2. */
  readonly time_before_collision?: number;
  /** The commands that it is for, in m/s and rad/s. */
  readonly when?: { readonly linear: Range; readonly angular: Range };
}

export const MAX_ZONES = 32;
/** In corners, metres and seconds. */
const [MAX_CORNERS, MAX_REACH, MAX_SECONDS] = [64, 30, 30];
/** An approach is followed in steps of this many metres at the zone's edge, but in no more steps than this. */
const [APPROACH_STEP, MAX_STEPS] = [0.02, 100];

const isWithin = (low: number, high: number) => (value: unknown) =>
  typeof value === 'number' && value >= low && value <= high;
const isPair = (most: number) => (value: unknown) =>
  Array.isArray(value) && value.length === 2 && value.every(isWithin(-most, most));

const FIELD_TESTS: Record<keyof CollisionZone, (value: unknown) => boolean> = {
  name: (value) => typeof value === 'string' && value !== '',
  action: (value) => ACTIONS.some((action) => action === value),
  points: (value) =>
    Array.isArray(value) &&
    value.length >= 3 &&
    value.length <= MAX_CORNERS &&
    value.every(isPair(MAX_REACH)),
  radius: isWithin(0.001, MAX_REACH),
  min_points: isWithin(0, Infinity),
  slowdown_ratio: isWithin(0, 1),
  linear_limit: isWithin(0, Infinity),
  angular_limit: isWithin(0, Infinity),
  time_before_collision: isWithin(0.001, MAX_SECONDS),
  when: (value) =>
    ['linear', 'angular'].every((key) => isPair(Infinity)((Object(value) as Record<string, unknown>)[key])),
};

/** From a JSON list. Undefined if anything in it is unsound or unknown. Empty text means no zones. */
export function parseZones(text: string): CollisionZone[] | undefined {
  let zones: unknown;
  try {
    zones = text.trim() === '' ? [] : JSON.parse(text);
  } catch {
    return undefined;
  }
  return Array.isArray(zones) && zones.length <= MAX_ZONES && zones.every(isZone) ? zones : undefined;
}

function isZone(value: unknown): value is CollisionZone {
  const zone = Object(value) as Partial<CollisionZone>;
  const isSound = ([key, field]: [string, unknown]): boolean =>
    Object.hasOwn(FIELD_TESTS, key) && FIELD_TESTS[key as keyof CollisionZone](field);
  const hasShape = zone.points !== undefined || zone.radius !== undefined || zone.action === 'approach';
  return (
    zone.name !== undefined && zone.action !== undefined && hasShape && Object.entries(zone).every(isSound)
  );
}

/** The zone that leaves the least of a command, and that share. Undefined if none holds it back. `returns` are in the base frame. */
export function strictestZone(
  zones: readonly CollisionZone[],
  command: Velocity,
  returns: readonly Point[],
  body: BodyShape,
): { zone: CollisionZone; share: number } | undefined {
  let strictest: { zone: CollisionZone; share: number } | undefined;
  for (const zone of zones) {
    const chosen = zones.find(
      (other) => other.name === zone.name && other.when && holds(other.when, command),
    );
    if (zone.when && chosen && chosen !== zone) continue;
    const share = shareLeftBy(zone, command, returns, shapeOf(zone) ?? body);
    if (share < (strictest?.share ?? 1)) strictest = { zone, share };
  }
  return strictest;
}

function holds({ linear, angular }: NonNullable<CollisionZone['when']>, { v, w }: Velocity): boolean {
  return v >= linear[0] && v <= linear[1] && w >= angular[0] && w <= angular[1];
}

const polygons = new WeakMap<CollisionZone, Footprint>();

function shapeOf(zone: CollisionZone): BodyShape | undefined {
  if (!zone.points) return zone.radius === undefined ? undefined : { radius: zone.radius };
  const footprint = polygons.get(zone) ?? new Footprint(zone.points.map(([x, y]) => ({ x, y })));
  polygons.set(zone, footprint);
  return { radius: footprint.outerRadius, footprint };
}

function shareLeftBy(
  zone: CollisionZone,
  command: Velocity,
  returns: readonly Point[],
  shape: BodyShape,
): number {
  const { min_points = 4, slowdown_ratio = 0.5, linear_limit = 0.5, angular_limit = 0.5 } = zone;
  const { time_before_collision: horizon = 2 } = zone;
  const [speed, turnRate] = [Math.abs(command.v), Math.abs(command.w)];
  const reach = shape.radius + (zone.action === 'approach' ? speed * horizon : 0);
  const near = returns.filter(({ x, y }) => norm(x, y) <= reach);
  const isEntered = (points: readonly Point[]): boolean =>
    points.filter(({ x, y }) => distanceToBody(shape, x, y) < 0).length >= Math.max(1, min_points);
  if (zone.action === 'approach') {
    const steps = Math.min(
      MAX_STEPS,
      Math.ceil(((speed + turnRate * shape.radius) * horizon) / APPROACH_STEP),
    );
    for (let step = 0; step <= steps && near.length >= min_points; step++) {
      const then = advance(IDENTITY, command, (horizon * step) / steps);
      if (isEntered(transformPoints(invert(then), near))) return Math.max(0, step - 1) / steps;
    }
    return 1;
  }
  if (!isEntered(near)) return 1;
  if (zone.action === 'stop') return 0;
  if (zone.action === 'slowdown') return slowdown_ratio;
  return Math.min(1, speed > 0 ? linear_limit / speed : 1, turnRate > 0 ? angular_limit / turnRate : 1);
}
