import {
  decodeFleetMessage,
  encodeFleetMessage,
  FLEET_TOPIC,
  type FleetMessage,
} from '../../messages/fleet.ts';
import { Text } from '../../messages/standard.ts';
import type { Publisher, RosNode } from '../../ros/node.ts';

type Listener<Kind extends FleetMessage['kind']> = (
  message: Extract<FleetMessage, { kind: Kind }>,
  from: string,
) => void;

/** Messages to and from the other robots. Best effort, since nothing depends on any one. What is malformed is dropped. */
export class FleetLink {
  /** This robot's namespace, without the slash. */
  readonly name: string;
  bytesSent = 0;
  readonly #publisher: Publisher<Text>;
  readonly #listeners: { kinds: readonly string[]; listener: (message: never, from: string) => void }[] = [];

  constructor(node: RosNode) {
    const qos = { reliable: false, latched: false, depth: 100 };
    this.name = node.namespace.slice(1);
    this.#publisher = node.publisher(Text, FLEET_TOPIC, qos);
    node.subscribe(Text, FLEET_TOPIC, qos, ({ data }) => {
      const heard = decodeFleetMessage(data);
      if (!heard || heard.from === this.name) return;
      for (const { kinds, listener } of this.#listeners)
        if (kinds.includes(heard.message.kind)) listener(heard.message as never, heard.from);
    });
  }

  send<Sent extends { readonly kind: FleetMessage['kind'] }>(message: Sent): void {
    const data = encodeFleetMessage(this.name, message);
    this.bytesSent += data.length;
    this.#publisher.publish({ data });
  }

  on<Kind extends FleetMessage['kind']>(kinds: readonly Kind[], listener: Listener<Kind>): void {
    this.#listeners.push({ kinds, listener });
  }
}
