import { bearing, distance, formatPoint, isSoundPose, type Pose } from '../math/pose.ts';
import type { NavigationContext } from './context.ts';
import type { Destination } from './itinerary.ts';
import { manoeuvre } from './motions.ts';
import { CANCELLED, outcomeOf, type Fault, type Outcome } from './outcome.ts';
import type { Task, TaskRunner } from './task-runner.ts';

/** What a mission wants now. messages/commands.ts describes the fields. */
export interface MissionRequest {
  readonly mission: string;
  readonly number: number;
  readonly kind: 'go' | 'spin' | 'drive' | 'stop';
  readonly poses: readonly number[];
  readonly amount: number;
  readonly speed: number;
  readonly is_cancelled: boolean;
  readonly was_answered: boolean;
}

export interface MissionProgress {
  /** Set once the request has ended. */
  outcome?: Outcome;
  remaining: number;
  seconds: number;
  recoveries: number;
}

interface Entry extends MissionProgress {
  request: MissionRequest;
  readonly startedAt: number;
  heardAt: number;
  task?: Task;
}

/** The robot stands when its mission has been silent for the first of these many seconds. After the second, the goal ends. */
const [PAUSE_AFTER, END_AFTER] = [0.5, 3];
/** Seconds that the robot gets to come to rest. */
const STOPPING_TIME = 5;
/** The last request of so many missions is remembered, so that a late copy does not start it again. */
const MAX_MISSIONS = 100;
export const MAX_MISSION_POSES = 1000;

const SILENT: Fault = {
  code: 'mission_silent',
  message:
    'The mission that sent the goal does not answer. Check that it runs, and that nothing blocks it for long.',
};
const RESTARTED: Outcome = {
  reason: 'shutdown',
  message: 'The navigator was restarted, and does not know how much of this was done. Send it again.',
};
const STILL_MOVING: Outcome = {
  reason: 'timeout',
  message: 'The goal is cancelled, but the odometry does not show the robot at rest. Use "trundle stop".',
};

/** Carries out what missions ask for, for as long as they keep asking. Tick it with the runner. */
export class MissionServer {
  readonly #context: NavigationContext;
  readonly #runner: TaskRunner;
  readonly #uptime: () => number;
  readonly #entries = new Map<string, Entry>();

  constructor(context: NavigationContext, runner: TaskRunner, uptime: () => number) {
    this.#context = context;
    this.#runner = runner;
    this.#uptime = uptime;
  }

  /** Takes one copy of a request, and tells how far it has got. A copy of an older request gets no answer. */
  handle(request: MissionRequest): MissionProgress | undefined {
    let entry = this.#entries.get(request.mission);
    if (entry && request.number < entry.request.number) return undefined;
    if (entry?.request.number !== request.number) entry = this.#begin(request);
    const hasMoved = request.poses.some((value, i) => !Object.is(value, entry.request.poses[i]));
    [entry.request, entry.heardAt] = [request, this.#uptime()];
    if (entry.outcome) return entry;
    if (request.kind === 'stop') entry.outcome = this.#checkStanding(entry);
    else if (request.is_cancelled) this.#runner.end(CANCELLED);
    else if (hasMoved && entry.task) this.#runner.redirect(entry.task, this.#destination(request.poses));
    return entry;
  }

  tick(): void {
    for (const { task, outcome, heardAt } of this.#entries.values())
      if (task && !outcome && this.#uptime() - heardAt > END_AFTER) this.#runner.end(outcomeOf(SILENT));
  }

  #begin(request: MissionRequest): Entry {
    const now = this.#uptime();
    const earlier = this.#entries.get(request.mission);
    const entry: Entry = { request, startedAt: now, heardAt: now, remaining: 0, seconds: 0, recoveries: 0 };
    // A new navigator can go on to one goal, but not with half a turn or half a list.
    if (request.is_cancelled) entry.outcome = CANCELLED;
    else if (request.kind === 'stop') this.#runner.end(CANCELLED);
    else if (request.was_answered && request.poses.length !== 3) entry.outcome = RESTARTED;
    else this.#runner.start((entry.task = this.#taskFor(entry)));
    if (earlier?.task && !earlier.outcome) this.#runner.end(CANCELLED);
    this.#entries.delete(request.mission);
    this.#entries.set(request.mission, entry);
    const idle = [...this.#entries].find(([, { task, outcome }]) => outcome ?? !task);
    if (this.#entries.size > MAX_MISSIONS && idle) this.#entries.delete(idle[0]);
    return entry;
  }

  #taskFor(entry: Entry): Task {
    const { kind, poses, amount, speed } = entry.request;
    const common: Pick<Task, 'hold' | 'onTick' | 'onEnd'> = {
      hold: () => (this.#uptime() - entry.heardAt > PAUSE_AFTER ? SILENT : undefined),
      onTick: ({ remaining, recoveries }, seconds) =>
        Object.assign(entry, { remaining, recoveries, seconds }),
      onEnd: (outcome, seconds) => Object.assign(entry, { outcome, seconds }),
    };
    if (kind === 'go') {
      const [x = NaN, y = NaN] = poses.slice(-3);
      const name = `go to ${formatPoint({ x, y })}`;
      return { ...common, name, needsPose: true, work: { destination: this.#destination(poses) } };
    }
    const order =
      kind === 'spin'
        ? ({ motion: 'spin', amount } as const)
        : ({ motion: amount < 0 ? 'back_up' : 'advance', amount: Math.abs(amount), speed } as const);
    return {
      ...common,
      name: `${kind} by ${amount.toFixed(2)} ${kind === 'spin' ? 'rad' : 'm'}`,
      needsPose: false,
      work: (progress) => manoeuvre(this.#context, { ...order, seconds: Infinity }, progress),
    };
  }

  #destination(numbers: readonly number[]): Destination {
    return () => {
      const goals: Pose[] = [];
      for (let i = 0; i < numbers.length; i += 3) {
        const [from, to] = [goals.at(-1) ?? this.#context.pose, { x: numbers[i], y: numbers[i + 1] }];
        // A robot that is all but there keeps its heading.
        const travel = distance(from, to) > 0.2 ? bearing(from, to) : from.yaw;
        goals.push({ ...to, yaw: Number.isNaN(numbers[i + 2]) ? travel : numbers[i + 2] });
      }
      return goals.length > 0 && goals.length <= MAX_MISSION_POSES && goals.every(isSoundPose)
        ? goals
        : { reason: 'bad_goal', message: `Give 1 to ${MAX_MISSION_POSES} poses, each of finite numbers.` };
    };
  }

  #checkStanding({ startedAt }: Entry): Outcome | undefined {
    const { v, w } = this.#context.velocity;
    const seconds = this.#uptime() - startedAt;
    // Commands that were already on their way must have had time to act.
    if (seconds > 0.25 && Math.abs(v) < 0.01 && Math.abs(w) < 0.05)
      return { reason: 'reached', message: 'The robot stands.' };
    return seconds > STOPPING_TIME ? STILL_MOVING : undefined;
  }
}
