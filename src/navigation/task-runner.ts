import type { Pose } from '../math/pose.ts';
import type { NavigationContext, Progress, Routine } from './context.ts';
import { userHold } from './holds.ts';
import { Itinerary, type Destination } from './itinerary.ts';
import { navigate } from './navigate.ts';
import { CANCELLED, outcomeOf, type Fault, type Outcome } from './outcome.ts';
import type { RecoveryTable } from './recovery.ts';
import { settlePose, turnForGuard } from './settle-pose.ts';

/** One goal of any kind. */
export interface Task {
  /** Identifies it in the status, and says in the log what it is. */
  readonly name: string;
  /** Whether it works in the map frame. */
  readonly needsPose: boolean;
  /** The map-frame goal that a restarted navigator takes up in its place, if any. */
  readonly resumable?: Pose;
  /** A place to go, which the next can replace without a stop; or any other routine. */
  readonly work: { readonly destination: Destination } | ((progress: Progress) => Routine<Outcome>);
  isCancelled?(): boolean;
  /** Ends the task by giving an outcome. It is asked on every tick, also while `fault` holds the robot. */
  readonly check?: (seconds: number, fault?: Fault) => Outcome | undefined;
  /** A reason of its own for which it must not move now. */
  hold?(): Fault | undefined;
  /** Called on every tick, moving or not. */
  onTick?(progress: Progress, seconds: number): void;
  onEnd?(outcome: Outcome, seconds: number): void;
}

/** What the runner needs of whatever holds it. */
export interface RunnerHost {
  /** Seconds that never go back. */
  uptime(): number;
  /** Any reason to hold a task besides the robot's own. */
  hold(): Fault | undefined;
  readonly log: Record<'info' | 'warn', (text: string) => void>;
  /** Logs what a routine threw, and gives the outcome if that is known. */
  onError(error: unknown): Outcome | undefined;
  readonly recoveries?: RecoveryTable;
  /** A task has begun or ended. */
  onChange(): void;
}

const REPLACED: Outcome = { reason: 'replaced', message: 'A new goal took its place.' };
/** Goals that replace each other are logged at most once in this many seconds. */
const LOG_PERIOD = 5;
/** After being lost for this many seconds, the robot checks its lidar's mounting. */
const LOST_PATIENCE = 10;

interface Running {
  task: Task;
  startedAt: number;
  readonly routine: Routine<Outcome>;
  readonly itinerary?: Itinerary;
  readonly progress: Progress;
  readonly motionFaults: number;
  freeAt: number;
  /** Runs in the routine's place while the pose is in doubt, for as long as that doubt lasts. */
  detour?: { readonly doubt: string; readonly routine: Routine<Outcome | undefined> };
  hasTurnedForGuard?: boolean;
}

const isAstray = (fault: Fault | undefined): boolean => fault?.code === 'lost' || fault?.code === 'ambiguous';

/** Runs one task at a time, holds it while the robot cannot move, and says what is going on. Tick it twenty times a second. */
export class TaskRunner {
  /** How many tasks there have been, and how the last to end did. */
  started = 0;
  ended: { number: number; name: string; reason: string; message: string; offset?: number } = {
    number: 0,
    name: '',
    reason: '',
    message: '',
  };
  readonly #context: NavigationContext;
  readonly #host: RunnerHost;
  #running: Running | undefined;
  #fault: Fault | undefined;
  #said = '';
  #tickedAt = 0;
  #replacementLoggedAt = -Infinity;

  constructor(context: NavigationContext, host: RunnerHost) {
    this.#context = context;
    this.#host = host;
    this.#fault = context.fault(true);
  }

