import type { Point, Pose } from '../../math/pose.ts';
import { fromPath, MAP_FRAME, toHeader, toPath } from '../../messages/convert.ts';
import { Empty, Path, type Header, type Nothing } from '../../messages/standard.ts';
import { LATCHED, RELIABLE, type Client, type Publisher, type RosNode } from '../../ros/node.ts';
import { idOf, ORDER, TOPICS } from '../shared/channels.ts';
import type { Frames } from '../shared/frames.ts';
import type { Fault, Odometer } from '../shared/odometer.ts';
import { startReporting } from '../shared/report.ts';
import { Crew } from '../shared/crew.ts';
import type { Outcome } from '../shared/pose-goal.ts';
import type { Senses } from '../shared/senses.ts';
import { subscribeToMask } from '../shared/masks.ts';

/** A routine of the navigator's. Each `yield` waits for the next tick on which the robot is free to move. */
export type Routine<T> = Generator<void, T, void>;

export type Manoeuvre = 'spin' | 'back_up' | 'advance';

export interface Route {
  readonly header: Header;
  readonly path: readonly Pose[];
}

/** Seconds after which a request that the planner has not taken up is sent again. */
const RESEND = 1;

/** The navigator's hands: asking the planner, and ordering the local planner. */
export class Helm {
  readonly crew: Crew;
  readonly senses: Senses;
  readonly odometer: Odometer;
  readonly frames: Frames;
  /** Seconds for which routines have been free to run. */
  time = 0;
  /** Counts the times that the pose was lost. A path from before one is void. */
  losses = 0;
  /** A robot that does not know where it is cannot keep out of anywhere. */
  hasKeepOut = false;
  /** The path that was followed last. */
  activePath: readonly Pose[] = [];
  readonly #requests: Publisher<Path>;
  readonly #activePlans: Publisher<Path>;
  readonly #avoided: Publisher<Path>;
  readonly #clearers: readonly Client<Nothing, Nothing>[];
  readonly #sendOrder: () => void;
  #order = ORDER.blank;
  #lastId = -Infinity;
  #reply: Path | undefined;

  constructor(node: RosNode, senses: Senses) {
    this.crew = new Crew(node);
    this.senses = senses;
    this.odometer = senses.odometer;
    this.frames = senses.frames;
    this.odometer.onReset(({ time }) => {
      if (time) this.#lastId = -Infinity;
    });
    this.#requests = node.publisher(Path, TOPICS.planRequest, RELIABLE);
    this.#activePlans = node.publisher(Path, TOPICS.activePlan, LATCHED);
    this.#avoided = node.publisher(Path, TOPICS.avoid, RELIABLE);
    this.#clearers = ['planner/clear', 'local_planner/clear'].map((name) => node.client(Empty, name));
    this.#sendOrder = startReporting(node, ORDER, () => this.#order);
    subscribeToMask(node, 'keepout', () => (this.hasKeepOut = true));
    node.subscribe(Path, 'plan', RELIABLE, (plan) => {
      if (idOf(plan.header) === this.#lastId) this.#reply = plan;
    });
  }

  /** Why the robot cannot move now, if it cannot. */
  fault(needsPose: boolean): Fault | undefined {
    const fault = this.crew.faults(needsPose).at(0) ?? this.odometer.fault();
    if (fault || !needsPose || this.frames.mapFromBase) return fault;
    return {
      code: 'not_localized',
      message: 'Waiting for the transform map → odom. Start a localizer, and give it the pose.',
    };
  }

  /** In the map. Routines that need it run only while it is known. */
  get pose(): Pose {
    const pose = this.frames.mapFromBase;
    if (!pose) throw new Error('A routine asked for the pose while the robot was not localized');
    return pose;
  }

  /** The local planner's word on the present order, once it has one. */
  get progress(): { state: string; remaining: number } | undefined {
    const status = this.crew.localPlanner.last;
    return status?.order === this.#order.id ? status : undefined;
  }

  get isFollowing(): boolean {
    return this.#order.motion === 'follow';
  }

  get isPlanOutdated(): boolean {
    return this.isFollowing && this.crew.planner.last?.outdated_plan === this.#order.plan;
  }

  /** Plans from where the robot is through the goals. The robot goes on with its order meanwhile. */
  *plan(goals: readonly Pose[]): Routine<Route | Outcome> {
    for (;;) {
      const header = this.newHeader();
      const sentAt = this.time;
      this.#reply = undefined;
      this.#requests.publish(toPath(header, [this.pose, ...goals]));
      for (let taken = false; taken || this.time - sentAt < RESEND;) {
        yield;
        const reply = this.#reply as Path | undefined;
        const path = reply && fromPath(reply);
        if (path?.length) return { header, path };
        const status = this.crew.planner.last;
        taken = status?.request === idOf(header);
        if (taken && status?.failure) return { reason: status.failure, message: status.failure_message };
      }
    }
  }

  /** Starts along a route, or changes over to it without stopping. */
  follow({ header, path }: Route, controller = ''): void {
    this.activePath = path;
    this.#activePlans.publish(toPath(header, path));
    const id = this.isFollowing && this.progress?.state !== 'done' ? this.#order.id : idOf(header);
    this.#give({ id, motion: 'follow', controller, plan: idOf(header) });
  }

  manoeuvre(motion: Manoeuvre, amount: number, speed = 0): void {
    this.#give({ id: idOf(this.newHeader()), motion, amount, speed });
  }

  stop(): void {
    this.#give({ id: NaN, motion: 'stop' });
  }

  setPaused(paused: boolean): void {
    if (paused !== this.#order.paused) this.#give({ paused });
  }

  /** The goal that a restarted navigator should take up again, or none. */
  setResumableGoal(goal: string): void {
    if (goal !== this.#order.resumable_goal) this.#give({ resumable_goal: goal });
  }

  forgetObstacles(): void {
    for (const client of this.#clearers) if (client.isReady()) client.call({}, () => undefined);
  }

  avoid(places: readonly Point[]): void {
    this.#avoided.publish(
      toPath(
        toHeader(this.odometer.now(), MAP_FRAME),
        places.map((place) => ({ ...place, yaw: 0 })),
      ),
    );
  }

  /** Its stamp is unique, even on a clock that ticks ten times a second. */
  newHeader(): Header {
    const header = toHeader(Math.max(this.odometer.now(), this.#lastId + 1e-5), MAP_FRAME);
    this.#lastId = idOf(header);
    return header;
  }

  #give(change: Partial<typeof ORDER.blank>): void {
    this.#order = { ...this.#order, ...change };
    this.#sendOrder();
  }
}
