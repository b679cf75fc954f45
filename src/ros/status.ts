import type { Channel, Fields } from '../messages/channels.ts';
import { DiagnosticStatus } from '../messages/standard.ts';
import { NEWEST, type RosNode } from './node.ts';

/** Seconds between a node's reports, and of silence after which it counts as gone. */
export const HEARTBEAT = 0.1;
export const SILENCE = 0.35;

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
  let last: { fields: unknown[]; status: DiagnosticStatus } | undefined;
  const send = (): void => {
    const report = read();
    const values = keys.map((key) => report[key] ?? channel.blank[key]);
    const [level, message] = [report.ready === false ? 1 : 0, report.message ?? ''];
    const fields = [level, message, ...values];
    // Most reports repeat the last. The same object again need be neither coded nor read again.
    if (!last?.fields.every((field, i) => Object.is(field, fields[i]))) {
      const texts = keys.map((key, i) => ({ key, value: String(values[i]) }));
      last = { fields, status: { level, name: node.name, message, hardware_id: '', values: texts } };
    }
    publisher.publish(last.status);
  };
  node.every(HEARTBEAT, send);
  whileTimeStands(node, send);
  return send;
}

/** Calls back four times a second while simulated time stands still, and every other timer with it. */
export function whileTimeStands(node: RosNode, callback: () => void): void {
  if (node.overrides.use_sim_time !== true) return;
  let lastUptime = NaN;
  node.everyWall(0.25, () => {
    if (node.uptime() === lastUptime) callback();
    lastUptime = node.uptime();
  });
}

/** Listens to a channel. */
export class StatusListener<F extends Fields> {
  readonly #node: RosNode;
  readonly #blank: F;
  #status: DiagnosticStatus | undefined;
  #report: Report<F> | undefined;
  #heardAt = -Infinity;

  constructor(node: RosNode, { topic, blank }: Channel<F>, onReport?: (report: Report<F>) => void) {
    this.#node = node;
    this.#blank = blank;
    node.subscribe(DiagnosticStatus, topic, NEWEST, (status) => {
      if (status !== this.#status) [this.#status, this.#report] = [status, undefined];
      this.#heardAt = node.uptime();
      onReport?.(this.last as Report<F>);
    });
  }

  /** The last report, however old. */
  get last(): Report<F> | undefined {
    return (this.#report ??= this.#status && toReport(this.#status, this.#blank));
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

export function toReport<F extends Fields>(
  { level, message, values }: DiagnosticStatus,
  blank: F,
): Report<F> {
  // A spread with more fields after it is many times slower than this.
  const report: Record<string, unknown> = Object.assign({ ready: level === 0, message }, blank);
  for (const { key, value } of values) {
    const kind = Object.hasOwn(blank, key) && typeof blank[key];
    if (kind) report[key] = kind === 'number' ? Number(value) : kind === 'boolean' ? value === 'true' : value;
  }
  return report as Report<F>;
}
