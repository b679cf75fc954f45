import {
  between,
  distance,
  norm,
  transformPoint,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
} from '../math/pose.ts';
import { BLIND_RANGE, type Sweep } from './sweep.ts';

/** Something that moves, in a fixed frame: where it is, its velocity in m/s, and its radius. */
export interface Mover extends Point {
  readonly vx: number;
  readonly vy: number;
  readonly radius: number;
  /** How far its velocity may be off, in m/s. */
  readonly doubt: number;
}

interface Track extends Mover {
  readonly seenAt: number;
  readonly movedAt: number;
  readonly sightings: number;
  readonly isTooNear?: boolean;
}

/** Returns this near each other, in metres, are one thing; a thing no wider than this may be a person. */
const CLUSTER_GAP = 0.15;
const MAX_WIDTH = 0.9;
/** Two things no wider than a leg, in metres, that lie within a step of each other are one person. */
const [LEG, STEP] = [0.17, 0.45];
/** Only things within this many metres are followed. */
const RANGE = 3;
const MAX_SPEED = 2;
/** Seconds for which old sweeps are kept, and for which a track outlives its last sighting or its last motion. */
const MEMORY = 0.7;
const COAST = 0.7;
const REST = 1;
/** Beside another mover, which may hide it or merge with it, a track lasts this many seconds longer. */
const HIDDEN = 0.7;
/** Whoever is lost to sight too near to measure is taken to stand there for this many seconds. */
const LINGER = 4;
/** Seconds of sweeps in which a walker shows. */
const FIRST_LOOK = 0.15;

/** Finds what moves: compact things that stand where the lidar lately looked through. Each is followed by an α–β filter. */
export class MoverTracker {
  #past: { time: number; sweep: Sweep; fixedFromBase: Pose }[] = [];
  #tracks: Track[] = [];

  clear(): void {
    [this.#past, this.#tracks] = [[], []];
  }

  /** Drops the tracks of what has turned out to be the robot's own, by where that lies from it. */
  retract(isOwn: ((inBase: Point) => boolean) | undefined, fixedFromBase: Pose): void {
    const isNearOwn = (track: Track): boolean => {
      const { x, y } = between(fixedFromBase, { ...track, yaw: 0 });
      return [1, 0.9, 0.8].some((share) => isOwn?.({ x: share * x, y: share * y }));
    };
    if (isOwn) this.#tracks = this.#tracks.filter((track) => !isNearOwn(track));
  }

  /** Whether it has watched for long enough to tell what moves: not so just after a gap in the scans. */
  get hasWatched(): boolean {
    return this.#past.length > 1 && this.#past[this.#past.length - 1].time - this.#past[0].time > FIRST_LOOK;
  }

  /** As they are expected to be at a time. */
  at(time: number): Mover[] {
    return this.#tracks.map((track) => coasted(track, time));
  }

  update(sweep: Sweep, fixedFromBase: Pose, time: number): void {
    this.#past = this.#past.filter((past) => time - past.time <= MEMORY);
    const unseen = new Set(this.#tracks.filter((track) => this.#lasts(track, time)));
    const seen: Track[] = [];
    const isIntruding = this.#wasFree(fixedFromBase);
    for (const cluster of compactThings(sweep, isIntruding)) {
      const { centre, radius } = toDisc(cluster, sweep.lidarInBase, fixedFromBase);
      const intruding = cluster.filter(isIntruding).length;
      const hasMoved =
        intruding >= Math.max(2, cluster.length / 4) || this.#hasJustCome(cluster, fixedFromBase);
      const gap = (track: Track): number => distance(coasted(track, time), centre);
      const track = [...unseen]
        .filter((one) => gap(one) < 0.25 + one.doubt * (time - one.seenAt))
        .sort((a, b) => gap(a) - gap(b))
        .at(0);
      if (track) {
        unseen.delete(track);
        seen.push({ ...corrected(track, centre, time), radius, movedAt: hasMoved ? time : track.movedAt });
      } else if (hasMoved)
        seen.push({ ...centre, vx: 0, vy: 0, radius, doubt: 1, seenAt: time, movedAt: time, sightings: 1 });
    }
    const lidar = transformPoint(fixedFromBase, sweep.lidarInBase);
    const held = (track: Track): Track => {
      const { x, y } = coasted(track, time);
      const isHidden =
        distance({ x, y }, lidar) < BLIND_RANGE + track.radius &&
        !seen.some((other) => distance(other, { x, y }) < STEP);
      const direction = Math.atan2(y - lidar.y, x - lidar.x) - fixedFromBase.yaw;
      // Any return from that way shows that nothing stands in front of the lidar.
      const isTooNear = isHidden && !Number.isFinite(sweep.rangeTowards(wrapAngle(direction)));
      return isTooNear ? { ...track, x, y, vx: 0, vy: 0, isTooNear } : { ...track, isTooNear };
    };
    this.#tracks = [...seen, ...[...unseen].map(held)];
    this.#past.push({ time, sweep, fixedFromBase });
  }

  #lasts(track: Track, time: number): boolean {
    const mayBeHidden = this.#tracks.some(
      (other) =>
        other.seenAt > track.seenAt && distance(coasted(other, time), coasted(track, time)) < MAX_WIDTH / 2,
    );
    const grace = track.isTooNear ? LINGER : mayBeHidden && track.sightings > 2 ? HIDDEN : 0;
    return time - track.seenAt <= COAST + grace && time - track.movedAt <= REST + grace;
  }

