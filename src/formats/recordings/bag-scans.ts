import { STILL } from '../../math/pose.ts';
import { frameName, fromOdometryPose, toSeconds } from '../../messages/convert.ts';
import { isSoundScan, sweepOf, timesOf } from '../../messages/laser-scan.ts';
import { LaserScan, Odometry, TFMessage, type Header, type PoseMessage } from '../../messages/standard.ts';
import { PoseTrail } from '../../perception/pose-trail.ts';
import { StampOrder } from '../../perception/stamp-order.ts';
import { isOdomFrame, surveyBag, type BagLayout, type MessageSource } from './bag-layout.ts';
import { decodeMessage } from './bag-messages.ts';
import type { BagMessage, ReadingListener, RecordedScan, RecordingOptions } from './recording.ts';

/** Scans wait for their odometry, but no more of them than this. */
const MAX_HELD = 100;

/** Pairs each scan of a bag with the odometry of its time. */
export async function* scansOfBag(
  source: MessageSource,
  path: string,
  options: RecordingOptions,
  listener: ReadingListener,
): AsyncGenerator<RecordedScan> {
  const layout = await surveyBag(source, path, options, listener);
  const trail = new PoseTrail(30);
  const order = new StampOrder();
  const held: LaserScan[] = [];
  let unusable = 0;
  const place = (scan: LaserScan): RecordedScan => {
    const stamp = toSeconds(scan.header.stamp);
    // Beyond the odometry's end the robot is taken to stand, and scan matching has to do the rest.
    return { stamp, odomFromBase: trail.at(stamp), sweep: sweepOf(scan, layout.timing, layout.mount, trail) };
  };

  for await (const message of source(listener)) {
    if (message.topic === layout.scanTopic) {
      const scan = decodeMessage(LaserScan, message);
      if (scan && isSoundScan(scan)) held.push(scan);
      else unusable++;
    }
    for (const { header, pose: given } of odometryIn(message, layout)) {
      const pose = fromOdometryPose(given);
      const verdict = pose ? order.classify(toSeconds(header.stamp)) : 'late';
      if (verdict === 'restart') {
        yield* held.splice(0).map(place);
        trail.clear();
      }
      if (pose && verdict !== 'late') trail.add(toSeconds(header.stamp), pose, STILL);
    }
    while (
      !trail.isEmpty &&
      held.length > 0 &&
      (held.length > MAX_HELD || timesOf(held[0], layout.timing).end <= trail.latestTime)
    ) {
      yield place(held.shift() as LaserScan);
    }
  }
  if (!trail.isEmpty) yield* held.map(place);
  if (unusable > 0) listener.warn(`${path}: skipped ${unusable} scans that are empty or damaged.`);
}

function odometryIn(
  message: BagMessage,
  { odomTopic, baseFrame }: BagLayout,
): { header: Header; pose: PoseMessage }[] {
  if (message.topic !== odomTopic) return [];
  const odometry = decodeMessage(Odometry, message);
  if (odometry) return [{ header: odometry.header, pose: odometry.pose.pose }];
  const links =
    decodeMessage(TFMessage, message)?.transforms.filter(
      (link) => frameName(link.child_frame_id) === baseFrame && isOdomFrame(link.header.frame_id),
    ) ?? [];
  return links.map(({ header, transform }) => ({
    header,
    pose: { position: transform.translation, orientation: transform.rotation },
  }));
}
