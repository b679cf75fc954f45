import FlatQueue from 'flatqueue';
import type { Job } from '../math/job.ts';
import { between, distance, IDENTITY, norm, type Point, type Pose } from '../math/pose.ts';
import type { KeyScan, PlacedScan } from '../perception/key-scan.ts';
import { edgeChiSquared, poseCovariances, solvePoseGraph, type Edge } from './pose-graph.ts';
import { SurfelMap } from '../perception/surfel-map.ts';
import type { Matrix3 } from '../math/matrix3.ts';

/** The χ² up to which a loop closure counts fully. */
const ROBUSTNESS = 30;

/** Keyframes and the measurements between them. */
export class KeyframeGraph {
  poses: Pose[] = [];
  readonly scans: KeyScan[] = [];
  readonly edges: Edge[] = [];
  readonly #edgesOf: Edge[][] = [];

  get size(): number {
    return this.poses.length;
  }

  addNode(pose: Pose, scan: KeyScan): number {
    this.scans.push(scan);
    this.#edgesOf.push([]);
    return this.poses.push(pose) - 1;
  }

  addEdge(edge: Edge): void {
    this.edges.push(edge);
    this.#edgesOf[edge.from].push(edge);
    this.#edgesOf[edge.to].push(edge);
  }

  placed(nodes: Iterable<number> = this.poses.keys()): PlacedScan[] {
    return Array.from(nodes, (node) => ({ pose: this.poses[node], scan: this.scans[node] }));
  }

  /** The nodes within `radius` of a point, nearest first. */
  near(point: Point, radius: number): number[] {
    const found: number[] = [];
    this.poses.forEach(
      (pose, node) =>
        Math.abs(pose.x - point.x) <= radius && distance(pose, point) <= radius && found.push(node),
    );
    return found.sort((a, b) => distance(this.poses[a], point) - distance(this.poses[b], point));
  }

  /** A node and up to `count` others that the robot passed just before and after it, without a loop closure between. */
  stretch(node: number, count: number, isAllowed: (node: number) => boolean = () => true): number[] {
    const nodes = new Set([node]);
    for (const reached of nodes) {
      for (const { from, to, isLoop } of this.#edgesOf[reached]) {
        const other = from === reached ? to : from;
        if (!isLoop && nodes.size <= count && isAllowed(other)) nodes.add(other);
      }
    }
    return [...nodes];
  }

  /** The surfaces that some nodes saw, in the frame of a pose. */
  surfaces(nodes: readonly number[], frame = IDENTITY): SurfelMap {
    return new SurfelMap(
      nodes.map((node) => ({ pose: between(frame, this.poses[node]), scan: this.scans[node] })),
    );
  }

  /**
   * The metres along edges from a node to each that lies within `limit`: a measure of how far the two can have
   * drifted apart. A loop closure is a short cut.
   */
  distancesFrom(node: number, limit: number): Map<number, number> {
    const reached = new Map<number, number>();
    const queue = new FlatQueue<number>();
    queue.push(node, 0);
    for (
      let metres = queue.peekValue();
      metres !== undefined && metres <= limit;
      metres = queue.peekValue()
    ) {
      const next = queue.pop() as number;
      if (reached.has(next)) continue;
      reached.set(next, metres);
      for (const { from, to, measured } of this.#edgesOf[next]) {
        const other = from === next ? to : from;
        if (!reached.has(other))
          queue.push(other, metres + norm(measured.x, measured.y) + 0.5 * Math.abs(measured.yaw));
      }
    }
    return reached;
  }

  /** Adds loop closures and solves, unless that adds more than `maxStrain` to the graph's χ². Tells whether it did. */
  *close(loops: readonly Edge[], maxStrain: number): Job<boolean> {
    // The robust loss would take any large correction for false.
    const trusted = loops.map((edge) => ({ ...edge, isLoop: false }));
    const poses = yield* solvePoseGraph(this.poses, [...this.edges, ...trusted], {
      robustness: ROBUSTNESS,
      maxIterations: 4,
    });
    const strain = (at: readonly Pose[]): number =>
      this.edges.reduce(
        (sum, edge) => sum + Math.min(edge.isLoop ? 2 * ROBUSTNESS : Infinity, edgeChiSquared(edge, at)),
        0,
      );
    const added = loops.reduce(
      (sum, edge) => sum + edgeChiSquared(edge, poses),
      strain(poses) - strain(this.poses),
    );
    if (!(added < maxStrain)) return false;
    this.poses = poses;
    for (const edge of loops) this.addEdge(edge);
    return true;
  }

  /** Of each pose relative to the first, along the map's axes. */
  covariances(): Job<Matrix3[]> {
    return poseCovariances(this.poses, this.edges, ROBUSTNESS);
  }

  *optimize(maxIterations: number): Job<void> {
    this.poses = yield* solvePoseGraph(this.poses, this.edges, { robustness: ROBUSTNESS, maxIterations });
  }
}
