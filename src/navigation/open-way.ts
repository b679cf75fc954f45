import { advance, distance, norm, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import { CollisionChecker } from '../control/safety/collision-checker.ts';
import type { Sweep } from '../perception/sweep.ts';

const DIRECTIONS = 72;
/** The longest leg, and the room kept beside the robot and at the leg's end, in metres. */
const LEG = 2.5;
const SIDE_ROOM = 0.06;
const END_ROOM = 0.15;
/** What a radian of turning, and one off the advised way, cost in metres of new ground. */
const TURN_COST = 0.25;
const ASTRAY_COST = 1.5;

/**
 * The straight leg that the sweep shows to be free and that leads furthest from where the robot has been, if any.
 * `unseen` are base-frame points to keep off as well. It leans towards `advised`, a direction in the odometry frame.
 */
export function chooseOpenWay(
  sweep: Sweep,
  unseen: readonly Point[],
  odomFromBase: Pose,
  visited: readonly Point[],
  radius: number,
  advised = NaN,
): { turn: number; length: number } | undefined {
  const near = [...sweep.outline, ...unseen].filter(({ x, y }) => norm(x, y) < LEG + 1);
  let best: { turn: number; length: number; gain: number } | undefined;
  for (let k = -DIRECTIONS / 2; k < DIRECTIONS / 2; k++) {
    const turn = (2 * Math.PI * k) / DIRECTIONS;
    if (Number.isNaN(sweep.rangeTowards(turn))) continue;
    const checker = new CollisionChecker(
      { x: 0, y: 0, yaw: turn },
      { points: near },
      { radius },
      SIDE_ROOM,
      0.04,
    );
    const length = checker.follow({ v: 1, w: 0 }, LEG + END_ROOM) - END_ROOM;
    const end = advance({ ...odomFromBase, yaw: odomFromBase.yaw + turn }, { v: 1, w: 0 }, length);
    const fresh = Math.min(length, ...visited.map((place) => distance(place, end)));
    const astray = Math.abs(wrapAngle(odomFromBase.yaw + turn - advised)) || 0;
    const gain = fresh - TURN_COST * Math.abs(turn) - ASTRAY_COST * astray;
    if (length > 0.1 && gain > (best?.gain ?? -Infinity)) best = { turn, length, gain };
  }
  return best;
}
