import { z } from 'zod';
import { Text } from '../../messages/standard.ts';
import type { Publisher, RosNode } from '../../ros/node.ts';

// What robots tell each other: JSON on one topic. Its version is in the topic's name.

const TOPIC = '/fleet/v1';
const MAX_LENGTH = 20_000;

const number = z.number().min(-1e12).max(1e12);
const spread = z.number().min(1e-9).max(1e12);
const name = z.string().max(200);
const point = z.object({ x: number, y: number });
const pose = point.extend({ yaw: number });
const tally = z.object({ time: number, pose, metres: number, radians: number });
const solo = z.object({ mean: z.array(number).length(6), covariance: z.array(number).length(36) });
const party = z.object({
  id: name,
  tally,
  soloTally: tally,
  solo: solo.refine(({ covariance }) => covariance.every((value, i) => i % 7 !== 0 || value >= 0)),
});
const measured = z.tuple([number, spread]).readonly().optional();
const sight = z.object({ range: measured, bearing: measured, yaw: measured });
const event = z.object({ observer: party, number });

const NEWS = z.discriminatedUnion('kind', [
  event.extend({ kind: z.literal('hail'), to: name, sight }),
  event.extend({ kind: z.literal('robot'), sight, seen: party }),
  event.extend({ kind: z.literal('landmark'), sight, landmark: point }),
  event.extend({ kind: z.literal('pose'), pose, sigma: spread, yawSigma: spread }),
  z.object({ kind: z.literal('glimpse'), time: number, pose, things: z.array(point).max(12) }),
  z.object({ kind: z.literal('belief'), to: name, time: number, samples: z.array(pose).min(1).max(200) }),
  z.object({ kind: z.literal('claim'), pose: point, goal: point }),
  z.object({
    kind: z.literal('gps'),
    time: number,
    gps: point,
    gpsVariance: spread,
    odometry: point,
    odometryVariance: spread,
  }),
]);
const ENVELOPE = z.object({ from: name, news: NEWS });

export type News = z.infer<typeof NEWS>;
type Listener<Kind extends News['kind']> = (news: Extract<News, { kind: Kind }>, from: string) => void;

/** Best effort, since nothing depends on any one message. What is malformed is dropped. */
export class Radio {
  /** This robot's namespace, without the slash. */
  readonly name: string;
  bytesSent = 0;
  readonly #publisher: Publisher<Text>;
  readonly #listeners: { kinds: readonly string[]; listener: (news: never, from: string) => void }[] = [];

  constructor(node: RosNode) {
    const qos = { reliable: false, latched: false, depth: 100 };
    this.name = node.namespace.slice(1);
    this.#publisher = node.publisher(Text, TOPIC, qos);
    node.subscribe(Text, TOPIC, qos, ({ data }) => {
      const heard = parse(data);
      if (!heard || heard.from === this.name) return;
      for (const { kinds, listener } of this.#listeners)
        if (kinds.includes(heard.news.kind)) listener(heard.news as never, heard.from);
    });
  }

  send<Sent extends { readonly kind: News['kind'] }>(news: Sent): void {
    const data = JSON.stringify({ from: this.name, news });
    this.bytesSent += data.length;
    this.#publisher.publish({ data });
  }

  on<Kind extends News['kind']>(kinds: readonly Kind[], listener: Listener<Kind>): void {
    this.#listeners.push({ kinds, listener });
  }
}

function parse(text: string): z.infer<typeof ENVELOPE> | undefined {
  try {
    return text.length <= MAX_LENGTH ? ENVELOPE.parse(JSON.parse(text)) : undefined;
  } catch {
    return undefined;
  }
}
