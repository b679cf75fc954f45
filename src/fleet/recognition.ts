import {
  bearing,
  between,
  compose,
  distance,
  invert,
  transformPoint,
  type Point,
  type Pose,
} from '../math/pose.ts';

/** What a robot tells while it sees something of a robot's size: where it is, and where those things are, in its odometry frame. */
export interface Detections {
  readonly time: number;
  readonly pose: Pose;
  readonly things: readonly Point[];
}

/** "That thing is this robot, and I am its thing", with the transform between the two odometry frames that follows. */
interface Pairing {
  readonly name: string;
  readonly oursFromTheirs: Pose;
  readonly first: readonly [ours: Point, theirs: Point];
  readonly count: number;
  readonly time: number;
  readonly thing: Point;
  readonly isProved: boolean;
}

/** Metres by which two measurements of one thing may differ, and seconds by which two robots' scans may. */
const TOLERANCE = 0.09;
const SIMULTANEOUS = 0.25;
/** A pairing is proved once it has held for so many scans, while either robot drove this many metres. */
const PROOF_COUNT = 5;
const PROOF_DISTANCE = 0.3;
/** Seconds for which it outlives its last support. */
const LIFETIME = 1.2;

/**
 * Works out which of the things in the lidar's view is which teammate, with no pose needed. Two robots that see each
 * other measure the same range, and each sees the other move as its odometry says. A pillar or a stranger does not.
 */
export class Recognition {
  #pairings: Pairing[] = [];

  /** Gives the teammate's pose as seen from `ours.pose`, if it is beyond doubt. */
  compare(ours: Detections, name: string, theirs: Detections): Pose | undefined {
    if (Math.abs(ours.time - theirs.time) > SIMULTANEOUS) return undefined;
    const old = this.#pairings.filter(({ time }) => Math.abs(ours.time - time) <= LIFETIME);
    const fresh = ours.things.flatMap((thing) =>
      theirs.things
        .filter((other) => Math.abs(distance(ours.pose, thing) - distance(theirs.pose, other)) < TOLERANCE)
        .map((other) => {
          const along = { ...thing, yaw: bearing(thing, ours.pose) };
          const oursFromTheirs = compose(
            along,
            invert({ x: theirs.pose.x, y: theirs.pose.y, yaw: bearing(theirs.pose, other) }),
          );
          const before = old.find(
            (one) =>
              one.name === name &&
              distance(transformPoint(one.oursFromTheirs, theirs.pose), thing) < TOLERANCE &&
              distance(transformPoint(one.oursFromTheirs, other), ours.pose) < 1.5 * TOLERANCE,
          );
          const [first, count] = [
            before?.first ?? ([ours.pose, theirs.pose] as const),
            (before?.count ?? 0) + 1,
          ];
          const driven = Math.max(distance(first[0], ours.pose), distance(first[1], theirs.pose));
          const isProved = before?.isProved === true || (count >= PROOF_COUNT && driven >= PROOF_DISTANCE);
          // Until it is proved the first transform has to hold, or a pillar could creep into agreement.
          const pairing = {
            name,
            oursFromTheirs: before && !isProved ? before.oursFromTheirs : oursFromTheirs,
            first,
            count,
            time: ours.time,
            thing,
            isProved,
          };
          return { pairing, before };
        }),
    );
    this.#pairings = [
      ...old.filter((one) => !fresh.some(({ before }) => before === one)),
      ...fresh.map(({ pairing }) => pairing),
    ];
    const found = fresh.find(({ pairing }) => pairing.isProved)?.pairing;
    const isRival = (other: Pairing): boolean =>
      other !== found &&
      other.count >= PROOF_COUNT - 2 &&
      (other.name === name
        ? other.isProved
        : distance(other.thing, found?.thing ?? other.thing) < 2 * TOLERANCE);
    return found && !this.#pairings.some(isRival)
      ? between(ours.pose, compose(found.oursFromTheirs, theirs.pose))
      : undefined;
  }
}
