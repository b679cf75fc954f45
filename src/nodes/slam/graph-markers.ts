import { growthOf, samplesOf } from '../../exploration/terrain.ts';
import type { Job } from '../../math/job.ts';
import type { Pose } from '../../math/pose.ts';
import { TOPICS } from '../../messages/channels.ts';
import { MAP_FRAME, toHeader } from '../../messages/convert.ts';
import type { Header } from '../../messages/standard.ts';
import { LATCHED, RELIABLE, type RosNode } from '../../ros/node.ts';
import type { KeyframeGraph } from '../../slam/keyframe-graph.ts';
import { LineMarkers } from '../visualization/line-markers.ts';

/** Seconds between reports of the covariances. */
const REPORT_PERIOD = 5;

/** Publishes a pose graph's edges and its uncertainty, while anyone subscribes. */
export class GraphMarkers {
  /** Of the D-optimality for each metre, as of the last report. */
  growth = 0;
  readonly #edges: LineMarkers;
  readonly #uncertainty: LineMarkers;
  #reportedAt = -Infinity;

  constructor(node: RosNode) {
    this.#edges = new LineMarkers(node, 'slam/graph', LATCHED, 0.02);
    this.#uncertainty = new LineMarkers(node, TOPICS.uncertainty, RELIABLE, 0.05);
  }

  *showEdges(header: Header, graph: KeyframeGraph): Job<void> {
    const ends = (loops: boolean): Pose[] =>
      graph.edges
        .filter(({ isLoop }) => isLoop === loops)
        .flatMap(({ from, to }) => [graph.poses[from], graph.poses[to]]);
    yield;
    if (this.#edges.isWatched)
      this.#edges.publish(header, { steps: [0x0c8599, ends(false)], loops: [0x1a9850, ends(true)] });
  }

  *showUncertainty(graph: KeyframeGraph, stamp: number, uptime: number): Job<void> {
    if (!this.#uncertainty.isWatched || uptime - this.#reportedAt < REPORT_PERIOD) return;
    this.#reportedAt = uptime;
    this.growth = growthOf(graph);
    const points = (yield* samplesOf(graph)).map(({ x, y, uncertainty }) => ({ x, y, z: uncertainty }));
    this.#uncertainty.publish(toHeader(stamp, MAP_FRAME), { uncertainty: [0xe8912d, points] }, 'points');
  }
}
