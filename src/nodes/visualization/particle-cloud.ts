import type { Pose } from '../../math/pose.ts';
import { toPoseMessage } from '../../messages/convert.ts';
import type { Header } from '../../messages/standard.ts';
import { ParticleCloud } from '../../messages/nav2.ts';
import { BEST_EFFORT, type RosNode } from '../../ros/node.ts';

/** Seconds after which an unchanged cloud is sent again, for a viewer that has just joined. */
const REPEAT = 2;

/** Shows the particles on `particle_cloud`, while anyone looks. */
export function particlePublisher(
  node: RosNode,
  read: () => { pose: Pose; weight: number }[],
): (header: Header, changed: boolean) => void {
  const publisher = node.hasType(ParticleCloud)
    ? node.publisher(ParticleCloud, 'particle_cloud', BEST_EFFORT)
    : undefined;
  let sentAt = -Infinity;
  return (header, changed) => {
    if (!publisher?.subscriberCount() || (!changed && node.uptime() - sentAt < REPEAT)) return;
    sentAt = node.uptime();
    publisher.publish({
      header,
      particles: read().map(({ pose, weight }) => ({ pose: toPoseMessage(pose), weight })),
    });
  };
}
