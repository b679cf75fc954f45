import { randomUUID } from 'node:crypto';
import { MISSION_COMMAND, MISSION_REPLY, type MissionCommand } from '../messages/commands.ts';
import { RELIABLE, type Cancel, type RosNode } from '../ros/node.ts';
import { recordPublisher, subscribeToRecords } from '../ros/records.ts';
import { HEARTBEAT } from '../ros/status.ts';

export type MissionReply = typeof MISSION_REPLY.blank;

/** One command, from when it is first sent until it has ended. */
export interface Exchange {
  command: Partial<MissionCommand>;
  reply?: MissionReply;
  /** By the node's uptime. */
  heardAt: number;
}

/** Repeats a mission's present command to the navigator, and collects the replies. */
export class MissionLink {
  current: Exchange | undefined;
  readonly #node: RosNode;
  readonly #mission = randomUUID();
  readonly #publish: (command: Partial<MissionCommand>) => void;
  readonly #stopRepeating: Cancel;
  #number = 0;

  constructor(node: RosNode, onReply: () => void) {
    this.#node = node;
    this.#publish = recordPublisher(node, MISSION_COMMAND, RELIABLE);
    // By the computer's clock, since it is the program that has to show that it is alive.
    this.#stopRepeating = node.everyWall(HEARTBEAT, () => this.#send());
    subscribeToRecords(node, MISSION_REPLY, RELIABLE, (reply) => {
      if (!this.current || reply.mission !== this.#mission || reply.number !== this.#number) return;
      Object.assign(this.current, { reply, heardAt: node.uptime() });
      if (reply.reason) this.current = undefined;
      onReply();
    });
  }

  /** The node's uptime. */
  get time(): number {
    return this.#node.uptime();
  }

  /** It takes the place of the command before. */
  begin(command: Partial<MissionCommand>): Exchange {
    this.#number++;
    const exchange = (this.current = { command, heardAt: this.#node.uptime() });
    this.#send();
    return exchange;
  }

  cancel(exchange: Exchange): void {
    if (exchange !== this.current || exchange.command.is_cancelled) return;
    exchange.command = { ...exchange.command, is_cancelled: true };
    this.#send();
  }

  /** Stops repeating a command. If the robot has not heard that it is cancelled, the silence stops it. */
  drop(exchange: Exchange): void {
    this.cancel(exchange);
    if (exchange === this.current) this.current = undefined;
  }

  close(): void {
    if (this.current) this.drop(this.current);
    this.#stopRepeating();
  }

  #send(): void {
    if (!this.current) return;
    const { command, reply } = this.current;
    this.#publish({
      ...command,
      mission: this.#mission,
      number: this.#number,
      was_answered: reply !== undefined,
    });
  }
}
