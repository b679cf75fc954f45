import type { Job } from '../math/job.ts';
import { between, distance, norm, transformPoint, type Point, type Pose } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import { cellAt, FREE, hasSameCells, isFree, OCCUPIED, toGridFrame, UNKNOWN, type Grid } from './grid.ts';
import { goneCells } from './gone-cells.ts';

/** A change is lasting once it has been seen over this many seconds. */
export const LASTING = 180;
/** A cell gains a point for each scan that shows it changed, and loses three for each that does not. It needs so many. */
const [NEEDED, MOST, PENALTY] = [6, 10, 3];
/** A scan is used after this much motion, in metres and radians together, or else after this many seconds. */
const [MOTION, PERIOD] = [0.1, 1];
/** Cells are judged from within this many metres, where ranges are good to a cell. Silence is believed only from nearer. */
const [RANGE, SILENT_RANGE] = [3, 1.5];
/** No furniture is longer than this, in metres. A beam that goes further through what is not floor has left by a window. */
const LONGEST = 2.5;
/** A return within this many metres of a mapped surface is that surface. So walls never grow or wander. */
const SAME_SURFACE = 0.1;

/**
 * Learns what has lastingly appeared on a map's floor, or gone from it. A mapped thing is taken to be gone only if beams
 * pass through it and return from behind, and `goneCells` can tell it from glass.
 */
export class MapUpdater {
  readonly original: Grid;
  /** The cells that are lastingly not as the original has them: solid for floor, or seen through for solid. */
  readonly #changed = new Set<number>();
  readonly #isChanged: Uint8Array;
  /** For each cell that seems to be other than is believed: its points, and the time of the first. */
  readonly #points: Uint8Array;
  readonly #since = new Map<number, number>();
  /** The same points for a mapped surface that answers. At `MOST` it is known not to be glass. */
  readonly #opacity: Uint8Array;
  /** How many returns have ended in each unmapped cell. Behind furniture that has gone, those are the wall. */
  readonly #uncovered = new Map<number, number>();
  /** The number of the last scan that has judged each cell. */
  readonly #judgedBy: Uint16Array;
  #scan = 0;
  #last: { pose: Pose; time: number } | undefined;
  #map: Grid;
  #isOutdated = false;