  get status(): {
    fault?: Fault;
    state: string;
    message: string;
    task?: { name: string; seconds: number; progress: Progress };
  } {
    const running = this.#running;
    const own = running?.progress.hold ?? (running && !this.#fault ? userHold(this.#context) : undefined);
    const hold = own ?? (running?.detour?.doubt === 'ambiguous' ? undefined : this.#fault);
    return {
      fault: own ?? this.#fault,
      state: hold ? 'waiting' : running ? 'driving' : 'idle',
      message: hold?.message ?? running?.progress.activity ?? 'Ready for a goal.',
      task: running && {
        name: running.task.name,
        seconds: this.#host.uptime() - running.startedAt,
        progress: running.progress,
      },
    };
  }

  /** Replaces any task that is running. */
  start(task: Task): void {
    const { work } = task;
    const now = this.#host.uptime();
    const running = this.#running;
    if (running?.itinerary && 'destination' in work) {
      const isLogged = now - this.#replacementLoggedAt >= LOG_PERIOD;
      if (isLogged) this.#replacementLoggedAt = now;
      this.#conclude(running, REPLACED, isLogged);
      running.itinerary.replace(work.destination);
      [running.task, running.startedAt, running.progress.recoveries] = [task, now, 0];
      if (isLogged) this.#host.log.info(`New goal: ${task.name}.`);
    } else {
      this.end(REPLACED);
      const progress = { activity: 'Planning.', remaining: 0, travelled: 0, recoveries: 0 };
      const common = {
        task,
        progress,
        startedAt: now,
        freeAt: now,
        motionFaults: this.#context.guard.faults,
      };
      if ('destination' in work) {
        const itinerary = new Itinerary(work.destination);
        this.#running = {
          ...common,
          itinerary,
          routine: navigate(this.#context, itinerary, progress, this.#host.recoveries),
        };
      } else this.#running = { ...common, routine: work(progress) };
      this.#host.log.info(`New goal: ${task.name}.`);
    }
    this.started++;
    const hold = this.#host.hold();
    if (hold) this.end(outcomeOf(hold));
    this.tick();
    this.#host.onChange();
  }

  /** Moves the goal of a task that is running, which stays the same task. */
  redirect(task: Task, destination: Destination): void {
    if (this.#running?.task === task) this.#running.itinerary?.replace(destination);
  }

  /** Stops the robot and ends the running task, if there is one. */
  end(outcome: Outcome): void {
    const running = this.#running;
    if (!running) return;
    this.#running = undefined;
    running.detour?.routine.return(outcome);
    try {
      running.routine.return(outcome);
    } catch (error) {
      this.#host.onError(error);
    }
    this.#context.stop();
    this.#context.setResumableGoal(undefined);
    this.#conclude(running, outcome, true);
    this.#host.onChange();
  }

  tick(): void {
    const context = this.#context;
    const now = this.#host.uptime();
    const running = this.#running;
    const wasAstray = isAstray(this.#fault);
    this.#fault =
      this.#host.hold() ?? running?.task.hold?.() ?? context.fault(running?.task.needsPose ?? true);
    if (isAstray(this.#fault) && !wasAstray) {
      context.losses++;
      context.stop();
    }
    if (running) this.#chooseDetour(running, now);
    const isHeld = this.#fault !== undefined && !running?.detour;
    context.setPaused(isHeld);
    // A restarted navigator would not know that it had been paused.
    context.setResumableGoal(this.#host.hold() ? undefined : running?.task.resumable);
    if (!isHeld) context.time += Math.min(now - this.#tickedAt, 1);
    this.#tickedAt = now;
    const outcome = running && this.#step(running, now);
    if (outcome) this.end(outcome);
    // Faults are the doctor's to log.
    const { state, message } = this.status;
    if (state !== 'waiting' && message !== this.#said) this.#host.log.info((this.#said = message));
  }

  #conclude({ task, startedAt }: Running, outcome: Outcome, isLogged: boolean): void {
    const { log } = this.#host;
    const seconds = this.#host.uptime() - startedAt;
    this.ended = { number: this.started, name: task.name, ...outcome };
    if (isLogged && outcome.reason === 'reached')
      log.info(`${outcome.message} It took ${seconds.toFixed(1)} s.`);
    else if (isLogged) log.warn(`The goal ended (${outcome.reason}): ${outcome.message}`);
    task.onEnd?.(outcome, seconds);
  }

  #chooseDetour(running: Running, now: number): void {
    const context = this.#context;
    const doubt =
      context.options.settle_distance > 0 && !context.fault(false) ? this.#fault?.code : undefined;
    if (running.detour && running.detour.doubt !== doubt) {
      running.detour.routine.return(CANCELLED);
      running.detour = undefined;
    }
    if (doubt === 'ambiguous') running.detour ??= { doubt, routine: settlePose(context, running.progress) };
    if (doubt === 'lost' && now - running.freeAt > LOST_PATIENCE && !running.hasTurnedForGuard)
      [running.detour, running.hasTurnedForGuard] = [{ doubt, routine: turnForGuard(context) }, true];
  }

  #step(running: Running, now: number): Outcome | undefined {
    const fault = this.#fault;
    const { guard, options, pluginFailure } = this.#context;
    if (running.task.isCancelled?.()) return CANCELLED;
    if (pluginFailure) return pluginFailure;
    if (guard.fault && !guard.fault.mayBeHeld && guard.faults !== running.motionFaults)
      return outcomeOf(guard.fault);
    // An emergency stop ends the goal, so that releasing it never sets the robot moving.
    if (fault && (fault.code === 'emergency_stop' || now - running.freeAt > options.wait_timeout))
      return outcomeOf(fault);
    try {
      const verdict = running.task.check?.(now - running.startedAt, fault);
      if (verdict) return verdict;
      running.task.onTick?.(running.progress, now - running.startedAt);
      if (!fault) running.freeAt = now;
      const step = (fault ? running.detour?.routine : running.routine)?.next();
      if (fault && step?.done) running.detour = undefined;
      return step?.value ?? undefined;
    } catch (error) {
      return (
        this.#host.onError(error) ?? {
          reason: 'internal_error',
          message: "The navigator failed. Please report this, with the node's log.",
        }
      );
    }
  }
}
