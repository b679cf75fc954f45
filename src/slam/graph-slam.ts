import type { Job } from '../math/job.ts';
import { add3, carryCovariance, diagonal, invert3, type Matrix3 } from '../math/matrix3.ts';
import { between, compose, distance, IDENTITY, norm, wrapAngle, type Pose } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import { align, type Alignment } from '../perception/align.ts';
import type { PlacedScan } from '../perception/key-scan.ts';
import { KeyframeGraph } from './keyframe-graph.ts';
import { isKeyframeApart, LaserOdometry, type Keyframe } from '../perception/laser-odometry.ts';
import { LoopVerifier, driftAfter, locate } from './loop-search.ts';
import { throughFixes, type Mapper, type MapperOptions } from './mapper.ts';
import { SurfelMap } from '../perception/surfel-map.ts';

/** So many of the latest keyframes are the laser odometry's business, and no loop. */
const RECENT = 25;
/** An older keyframe within this many metres along the graph's edges needs no search: least squares finds it. */
const TRACKING_DISTANCE = 12;
/** It must lie this near, in metres, and is matched together with so many of its neighbours. */
const REVISIT_RADIUS = 3;
const REVISIT_KEYFRAMES = 16;
const REVISIT_FIT = 0.45;
const REVISIT_PRIOR = diagonal(1 / 0.15 ** 2, 1 / 0.15 ** 2, 1 / 0.1 ** 2);
/** Every so many keyframes search for a new loop, with what the last so many saw. */
const SEARCH_PERIOD = 2;
const SURROUNDING_KEYFRAMES = 8;
/** No measurement is better than this, in metres and radians. */
const FLOOR = diagonal(0.004 ** 2, 0.004 ** 2, 0.001 ** 2);
const LOOP_COVARIANCE = diagonal(0.04 ** 2, 0.04 ** 2, 0.008 ** 2);
/** The χ² that closing a loop may add to the graph. */
const USUAL_STRAIN = 20;
/** A place with this many keyframes gets no more. */
const ENOUGH_VISITS = 2;
/** Nor does one with this many within a metre, at any heading: a robot at work comes by from ever new sides. */
const ENOUGH_NEARBY = 16;

/** Where the robot was at a keyframe of the laser odometry: by a node of the graph, so that it moves with that. */
interface Fix {
  readonly scan: number;
  readonly odometry: Pose;
  readonly node: number;
  readonly offset: Pose;
  readonly covariance: Matrix3;
}

/** Pose-graph SLAM (Lu and Milios, 1997): laser odometry, loop closures, and a robust solver that reconciles them. */
export class GraphSlam implements Mapper {
  readonly graph: KeyframeGraph;
  readonly #options: MapperOptions;
  readonly #odometry = new LaserOdometry();
  readonly #loopVerifier = new LoopVerifier();
  readonly #waiting: (Keyframe & { index: number })[] = [];
  readonly #recent: Keyframe[] = [];
  /** The nodes that the latest keyframes became. */
  readonly #recentNodes: number[] = [];
  readonly #odometryPoses: Pose[] = [];
  readonly #fixes: Fix[] = [];
  #fix: Fix | undefined;
  #keyframeCount = 0;
  #unsolvedLoops = 0;