  /** In a queue each one steps where another stood, so near the robot it is enough to be where nothing was a moment ago. */
  #hasJustCome(cluster: readonly Point[], fixedFromBase: Pose): boolean {
    const last = this.#past.at(-1);
    if (!last || cluster.length < 6 || norm(cluster[0].x, cluster[0].y) > RANGE / 2) return false;
    const then = transformPoints(between(last.fixedFromBase, fixedFromBase), cluster);
    return (
      then.filter((point) => last.sweep.outline.every((old) => distance(old, point) > 0.06)).length >
      0.6 * cluster.length
    );
  }

  /** Gives a test of whether the lidar has lately looked through a base-frame point. */
  #wasFree(fixedFromBase: Pose): (point: Point) => boolean {
    const views = this.#past.map(({ sweep, fixedFromBase: fixedFromThen }) => {
      const { x, y, yaw } = between(fixedFromThen, fixedFromBase);
      return { sweep, x, y, cos: Math.cos(yaw), sin: Math.sin(yaw) };
    });
    const then = { x: 0.5, y: 0.5 };
    return (point) => {
      for (const { sweep, x, y, cos, sin } of views) {
        then.x = x + cos * point.x - sin * point.y;
        then.y = y + sin * point.x + cos * point.y;
        // The beams to both sides must have passed too, or the edge of anything would seem to move.
        if (sweep.seesThrough(then, 0.03, 0.08)) return true;
      }
      return false;
    };
  }
}

/** Someone who walks along a wall, or beside someone else, shows only as the part of a wide thing that is new. */
function compactThings({ outline, lidarInBase }: Sweep, isIntruding: (point: Point) => boolean): Point[][] {
  const isCompact = (points: readonly Point[]): boolean =>
    points.every((point) => distance(point, points[0]) < MAX_WIDTH);
  const isNew = (point: Point): boolean => distance(point, lidarInBase) < RANGE / 2 && isIntruding(point);
  return withLegsPaired(clustersOf(outline))
    .flatMap((points) => (isCompact(points) ? [points] : clustersOf(points.filter(isNew))))
    .filter((points) => points.length >= 2 && distance(points[0], lidarInBase) < RANGE && isCompact(points));
}

/** Each leg stands still for half of the time and then overtakes the other. The two together move evenly. */
function withLegsPaired(clusters: readonly Point[][]): Point[][] {
  const isLeg = (points: readonly Point[]): boolean => distance(points[0], points[points.length - 1]) < LEG;
  const legs = new Set(clusters.filter((points) => points.length >= 2 && isLeg(points)));
  const things = clusters.filter((points) => !legs.has(points));
  for (const leg of legs) {
    legs.delete(leg);
    const other = [...legs].find((points) => distance(points[0], leg[leg.length - 1]) < STEP);
    if (other) legs.delete(other);
    things.push([...leg, ...(other ?? [])]);
  }
  return things;
}

/** The centres of the things in view that stand alone and are no wider than this, in the fixed frame. */
export function smallThings({ outline, lidarInBase }: Sweep, fixedFromBase: Pose, width: number): Point[] {
  return clustersOf(outline)
    .filter(
      (points) =>
        points.length >= 2 &&
        distance(points[0], lidarInBase) < RANGE &&
        points.every((point) => distance(point, points[0]) < width + 0.04),
    )
    .map((points) => toDisc(points, lidarInBase, fixedFromBase, 0.03).centre);
}

function clustersOf(outline: readonly Point[]): Point[][] {
  const clusters: Point[][] = [];
  outline.forEach((point, i) =>
    i > 0 && distance(point, outline[i - 1]) < CLUSTER_GAP
      ? clusters[clusters.length - 1].push(point)
      : clusters.push([point]),
  );
  // The sweep's seam may run through something.
  if (clusters.length > 1 && distance(outline[0], outline[outline.length - 1]) < CLUSTER_GAP)
    clusters[0].unshift(...(clusters.pop() as Point[]));
  return clusters;
}

/** The lidar sees only the near side, whose mean lies three quarters of a radius before the centre. */
function toDisc(
  points: readonly Point[],
  lidar: Point,
  fixedFromBase: Pose,
  leastRadius = 0.1,
): { centre: Point; radius: number } {
  const radius = Math.max(leastRadius, distance(points[0], points[points.length - 1]) / 2);
  const x = points.reduce((sum, point) => sum + point.x, 0) / points.length - lidar.x;
  const y = points.reduce((sum, point) => sum + point.y, 0) / points.length - lidar.y;
  const stretch = 1 + (0.75 * radius) / norm(x, y);
  return {
    centre: transformPoint(fixedFromBase, { x: lidar.x + stretch * x, y: lidar.y + stretch * y }),
    radius,
  };
}

function coasted(track: Track, time: number): Track {
  return {
    ...track,
    x: track.x + track.vx * (time - track.seenAt),
    y: track.y + track.vy * (time - track.seenAt),
  };
}

function corrected(track: Track, centre: Point, time: number): Track {
  const expected = coasted(track, time);
  const gain = Math.max(0.5, 1 / track.sightings) / Math.max(0.05, time - track.seenAt);
  const [vx, vy] = [track.vx + gain * (centre.x - expected.x), track.vy + gain * (centre.y - expected.y)];
  const surprise = (distance(centre, expected) - 0.02) / Math.max(0.05, time - track.seenAt);
  const limit = Math.min(1, MAX_SPEED / norm(vx, vy));
  return {
    ...track,
    ...centre,
    vx: vx * limit,
    vy: vy * limit,
    doubt: Math.max(0.1 + 0.3 * limit * norm(vx, vy), track.doubt / 2, Math.min(1, surprise)),
    seenAt: time,
    isTooNear: false,
    sightings: track.sightings + 1,
  };
}
