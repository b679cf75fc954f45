import type { Gaussian } from '../localization/fusion/kalman.ts';
import type { Matrix3 } from '../math/matrix3.ts';
import { interpolatePoses, type Pose } from '../math/pose.ts';
import {
  accumulate,
  type FleetEvent,
  type MeetingRequest,
  type Observed,
  type Participant,
  type RelativeMeasurement,
  type OdometryTotals,
} from './events.ts';
import { JointEkf, type OdometryNoise } from './joint-ekf.ts';

/** A robot follows itself and so many others, those met last. That bounds its work, however large the fleet. */
const MAX_OTHERS = 7;
/** A message may come this many seconds late. */
const MEMORY = 4;

export type Message = FleetEvent | MeetingRequest;

/** A robot's odometry and what it knows alone: its part in any event. */
export class OdometryLog {
  readonly id: string;
  #totals: OdometryTotals[];
  #solo: JointEkf;
  #count = 0;

  constructor(id: string, time: number, odomFromBase: Pose, prior: Gaussian, noise: OdometryNoise) {
    const tally = { time, pose: odomFromBase, metres: 0, radians: 0 };
    this.id = id;
    this.#totals = [tally];
    this.#solo = new JointEkf(noise).admitting({ id, tally, solo: prior, soloTally: tally });
  }

  get latest(): OdometryTotals {
    return this.#totals[this.#totals.length - 1];
  }

  addOdometry(time: number, odomFromBase: Pose): void {
    if (time <= this.latest.time) return;
    this.#totals.push(accumulate(this.latest, time, odomFromBase));
    if (time - this.#totals[0].time > 2 * MEMORY)
      this.#totals = this.#totals.filter((tally) => time - tally.time <= MEMORY + 1);
  }

  participantAt(time: number): Participant {
    const next = this.#totals.findLastIndex((tally) => tally.time <= time) + 1;
    const [before, after] = [this.#totals[Math.max(0, next - 1)], this.#totals.at(next)];
    const pose =
      after && next > 0
        ? interpolatePoses(before.pose, after.pose, (time - before.time) / (after.time - before.time))
        : before.pose;
    return {
      id: this.id,
      tally: accumulate(before, time, pose),
      solo: this.#solo.belief,
      soloTally: this.#solo.members[0].tally,
    };
  }

  /** Makes an event of something observed. */
  note<T extends Observed | Pick<MeetingRequest, 'kind' | 'to' | 'sight'>>(
    time: number,
    observed: T,
  ): T & { observer: Participant; number: number } {
    const event = { ...observed, observer: this.participantAt(time), number: this.#count++ };
    if (event.kind === 'landmark' || event.kind === 'pose') this.#solo = this.#solo.after(event);
    return event;
  }
}

/**
 * The joint filter, distributed. Robots send each other measurements, never estimates, and each runs the filter
 * itself. Dropped messages are tolerated, duplicates are discarded by sequence number, and late ones are sorted in, so
 * none can make an estimate overconfident. A robot is silent until it has met another.
 */
export class Teammate {
  readonly odometryLog: OdometryLog;
  readonly #name: string;
  readonly #send: (message: Message) => void;
  /** The recent events in order, each with the filter after it, where that is known; and the filter before them all. */
  readonly #recent: { event: FleetEvent; after?: JointEkf }[] = [];
  #settled: JointEkf;
  #hasMet = false;
  #hasForgotten = false;

  /** Others address it by `name`, which stays the same when it restarts. */
  constructor(
    name: string,
    odometryLog: OdometryLog,
    noise: OdometryNoise,
    send: (message: Message) => void,
  ) {
    this.#name = name;
    this.odometryLog = odometryLog;
    this.#send = send;
    this.#settled = new JointEkf(noise).admitting(odometryLog.participantAt(odometryLog.latest.time));
  }

  get estimate(): { pose: Pose; covariance: Matrix3 } {
    return this.#catchUp().estimate(this.odometryLog.id, this.odometryLog.latest);
  }

  get others(): number {
    return this.#catchUp().members.length - 1;
  }

  /** A landmark, or an absolute pose. */
  observe(time: number, observed: Exclude<Observed, { kind: 'robot' }>): void {
    const event = this.odometryLog.note(time, observed);
    this.#take(event);
    if (this.#hasMet) this.#send(event);
  }

  see(time: number, name: string, sight: RelativeMeasurement): void {
    this.#hasMet = true;
    this.#send(this.odometryLog.note(time, { kind: 'hail', to: name, sight }));
  }

  receive(message: Message): void {
    if (Math.abs(message.observer.tally.time - this.odometryLog.latest.time) > MEMORY) return;
    if (message.kind !== 'hail') return this.#take(message);
    if (message.to !== this.#name || message.observer.id === this.odometryLog.id) return;
    const { observer, number, sight } = message;
    const meeting = {
      kind: 'robot',
      observer,
      number,
      sight,
      seen: this.odometryLog.participantAt(observer.tally.time),
    } as const;
    this.#hasMet = true;
    this.#take(meeting);
    this.#send(meeting);
  }

  #take(event: FleetEvent): void {
    const recent = this.#recent;
    const order = ({ event: other }: (typeof recent)[number]): number =>
      other.observer.tally.time - event.observer.tally.time ||
      (other.observer.id === event.observer.id
        ? other.number - event.number
        : other.observer.id < event.observer.id
          ? -1
          : 1);
    const at = recent.findLastIndex((other) => order(other) <= 0);
    if (at >= 0 && order(recent[at]) === 0) return;
    recent.splice(at + 1, 0, { event });
    for (let i = at + 2; i < recent.length; i++) recent[i].after = undefined;
  }

  #catchUp(): JointEkf {
    const recent = this.#recent;
    let filter = this.#settled;
    for (const entry of recent) filter = entry.after ??= this.#apply(filter, entry.event);
    while (recent.length > 0 && recent[0].event.observer.tally.time < this.odometryLog.latest.time - MEMORY)
      this.#settled = recent.shift()?.after ?? filter;
    return filter;
  }

  #apply(filter: JointEkf, event: FleetEvent): JointEkf {
    const participants = event.kind === 'robot' ? [event.observer, event.seen] : [event.observer];
    const strangers = participants.filter(({ id }) => !filter.has(id));
    if (filter.members.length + strangers.length > 1 + MAX_OTHERS) {
      if (!participants.some(({ id }) => id === this.odometryLog.id)) return filter;
      const idlest = filter.members.slice(1).reduce((a, b) => (b.tally.time < a.tally.time ? b : a));
      filter = filter.keeping((id) => id !== idlest.id);
      this.#hasForgotten = true;
    }
    for (const stranger of strangers) filter = filter.admitting(stranger, this.#hasForgotten);
    return filter.after(event);
  }
}