  constructor(original: Grid) {
    const { length } = (this.#map = this.original = original).cells;
    [this.#isChanged, this.#points, this.#opacity] = [0, 1, 2].map(() => new Uint8Array(length));
    this.#judgedBy = new Uint16Array(length);
  }

  /** Whether `update` may give a new map. */
  get isOutdated(): boolean {
    return this.#isOutdated;
  }

  /** Takes a scan from a pose that is sure. `time` is in seconds, and `scale` the map's metres for each true one. */
  observe(sweep: Sweep, mapFromBase: Pose, time: number, scale = 1): void {
    const pose = toGridFrame(this.original, mapFromBase);
    const step = this.#last && between(this.#last.pose, pose);
    const hasMoved = !step || norm(step.x, step.y) + Math.abs(step.yaw) > MOTION;
    if (!hasMoved && time - (this.#last?.time ?? 0) < PERIOD) return;
    this.#last = { pose, time };
    this.#scan = (this.#scan % 0xffff) + 1;
    const lidar = transformPoint(pose, sweep.lidarInBase);
    const ends = sweep.points.map(({ x, y }) => transformPoint(pose, { x: scale * x, y: scale * y }));
    const near = ends.map((end) => (distance(lidar, end) < RANGE ? cellAt(this.original, end.x, end.y) : -1));
    for (const cell of near)
      if (cell >= 0 && this.#around(cell, SAME_SURFACE).every((one) => isFree(this.original.cells[one])))
        this.#judge(cell, true, time);
    for (const cell of hasMoved ? new Set(near) : [])
      if (this.original.cells[cell] === UNKNOWN)
        this.#uncovered.set(cell, (this.#uncovered.get(cell) ?? 0) + 1);
    // A return outweighs the beams that graze its cell or the next.
    for (const cell of ends.flatMap(({ x, y }) => this.#around(cellAt(this.original, x, y), 0))) {
      if (this.#judgedBy[cell] === this.#scan) continue;
      if (isFree(this.original.cells[cell])) this.#judgedBy[cell] = this.#scan;
      else this.#judge(cell, true, time);
      if (hasMoved && this.#opacity[cell] < MOST) this.#opacity[cell]++;
    }
    for (const end of ends) this.#pass(lidar, end, true, time);
    for (let degrees = 0; degrees < 360; degrees += 2) {
      const yaw = (degrees * Math.PI) / 180;
      if (sweep.rangeTowards(yaw) !== Infinity) continue;
      const end = transformPoint({ ...lidar, yaw: pose.yaw + yaw }, { x: SILENT_RANGE, y: 0 });
      this.#pass(lidar, end, false, time);
    }
  }

  /** Gives the map as it is now believed to be, if that differs from the last one. */
  *update(): Job<Grid | undefined> {
    const { original } = this;
    const changed = [...this.#changed];
    const cells = original.cells.slice();
    this.#isOutdated = false;
    for (const cell of changed) if (isFree(original.cells[cell])) cells[cell] = OCCUPIED;
    const seenThrough = changed.filter((cell) => !isFree(original.cells[cell]));
    for (const cell of yield* goneCells(original, seenThrough, (cell) => this.#opacity[cell] === MOST))
      cells[cell] = FREE;
    const isGone = (cell: number): boolean => cells[cell] === FREE && !isFree(original.cells[cell]);
    for (const [cell, returns] of this.#uncovered)
      if (returns >= MOST && cells[cell] === UNKNOWN && this.#around(cell, 2 * SAME_SURFACE).some(isGone))
        cells[cell] = OCCUPIED;
    if (hasSameCells({ ...original, cells }, this.#map)) return undefined;
    return (this.#map = { ...original, cells });
  }

  /** Judges the cells on a beam's way to be open. A beam with no return says nothing about what is mapped. */
  #pass(from: Point, to: Point, hasReturned: boolean, time: number): void {
    const { original } = this;
    const length = distance(from, to);
    const stride = 0.7 * original.resolution;
    const mapped: number[] = [];
    let depth = 0;
    for (
      let metres = 0;
      metres < length - 2 * stride && (metres < RANGE || mapped.length > 0);
      metres += stride
    ) {
      const share = metres / length;
      const cell = cellAt(original, from.x + share * (to.x - from.x), from.y + share * (to.y - from.y));
      if (cell < 0) return;
      if (isFree(original.cells[cell])) {
        if (metres < RANGE && (this.#points[cell] || this.#isChanged[cell])) this.#judge(cell, false, time);
      } else if (!hasReturned || (depth += stride) > LONGEST) return;
      else if (metres < RANGE) mapped.push(cell);
    }
    for (const cell of mapped) this.#judge(cell, false, time);
  }

  #judge(cell: number, isSolid: boolean, time: number): void {
    if (this.#judgedBy[cell] === this.#scan) return;
    this.#judgedBy[cell] = this.#scan;
    if (!isSolid && this.#opacity[cell] < MOST)
      this.#opacity[cell] = Math.max(0, this.#opacity[cell] - PENALTY);
    const isBelievedSolid = isFree(this.original.cells[cell]) === (this.#isChanged[cell] === 1);
    const points = this.#points[cell];
    this.#points[cell] =
      isSolid === isBelievedSolid ? Math.max(0, points - PENALTY) : Math.min(MOST, points + 1);
    if (points === 0 && this.#points[cell] > 0) this.#since.set(cell, time);
    if (
      isSolid !== isBelievedSolid &&
      points >= NEEDED &&
      time - (this.#since.get(cell) ?? time) >= LASTING
    ) {
      if ((this.#isChanged[cell] ^= 1)) this.#changed.add(cell);
      else this.#changed.delete(cell);
      [this.#points[cell], this.#isOutdated] = [0, true];
    }
    if (points > 0 && this.#points[cell] === 0) this.#since.delete(cell);
  }

  /** The square of cells that reaches so many metres, and at least one cell, to each side. */
  #around(cell: number, metres: number): number[] {
    const { width, resolution, cells } = this.original;
    const reach = Math.max(1, Math.round(metres / resolution));
    const found: number[] = [];
    for (let row = -reach; row <= reach && cell >= 0; row++)
      for (let one = cell + row * width - reach; one <= cell + row * width + reach; one++)
        if (one >= 0 && one < cells.length) found.push(one);
    return found;
  }
}
