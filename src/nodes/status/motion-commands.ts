import { MOTION_COMMAND, type MotionCommand } from '../../messages/commands.ts';
import { DiagnosticStatus } from '../../messages/standard.ts';
import { NEWEST, type RosNode } from '../../ros/node.ts';
import { recordPublisher, subscribeToRecords } from '../../ros/records.ts';
import { HEARTBEAT, SILENCE, toReport, whileTimeStands } from '../../ros/status.ts';

/** Release 0.1.0 sent the motion command here, as text. Programs that read or write this topic still work. */
const ORDER_TOPIC = 'navigator/order';

/** Repeats `read()` at every heartbeat, and at once whenever the function returned is called. */
export function startCommanding(node: RosNode, read: () => MotionCommand): () => void {
  const publish = recordPublisher(node, MOTION_COMMAND, NEWEST);
  const orders = node.publisher(DiagnosticStatus, ORDER_TOPIC, NEWEST);
  const send = (): void => {
    publish(read());
    if (orders.subscriberCount() === 0) return;
    const values = Object.entries(read()).map(([key, value]) => ({ key, value: String(value) }));
    orders.publish({ level: 0, name: node.name, message: '', hardware_id: '', values });
  };
  node.every(HEARTBEAT, send);
  whileTimeStands(node, send);
  return send;
}

/** Listens to the navigator's motion commands. */
export class MotionCommandListener {
  /** The last command, however old. */
  last: MotionCommand | undefined;
  readonly #node: RosNode;
  #heardAt = -Infinity;

  constructor(node: RosNode, onCommand: (command: MotionCommand) => void) {
    this.#node = node;
    const take = (command: MotionCommand): void => {
      this.#heardAt = node.uptime();
      onCommand((this.last = command));
    };
    let hasHeardRecord = false;
    const ignoreOrders = node.subscribe(DiagnosticStatus, ORDER_TOPIC, NEWEST, (order) =>
      take({ ...toReport(order, { ...MOTION_COMMAND.blank, resumable_goal: '' }), resumable_goal: [] }),
    );
    subscribeToRecords(node, MOTION_COMMAND, NEWEST, (command) => {
      if (!hasHeardRecord) ignoreOrders();
      hasHeardRecord = true;
      take(command);
    });
  }

  /** Seconds since the last command. */
  get silence(): number {
    return this.#node.uptime() - this.#heardAt;
  }

  /** The last command, unless the navigator has fallen silent. */
  get current(): MotionCommand | undefined {
    return this.silence <= SILENCE ? this.last : undefined;
  }
}
