import type { Job } from '../../math/job.ts';
import { IDENTITY } from '../../math/pose.ts';
import { toPoseMessage } from '../../messages/convert.ts';
import { MarkerArray, type Header, type Marker } from '../../messages/standard.ts';
import { LATCHED, type RosNode } from '../../ros/node.ts';
import type { KeyframeGraph } from '../../slam/keyframe-graph.ts';

const LINE_LIST = 5;

/** Shows the graph's edges on `slam/graph`, while anyone looks. */
export function graphPublisher(node: RosNode): (header: Header, graph: KeyframeGraph) => Job<void> {
  const publisher = node.hasType(MarkerArray)
    ? node.publisher(MarkerArray, 'slam/graph', LATCHED)
    : undefined;
  return function* (header, { poses, edges }) {
    if (!publisher?.subscriberCount()) return;
    const lines = (ns: string, loops: boolean, color: Marker['color']): Marker => ({
      header,
      ns,
      type: LINE_LIST,
      pose: toPoseMessage(IDENTITY),
      scale: { x: 0.02, y: 0, z: 0 },
      color,
      points: edges
        .filter(({ isLoop }) => isLoop === loops)
        .flatMap(({ from, to }) => [from, to].map((end) => ({ x: poses[end].x, y: poses[end].y, z: 0 }))),
    });
    const markers = [
      lines('steps', false, { r: 0.12, g: 0.44, b: 0.92, a: 1 }),
      lines('loops', true, { r: 0.1, g: 0.6, b: 0.31, a: 1 }),
    ];
    yield;
    publisher.publish({ markers });
  };
}
