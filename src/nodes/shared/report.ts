import { DiagnosticStatus } from '../../messages/standard.ts';
import { NEWEST, type RosNode } from '../../ros/node.ts';

/** Seconds between a node's reports, and of silence after which it counts as gone. */
export const HEARTBEAT = 0.1;
export const SILENCE = 0.35;

type Fields = Readonly<Record<string, string | number | boolean>>;

/**
 * A topic on which a node repeats its whole state as a DiagnosticStatus. Repeating state rather than sending
 * events makes each report a heartbeat, and lets either end restart at any time.
 */
export interface Channel<F extends Fields> {
  readonly topic: string;
  /** The fields, each with the value that stands for "none". */
  readonly blank: F;
}

/** `ready` is false when the robot must not move, and `message` then says why. */
export type Report<F extends Fields> = F & { readonly ready: boolean; readonly message: string };

/** Reports `read()` at every heartbeat, and at once whenever the function returned is called. */
export function startReporting<F extends Fields>(
  node: RosNode,
  channel: Channel<F>,
  read: () => Partial<Report<F>>,
): () => void {
  const publisher = node.publisher(DiagnosticStatus, channel.topic, NEWEST);
  const keys = Object.keys(channel.blank);
  const send = (): void => {
    const report = read();
    publisher.publish({
      level: report.ready === false ? 1 : 0,
      name: node.name,
      message: report.message ?? '',
      hardware_id: '',
      values: keys.map((key) => ({ key, value: String(report[key] ?? channel.blank[key]) })),
    });
  };
  node.every(HEARTBEAT, send);
  whileTimeStands(node, send);
  return send;
}

/** Calls back four times a second while simulated time stands still, and every other timer with it. */
export function whileTimeStands(node: RosNode, callback: () => void): void {
  let lastUptime = NaN;
  node.everyWall(0.25, () => {
    if (node.uptime() === lastUptime) callback();
    lastUptime = node.uptime();
  });
}

/** Listens to a channel. */
export class Watch<F extends Fields> {
  /** The last report, however old. */
  last: Report<F> | undefined;
  readonly #node: RosNode;
  #heardAt = -Infinity;

  constructor(node: RosNode, { topic, blank }: Channel<F>, onReport?: (report: Report<F>) => void) {
    this.#node = node;
    node.subscribe(DiagnosticStatus, topic, NEWEST, ({ level, message, values }) => {
      const report: Record<string, unknown> = { ...blank, ready: level === 0, message };
      for (const { key, value } of values) {
        const kind = Object.hasOwn(blank, key) && typeof blank[key];
        if (kind)
          report[key] = kind === 'number' ? Number(value) : kind === 'boolean' ? value === 'true' : value;
      }
      this.last = report as Report<F>;
      this.#heardAt = node.uptime();
      onReport?.(this.last);
    });
  }

  /** Seconds since the last report. */
  get silence(): number {
    return this.#node.uptime() - this.#heardAt;
  }

  /** The last report, unless the sender has fallen silent. */
  get current(): Report<F> | undefined {
    return this.silence <= SILENCE ? this.last : undefined;
  }
}
