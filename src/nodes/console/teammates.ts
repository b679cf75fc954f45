import type { Pose } from '../../math/pose.ts';
import { fromPoseMessage, MAP_FRAME, toPoseStamped } from '../../messages/convert.ts';
import {
  Bool,
  PoseStamped,
  PoseWithCovarianceStamped,
  Trigger,
  type Nothing,
  type Verdict,
} from '../../messages/standard.ts';
import { LATCHED, RELIABLE, type Client, type Publisher, type RosNode } from '../../ros/node.ts';
import type { View } from '../../web/protocol.ts';
import { NAVIGATOR_STATUS } from '../../messages/channels.ts';
import { StatusListener } from '../../ros/status.ts';
import { toTriple } from '../../web/view/encoding.ts';

interface Teammate {
  readonly status: StatusListener<typeof NAVIGATOR_STATUS.blank>;
  readonly goals: Publisher<PoseStamped>;
  readonly stops: Publisher<Bool>;
  readonly canceller: Client<Nothing, Verdict>;
  pose?: Pose;
  wasSent?: boolean;
}

/** The other robots of a fleet, found by their topics. */
export class Teammates {
  readonly #all = new Map<string, Teammate>();

  constructor(node: RosNode) {
    node.every(1, () => {
      for (const topic of node.topics()) {
        const name = /^\/(.+)\/fleet_localizer\/status$/.exec(topic)?.[1];
        if (!name || `/${name}` === node.namespace || this.#all.has(name)) continue;
        const mate: Teammate = {
          status: new StatusListener(node, {
            ...NAVIGATOR_STATUS,
            topic: `/${name}/${NAVIGATOR_STATUS.topic}`,
          }),
          goals: node.publisher(PoseStamped, `/${name}/goal_pose`, RELIABLE),
          stops: node.publisher(Bool, `/${name}/emergency_stop`, RELIABLE),
          canceller: node.client(Trigger, `/${name}/navigator/cancel`),
        };
        node.subscribe(
          PoseWithCovarianceStamped,
          `/${name}/amcl_pose`,
          LATCHED,
          ({ pose }) => (mate.pose = fromPoseMessage(pose.pose)),
        );
        this.#all.set(name, mate);
      }
    });
  }

  view(): View['teammates'] {
    return [...this.#all].map(([name, { status, pose }]) => ({
      name,
      pose:
        pose && status.current?.reason !== 'lost' && status.current?.reason !== 'ambiguous'
          ? toTriple(pose)
          : null,
      sentence: status.current?.message ?? 'It is not answering.',
    }));
  }

  send(name: string, goal: Pose): void {
    const mate = this.#all.get(name);
    mate?.goals.publish(toPoseStamped(0, MAP_FRAME, goal));
    if (mate) mate.wasSent = true;
  }

  stop(engaged: boolean): void {
    for (const { stops } of this.#all.values()) stops.publish({ data: engaged });
  }

  /** Ends the goals of those that were sent one from here. */
  cancel(): void {
    for (const mate of this.#all.values()) {
      if (mate.wasSent && mate.canceller.isReady()) mate.canceller.call({}, () => undefined);
      mate.wasSent = false;
    }
  }
}
