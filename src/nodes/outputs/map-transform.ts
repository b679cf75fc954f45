import type { Pose } from '../../math/pose.ts';
import { MAP_FRAME, toHeader, toTransform } from '../../messages/convert.ts';
import { TFMessage } from '../../messages/standard.ts';
import { RELIABLE, type Publisher, type RosNode } from '../../ros/node.ts';
import type { ScanSynchronizer } from '../inputs/scan-synchronizer.ts';
import { real, type ValuesOf } from '../../ros/parameters.ts';

export const TRANSFORM_PARAMETERS = {
  transform_tolerance: real(
    0.5,
    0,
    10,
    'How far into the future the transform from map to odom is stamped, in s. Raise it if other nodes ' +
      'report tf extrapolation errors.',
  ),
};

/** Sends map → odom, on the tf topic that the base uses. */
export function mapTransformPublisher(
  node: RosNode,
  { odometer, frames }: ScanSynchronizer,
  values: ValuesOf<typeof TRANSFORM_PARAMETERS>,
): (stamp: number, mapFromOdom: Pose) => void {
  const publishers = new Map<string, Publisher<TFMessage>>();
  return (stamp, mapFromOdom) => {
    const topic = frames.tfTopic ?? '/tf';
    const publisher = publishers.get(topic) ?? node.publisher(TFMessage, topic, RELIABLE);
    publishers.set(topic, publisher);
    publisher.publish({
      transforms: [
        toTransform(toHeader(stamp + values.transform_tolerance, MAP_FRAME), odometer.odomFrame, mapFromOdom),
      ],
    });
  };
}
