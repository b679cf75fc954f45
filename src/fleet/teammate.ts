import type { Gaussian } from '../localization/fusion/kalman.ts';
import type { Matrix3 } from '../math/matrix3.ts';
import { interpolatePoses, type Pose } from '../math/pose.ts';
import {
  tallied,
  type FleetEvent,
  type Hail,
  type Observed,
  type Party,
  type Sight,
  type Tally,
} from './events.ts';
import { JointEkf, type OdometryNoise } from './joint-ekf.ts';

/** A robot follows itself and so many others, those met last. That bounds its work, however large the fleet. */
const MAX_OTHERS = 7;
/** A message may come this many seconds late. */
const MEMORY = 4;

export type Message = FleetEvent | Hail;

/** A robot's odometry and what it knows alone: its part in any event. */
export class Logbook {
  readonly id: string;
  #tallies: Tally[];
  #solo: JointEkf;
  #count = 0;

  constructor(id: string, time: number, odomFromBase: Pose, prior: Gaussian, noise: OdometryNoise) {
    const tally = { time, pose: odomFromBase, metres: 0, radians: 0 };
    this.id = id;
    this.#tallies = [tally];
    this.#solo = new JointEkf(noise).admitting({ id, tally, solo: prior, soloTally: tally });
  }

  get latest(): Tally {
    return this.#tallies[this.#tallies.length - 1];
  }

  addOdometry(time: number, odomFromBase: Pose): void {
    if (time <= this.latest.time) return;
    this.#tallies.push(tallied(this.latest, time, odomFromBase));
    if (time - this.#tallies[0].time > 2 * MEMORY)
      this.#tallies = this.#tallies.filter((tally) => time - tally.time <= MEMORY + 1);
  }

  partyAt(time: number): Party {
    const next = this.#tallies.findLastIndex((tally) => tally.time <= time) + 1;
    const [before, after] = [this.#tallies[Math.max(0, next - 1)], this.#tallies.at(next)];
    const pose =
      after && next > 0
        ? interpolatePoses(before.pose, after.pose, (time - before.time) / (after.time - before.time))
        : before.pose;
    return {
      id: this.id,
      tally: tallied(before, time, pose),
      solo: this.#solo.belief,
      soloTally: this.#solo.members[0].tally,
    };
  }

  /** Makes an event of something observed. */
  note<T extends Observed | Pick<Hail, 'kind' | 'to' | 'sight'>>(
    time: number,
    observed: T,
  ): T & { observer: Party; number: number } {
    const event = { ...observed, observer: this.partyAt(time), number: this.#count++ };
    if (event.kind === 'landmark' || event.kind === 'pose') this.#solo = this.#solo.after(event);
    return event;
  }
}

/**
 * The joint filter, distributed. Robots send each other measurements, never estimates, and each runs the filter
 * itself. So a message that is lost is a measurement less, one that is doubled is known by its number, and one that is
 * late is put in its place: none can make an estimate overconfident. A robot is silent until it has met another.
 */
export class Teammate {
  readonly logbook: Logbook;
  readonly #name: string;
  readonly #send: (message: Message) => void;
  /** The recent events in order, each with the filter after it, where that is known; and the filter before them all. */
  readonly #recent: { event: FleetEvent; after?: JointEkf }[] = [];
  #settled: JointEkf;
  #hasMet = false;
  #hasForgotten = false;

  /** Others hail it by `name`, which stays the same when it restarts. */
  constructor(name: string, logbook: Logbook, noise: OdometryNoise, send: (message: Message) => void) {
    this.#name = name;
    this.logbook = logbook;
    this.#send = send;
    this.#settled = new JointEkf(noise).admitting(logbook.partyAt(logbook.latest.time));
  }

  get estimate(): { pose: Pose; covariance: Matrix3 } {
    return this.#catchUp().estimate(this.logbook.id, this.logbook.latest);
  }

  get others(): number {
    return this.#catchUp().members.length - 1;
  }

  /** A landmark, or an absolute pose. */
  observe(time: number, observed: Exclude<Observed, { kind: 'robot' }>): void {
    const event = this.logbook.note(time, observed);
    this.#take(event);
    if (this.#hasMet) this.#send(event);
  }

  see(time: number, name: string, sight: Sight): void {
    this.#hasMet = true;
    this.#send(this.logbook.note(time, { kind: 'hail', to: name, sight }));
  }

  receive(message: Message): void {
    if (Math.abs(message.observer.tally.time - this.logbook.latest.time) > MEMORY) return;
    if (message.kind !== 'hail') return this.#take(message);
    if (message.to !== this.#name || message.observer.id === this.logbook.id) return;
    const { observer, number, sight } = message;
    const meeting = {
      kind: 'robot',
      observer,
      number,
      sight,
      seen: this.logbook.partyAt(observer.tally.time),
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
    while (recent.length > 0 && recent[0].event.observer.tally.time < this.logbook.latest.time - MEMORY)
      this.#settled = recent.shift()?.after ?? filter;
    return filter;
  }

  #apply(filter: JointEkf, event: FleetEvent): JointEkf {
    const parties = event.kind === 'robot' ? [event.observer, event.seen] : [event.observer];
    const strangers = parties.filter(({ id }) => !filter.has(id));
    if (filter.members.length + strangers.length > 1 + MAX_OTHERS) {
      if (!parties.some(({ id }) => id === this.logbook.id)) return filter;
      const idlest = filter.members.slice(1).reduce((a, b) => (b.tally.time < a.tally.time ? b : a));
      filter = filter.keeping((id) => id !== idlest.id);
      this.#hasForgotten = true;
    }
    for (const stranger of strangers) filter = filter.admitting(stranger, this.#hasForgotten);
    return filter.after(event);
  }
}