  /** With a graph, mapping resumes on it; `start` must then be known to a decimetre. */
  constructor(options: MapperOptions, graph = new KeyframeGraph()) {
    this.#options = options;
    this.graph = graph;
    const node = graph.near(options.start, Infinity).at(0);
    if (node === undefined) return;
    this.#fix = {
      scan: 0,
      odometry: IDENTITY,
      node,
      offset: between(graph.poses[node], options.start),
      covariance: LOOP_COVARIANCE,
    };
  }

  get hasWork(): boolean {
    return this.#waiting.length > 0;
  }

  get pose(): Pose {
    return this.#inMap(this.#odometry.pose);
  }

  add(step: Pose, sweep: Sweep): void {
    const keyframe = this.#odometry.add(step, sweep);
    if (keyframe) this.#waiting.push({ ...keyframe, index: this.#odometryPoses.length });
    if (this.#options.keepTrajectory) this.#odometryPoses.push(this.#odometry.pose);
  }

  *work(): Job<void> {
    for (; this.#waiting.length > 0; this.#waiting.shift()) yield* this.#insert(this.#waiting[0]);
  }

  *conclude(): Job<void> {
    yield* this.work();
    if (this.graph.size > 1) yield* this.graph.optimize(20);
  }

  keyframes(): readonly PlacedScan[] {
    return this.graph.placed();
  }

  trajectory(): Pose[] {
    const fixes = this.#fixes.map(({ scan, node, offset }) => ({
      scan,
      pose: compose(this.graph.poses[node], offset),
    }));
    return throughFixes(this.#odometryPoses, fixes);
  }

  #inMap(inOdometry: Pose): Pose {
    const fix = this.#fix;
    if (!fix) return compose(this.#options.start, inOdometry);
    return compose(compose(this.graph.poses[fix.node], fix.offset), between(fix.odometry, inOdometry));
  }

  *#insert(keyframe: Keyframe & { index: number }): Job<void> {
    const { graph } = this;
    const last = this.#fix;
    const pose = this.#inMap(keyframe.pose);
    const settle = (node: number, offset: Pose, covariance: Matrix3): void => {
      this.#fix = { scan: keyframe.index, odometry: keyframe.pose, node, offset, covariance };
      if (this.#options.keepTrajectory) this.#fixes.push(this.#fix);
      if (this.#recentNodes.push(offset === IDENTITY ? node : -1) > RECENT) this.#recentNodes.shift();
    };
    if (this.#recent.push(keyframe) > SURROUNDING_KEYFRAMES) this.#recent.shift();
    if (!last) return settle(graph.addNode(pose, keyframe.scan), IDENTITY, diagonal(0, 0, 0));

    const covariance = add3(
      add3(carryCovariance(last.covariance, between(last.odometry, keyframe.pose)), keyframe.covariance),
      FLOOR,
    );
    const tracked = graph.distancesFrom(last.node, TRACKING_DISTANCE);
    const known = graph.near(pose, REVISIT_RADIUS).filter((node) => tracked.has(node) && this.#isOld(node));
    const revisit = this.#revisit(known, pose, keyframe);
    const visits = revisit
      ? known.filter((node) => !isKeyframeApart(between(graph.poses[node], revisit.pose))).length
      : 0;
    const correction = revisit ? between(pose, revisit.pose) : IDENTITY;
    const surprise = norm(correction.x, correction.y) + 3 * Math.abs(correction.yaw);
    const nearby = known.filter((node) => distance(graph.poses[node], pose) < 1).length;
    if (revisit && (visits >= ENOUGH_VISITS || nearby >= ENOUGH_NEARBY) && surprise < 0.1) {
      const fused = invert3(add3(invert3(covariance), revisit.information));
      return settle(revisit.older, between(graph.poses[revisit.older], revisit.pose), add3(fused, FLOOR));
    }

    const node = graph.addNode(pose, keyframe.scan);
    graph.addEdge({
      from: last.node,
      to: node,
      measured: between(graph.poses[last.node], pose),
      information: invert3(covariance),
      isLoop: false,
    });
    settle(node, IDENTITY, diagonal(0, 0, 0));
    if (revisit) {
      const information = invert3(
        add3(invert3(add3(revisit.information, diagonal(0.01, 0.01, 0.01))), FLOOR),
      );
      graph.addEdge({
        from: revisit.older,
        to: node,
        measured: between(graph.poses[revisit.older], revisit.pose),
        information,
        isLoop: true,
      });
      // Small corrections can wait, the longer the larger the graph: that keeps the total time linear.
      if (++this.#unsolvedLoops > graph.size / 50 || surprise > 0.15) yield* this.#solve();
    }
    if (++this.#keyframeCount % SEARCH_PERIOD === 0) yield* this.#searchForLoop(node, keyframe);
  }

  #isOld(node: number): boolean {
    return !this.#recentNodes.includes(node);
  }

  /** Matches a keyframe to the best placed of some older nodes. */
  #revisit(
    nodes: readonly number[],
    pose: Pose,
    { scan }: Keyframe,
  ): (Alignment & { older: number }) | undefined {
    const { graph } = this;
    if (nodes.length === 0) return undefined;
    const awkwardness = (node: number): number =>
      distance(graph.poses[node], pose) + Math.abs(wrapAngle(graph.poses[node].yaw - pose.yaw));
    const older = nodes.reduce((a, b) => (awkwardness(b) < awkwardness(a) ? b : a));
    const match = align(
      graph.surfaces(graph.stretch(older, REVISIT_KEYFRAMES, (node) => this.#isOld(node))),
      scan.surfels,
      pose,
      REVISIT_PRIOR,
    );
    return match.fit >= REVISIT_FIT && distance(match.pose, pose) < 0.4 ? { ...match, older } : undefined;
  }

  /** Looks for the robot's surroundings among the places that are near on the map but far along the graph. */
  *#searchForLoop(node: number, keyframe: Keyframe): Job<void> {
    const { graph } = this;
    const pose = graph.poses[node];
    const travel = graph.distancesFrom(node, 300);
    const driftTo = (other: number): { reach: number; turn: number } =>
      driftAfter(travel.get(other) ?? Infinity);
    const older = graph.near(pose, driftAfter(Infinity).reach + REVISIT_RADIUS).find((other) => {
      const [apart, along] = [distance(graph.poses[other], pose), travel.get(other) ?? Infinity];
      return (
        along > Math.max(TRACKING_DISTANCE, 3 * apart) &&
        apart < REVISIT_RADIUS + driftTo(other).reach &&
        this.#isOld(other)
      );
    });
    if (older === undefined) return;
    const surroundings = new SurfelMap(
      this.#recent.map(({ pose, scan }) => ({ pose: between(keyframe.pose, pose), scan })),
    );
    const found = yield* locate(graph, older, surroundings, { centre: pose, ...driftTo(older) }, (other) =>
      this.#isOld(other),
    );
    if (!found) return;
    const nearest = graph
      .stretch(older, 40, (other) => this.#isOld(other))
      .reduce((a, b) =>
        distance(graph.poses[b], found.pose) < distance(graph.poses[a], found.pose) ? b : a,
      );
    const confirmed = this.#loopVerifier.add(
      {
        node,
        older: nearest,
        measured: between(graph.poses[nearest], found.pose),
        fit: found.fit,
        grip: found.grip,
        reach: driftTo(older).reach,
      },
      graph.poses,
    );
    if (!confirmed) return;

    const information = invert3(LOOP_COVARIANCE);
    const edges = confirmed.sightings.map(({ older: from, node: to, measured }) => ({
      from,
      to,
      measured,
      information,
      isLoop: true,
    }));
    if (this.#unsolvedLoops > 0) yield* this.#solve();
    // Enough evidence outweighs any strain, or one bad slip of the wheels would keep a loop open for ever.
    if (yield* graph.close(edges, USUAL_STRAIN * 3 ** Math.max(0, confirmed.evidence - 2)))
      this.#loopVerifier.clear();
  }

  *#solve(): Job<void> {
    this.#unsolvedLoops = 0;
    yield* this.graph.optimize(2);
  }
}
