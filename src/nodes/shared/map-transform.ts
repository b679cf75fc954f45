import type { Pose } from '../../math/pose.ts';
import { MAP_FRAME, toHeader, toTransform } from '../../ros/convert.ts';
import { TFMessage } from '../../ros/messages.ts';
import { RELIABLE, type Publisher, type RosNode } from '../../ros/node.ts';
import type { Senses } from './senses.ts';

/** Sends map → odom, on the tf topic that the base uses. */
export function mapTransformPublisher(
  node: RosNode,
  { odometer, frames }: Senses,
): (stamp: number, mapFromOdom: Pose) => void {
  const publishers = new Map<string, Publisher<TFMessage>>();
  return (stamp, mapFromOdom) => {
    const topic = frames.tfTopic ?? '/tf';
    const publisher = publishers.get(topic) ?? node.publisher(TFMessage, topic, RELIABLE);
    publishers.set(topic, publisher);
    publisher.publish({
      transforms: [toTransform(toHeader(stamp, MAP_FRAME), odometer.odomFrame, mapFromOdom)],
    });
  };
}
