import { IDENTITY, type Point } from '../../math/pose.ts';
import { toPoseMessage } from '../../messages/convert.ts';
import { MarkerArray, type Header } from '../../messages/standard.ts';
import type { Publisher, Qos, RosNode } from '../../ros/node.ts';

const [LINE_LIST, POINTS] = [5, 8];

/** By name: a colour as 0xRRGGBB, and the ends of each line in turn. */
export type LineSets = Record<string, readonly [number, readonly (Point & { z?: number })[]]>;

/** Lines for RViz and the console. */
export class LineMarkers {
  readonly #publisher: Publisher<MarkerArray> | undefined;
  readonly #width: number;

  constructor(node: RosNode, topic: string, qos: Qos, width: number) {
    this.#publisher = node.hasType(MarkerArray) ? node.publisher(MarkerArray, topic, qos) : undefined;
    this.#width = width;
  }

  get isWatched(): boolean {
    return Boolean(this.#publisher?.subscriberCount());
  }

  publish(header: Header, sets: LineSets, as: 'lines' | 'points' = 'lines'): void {
    const markers = Object.entries(sets).map(([ns, [colour, ends]]) => ({
      header,
      ns,
      type: as === 'lines' ? LINE_LIST : POINTS,
      pose: toPoseMessage(IDENTITY),
      scale: { x: this.#width, y: as === 'lines' ? 0 : this.#width, z: 0 },
      color: { r: (colour >> 16) / 255, g: ((colour >> 8) & 255) / 255, b: (colour & 255) / 255, a: 1 },
      points: ends.map(({ x, y, z = 0 }) => ({ x, y, z })),
    }));
    this.#publisher?.publish({ markers });
  }
}

/** The ends of each piece of a polyline. */
export function pieces(points: readonly Point[]): Point[] {
  return points.slice(1).flatMap((point, i) => [points[i], point]);
}
