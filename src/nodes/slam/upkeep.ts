import { growthOf, samplesOf } from '../../exploration/terrain.ts';
import type { Grid } from '../../maps/grid.ts';
import type { Job } from '../../math/job.ts';
import type { Pose } from '../../math/pose.ts';
import { MAP_FRAME, toHeader } from '../../messages/convert.ts';
import { RELIABLE, type RosNode } from '../../ros/node.ts';
import type { KeyframeGraph } from '../../slam/keyframe-graph.ts';
import { Vanishing, without } from '../../slam/vanishing.ts';
import { TOPICS } from '../../messages/channels.ts';
import { LineMarkers } from '../visualization/line-markers.ts';
import type { Observation } from '../../perception/perception.ts';

/** Seconds between looks for what has vanished, and between reports of the covariances. */
const LOOK_PERIOD = 0.5;
const REPORT_PERIOD = 5;

/** What is done to a live pose graph now and then: forgetting what has gone, and telling how uncertain it is. */
export class Upkeep {
  growth = 0;
  readonly #node: RosNode;
  readonly #vanishing = new Vanishing();
  readonly #markers: LineMarkers;
  #lookedAt = -Infinity;
  #reportedAt = -Infinity;

  constructor(node: RosNode) {
    this.#node = node;
    this.#markers = new LineMarkers(node, TOPICS.uncertainty, RELIABLE, 0.05);
  }

  get isDue(): boolean {
    return this.#node.uptime() - this.#lookedAt >= LOOK_PERIOD;
  }

  *run(graph: KeyframeGraph, map: Grid, { stamp, sweep }: Observation, pose: Pose): Job<void> {
    this.#lookedAt = this.#node.uptime();
    const gone = this.#vanishing.look(map, sweep, pose);
    for (const [node, placed] of gone.length > 0 ? graph.placed().entries() : []) {
      graph.scans[node] = without(placed, gone);
      if (node % 16 === 0) yield;
    }
    if (!this.#markers.isWatched || this.#lookedAt - this.#reportedAt < REPORT_PERIOD) return;
    this.#reportedAt = this.#lookedAt;
    this.growth = growthOf(graph);
    const points = (yield* samplesOf(graph)).map(({ x, y, uncertainty }) => ({ x, y, z: uncertainty }));
    this.#markers.publish(toHeader(stamp, MAP_FRAME), { uncertainty: [0xe8912d, points] }, 'points');
  }
}
