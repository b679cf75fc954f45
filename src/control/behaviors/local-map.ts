import type { Grid } from '../../maps/grid.ts';
import { maskValue } from '../../maps/masks.ts';
import { PointField } from '../../maps/point-field.ts';
import { compose, IDENTITY, invert, transformPoints, type Point, type Pose } from '../../math/pose.ts';
import type { MappedRanges } from '../../perception/dead-sectors.ts';
import { MoverTracker } from '../../perception/movers.ts';
import { ObstacleMemory } from '../../perception/obstacle-memory.ts';
import { occludingEdges } from '../../perception/occlusions.ts';
import { FULL_SIGHT, type Observation } from '../../perception/perception.ts';
import { SILENT_BEAM_RANGE } from '../../perception/sweep.ts';
import type { RobotLimits } from '../limits.ts';
import { roomForTopSpeed } from '../regulation/path-shape.ts';
import type { Surroundings } from '../regulation/regulator.ts';
import { fences, mappedRanges, unseenWalls, withDoubt } from '../safety/map-bounds.ts';

/** Where the robot may be. */
export interface PoseHypotheses {
  readonly mapFromOdom: readonly Pose[];
  /** Whether that is one pose that can be relied on; and if not, whether the true one is at least among them. */
  readonly isSure: boolean;
  readonly isComplete: boolean;
}

/** All that the robot must keep off or slow down for nearby, in the odometry frame. */
export class LocalMap {
  map: Grid | undefined;
  keepOut: Grid | undefined;
  speedMask: Grid | undefined;
  /** Map-frame places where the robot got stuck, although nothing shows there. */
  avoided: readonly Point[] = [];
  readonly memory = new ObstacleMemory({ range: 0, lifetime: 20, rolling: true });
  readonly field = new PointField();
  readonly movers = new MoverTracker();
  readonly #hypotheses: () => PoseHypotheses;
  #latest: Observation | undefined;
  #blindCorners: Point[] | undefined;
  #scanPeriod = 0.2;
  #expected: { odomFromBase: Pose; ranges: MappedRanges } | undefined;

  constructor(hypotheses: () => PoseHypotheses) {
    this.#hypotheses = hypotheses;
  }

  /** Whether a keep-out zone could lie anywhere. The robot may then only turn in place. */
  get isFencedIn(): boolean {
    return this.keepOut !== undefined && !this.#hypotheses().isComplete;
  }

  /** What the map promises the lidar, if the pose is sure. */
  expect(odomFromBase: Pose, lidarInBase: Point): MappedRanges | undefined {
    const { mapFromOdom, isSure } = this.#hypotheses();
    if (!this.map || !isSure) return undefined;
    const ranges = mappedRanges(
      this.map,
      compose(mapFromOdom[0], odomFromBase),
      lidarInBase,
      SILENT_BEAM_RANGE,
    );
    this.#expected = { odomFromBase, ranges };
    return ranges;
  }

  /** `lookahead` is how far the robot plans, in metres. `uptime` never goes back. */
  observe(observation: Observation, limits: RobotLimits, lookahead: number, uptime: number): void {
    const { stamp, sweep, odomFromBase, retraction } = observation;
    const reach = limits.radius + roomForTopSpeed(limits) + 0.03;
    const halfSize = lookahead + 0.2 + Math.min(0.3, limits.maxSpeed / 2);
    this.memory.options = { ...this.memory.options, range: halfSize + reach };
    this.memory.observe(observation, limits, uptime);
    // What the other lidars have marked joins the field with the main lidar's next scan.
    if (observation.lidar) return;
    this.field.rebuild(odomFromBase, halfSize, reach, this.memory.points);
    this.field.add(this.#bounds(observation, limits));
    this.movers.retract(retraction, odomFromBase);
    this.movers.update(sweep, odomFromBase, stamp);
    const seconds = stamp - (this.#latest?.stamp ?? NaN);
    if (seconds > 0 && seconds < 1) this.#scanPeriod += 0.2 * (seconds - this.#scanPeriod);
    [this.#latest, this.#blindCorners] = [observation, undefined];
  }

  /** For the regulators. `time` is when the next trajectory starts, and `speedShare` reads a value of the speed mask. */
  surroundings(
    time: number,
    now: number,
    speedShare: (value: number) => number,
  ): Omit<Surroundings, 'pose' | 'limits' | 'latencyShare' | 'walkingSpeed'> {
    const latest = this.#latest;
    const { speedMask } = this;
    const { mapFromOdom } = this.#hypotheses();
    return {
      time,
      movers: this.movers.at(time),
      isFencedIn: this.isFencedIn,
      hasWatched: this.movers.hasWatched,
      blindCorners: (this.#blindCorners ??= latest
        ? transformPoints(latest.odomFromBase, occludingEdges(latest.sweep))
        : []),
      sight: latest?.sight ?? FULL_SIGHT,
      lidarInBase: latest?.sweep.lidarInBase ?? IDENTITY,
      scanAge: now - (latest?.stamp ?? now),
      scanPeriod: this.#scanPeriod,
      zoneShareAt: (pose) => {
        const values = speedMask ? mapFromOdom.map((one) => maskValue(speedMask, compose(one, pose))) : [];
        return Math.min(1, ...values.filter((value) => value > 0).map(speedShare));
      },
    };
  }

  /** What the map forbids and the lidar does not show, under every pose that is possible. */
  #bounds(observation: Observation, limits: RobotLimits): Point[] {
    const { map, keepOut, field } = this;
    const { sweep, odomFromBase } = observation;
    const { mapFromOdom: possible, isSure } = this.#hypotheses();
    const expected = this.#expected?.odomFromBase === odomFromBase ? this.#expected.ranges : undefined;
    return possible.flatMap((mapFromOdom) => {
      const ranges =
        map &&
        (expected ??
          mappedRanges(map, compose(mapFromOdom, odomFromBase), sweep.lidarInBase, field.halfSize));
      const bounds = [
        ...(ranges ? unseenWalls(ranges, map.resolution, observation, field, limits) : []),
        ...(keepOut ? fences(keepOut, mapFromOdom, odomFromBase, field.halfSize) : []),
      ];
      return isSure
        ? [...bounds, ...transformPoints(invert(mapFromOdom), this.avoided)]
        : bounds.map((bound) => withDoubt(bound, odomFromBase, limits));
    });
  }
}
