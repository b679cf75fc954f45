import { z } from 'zod';

// What robots tell each other: JSON on one topic. Its version is in the topic's name.

export const FLEET_TOPIC = '/fleet/v1';
const MAX_LENGTH = 20_000;

const number = z.number().min(-1e12).max(1e12);
const spread = z.number().min(1e-9).max(1e12);
const name = z.string().max(200);
const point = z.object({ x: number, y: number });
const pose = point.extend({ yaw: number });
const totals = z.object({ time: number, pose, metres: number, radians: number });
const solo = z.object({ mean: z.array(number).length(6), covariance: z.array(number).length(36) });
const participant = z.object({
  id: name,
  tally: totals,
  soloTally: totals,
  solo: solo.refine(({ covariance }) => covariance.every((value, i) => i % 7 !== 0 || value >= 0)),
});
const measured = z.tuple([number, spread]).readonly().optional();
const sight = z.object({ range: measured, bearing: measured, yaw: measured });
const event = z.object({ observer: participant, number });

const MESSAGE = z.discriminatedUnion('kind', [
  // A MeetingRequest, then the three kinds of FleetEvent.
  event.extend({ kind: z.literal('hail'), to: name, sight }),
  event.extend({ kind: z.literal('robot'), sight, seen: participant }),
  event.extend({ kind: z.literal('landmark'), sight, landmark: point }),
  event.extend({ kind: z.literal('pose'), pose, sigma: spread, yawSigma: spread }),
  // A scan's Detections.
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
const ENVELOPE = z.object({ from: name, news: MESSAGE });

export type FleetMessage = z.infer<typeof MESSAGE>;

export function encodeFleetMessage(from: string, message: { readonly kind: FleetMessage['kind'] }): string {
  return JSON.stringify({ from, news: message });
}

/** Undefined for text that is too long or malformed. */
export function decodeFleetMessage(text: string): { from: string; message: FleetMessage } | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  try {
    const { from, news } = ENVELOPE.parse(JSON.parse(text));
    return { from, message: news };
  } catch {
    return undefined;
  }
}
