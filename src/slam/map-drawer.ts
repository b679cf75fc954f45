import type { Grid } from '../maps/grid.ts';
import { LogOddsGrid } from '../maps/log-odds-grid.ts';
import type { Job } from '../math/job.ts';
import {
  between,
  distance,
  interpolatePoints,
  norm,
  transformPoint,
  transformPoints,
  type Point,
} from '../math/pose.ts';
import { SILENT_BEAM_RANGE } from '../perception/sweep.ts';
import { returnsOf, type PlacedScan } from '../perception/key-scan.ts';

/** Metres of unknown space around the map, which spares most keyframes a new grid. */
const MARGIN = 1;
/**
 * A return is drawn this many cells further along its beam. Planners take a cell's near edge for the surface, so
 * otherwise each wall would grow by half a cell and its noise, and narrow doors would close.
 */
const DEPTH = 0.5;

/** Draws keyframes into an occupancy grid: only the new ones, unless the old have moved. */
export class MapDrawer {
  readonly #resolution: number;
  #grid: LogOddsGrid | undefined;
  #drawn: readonly PlacedScan[] = [];

  constructor(resolution: number) {
    this.#resolution = resolution;
  }

  /** Undefined when nothing has changed since the last time. */
  *draw(keyframes: readonly PlacedScan[]): Job<Grid | undefined> {
    const stands = (drawn: PlacedScan, i: number): boolean => {
      const { x, y, yaw } = between(drawn.pose, keyframes[i].pose);
      return drawn.scan === keyframes[i].scan && norm(x, y) + 4 * Math.abs(yaw) < this.#resolution / 4;
    };
    const covered = (keyframe: PlacedScan): boolean =>
      Object.values(beamsOf(keyframe, this.#resolution))
        .flat()
        .every((point) => this.#grid?.covers(point));
    const keeps =
      this.#drawn.length <= keyframes.length &&
      this.#drawn.every(stands) &&
      keyframes.slice(this.#drawn.length).every(covered);
    if (keeps && this.#drawn.length === keyframes.length) return undefined;
    if (!keeps || !this.#grid) [this.#grid, this.#drawn] = [yield* this.#gridFor(keyframes), []];
    const fresh = keyframes.slice(this.#drawn.length);
    for (const keyframe of fresh) {
      const { lidar, hits, clear } = beamsOf(keyframe, this.#resolution);
      this.#grid.add(lidar, hits, clear);
      yield;
    }
    this.#drawn = [...this.#drawn, ...fresh];
    return yield* this.#grid.toGrid();
  }

  *#gridFor(keyframes: readonly PlacedScan[]): Job<LogOddsGrid> {
    const low = { x: Infinity, y: Infinity };
    const high = { x: -Infinity, y: -Infinity };
    for (const keyframe of keyframes) {
      const { lidar, hits, clear } = beamsOf(keyframe, this.#resolution);
      for (const { x, y } of [lidar, ...hits, ...clear]) {
        low.x = Math.min(low.x, x - MARGIN);
        low.y = Math.min(low.y, y - MARGIN);
        high.x = Math.max(high.x, x + MARGIN);
        high.y = Math.max(high.y, y + MARGIN);
      }
      yield;
    }
    return new LogOddsGrid(low, high, this.#resolution);
  }
}

function beamsOf(
  { pose, scan }: PlacedScan,
  resolution: number,
): { lidar: Point; hits: Point[]; clear: Point[] } {
  const lidar = transformPoint(pose, scan.lidar);
  const clear: Point[] = [];
  for (const direction of scan.open) {
    const angle = pose.yaw + direction;
    clear.push({
      x: lidar.x + SILENT_BEAM_RANGE * Math.cos(angle),
      y: lidar.y + SILENT_BEAM_RANGE * Math.sin(angle),
    });
  }
  const hits = transformPoints(pose, returnsOf(scan.returns)).map((hit) =>
    interpolatePoints(lidar, hit, 1 + (DEPTH * resolution) / distance(lidar, hit)),
  );
  return { lidar, hits, clear };
}
