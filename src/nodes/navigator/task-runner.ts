import { describeFailure } from '../../ros/boundary.ts';
import type { RosNode } from '../../ros/node.ts';
import { NAVIGATOR_STATUS } from '../shared/channels.ts';
import type { Fault } from '../shared/odometer.ts';
import { startReporting } from '../shared/report.ts';
import type { Helm, Routine } from './helm.ts';
import type { Progress } from './routines.ts';
import type { Outcome } from '../shared/pose-goal.ts';
import { lookAround, type LookOptions } from './look-around.ts';

/** One goal of any kind. */
export interface Task {
  /** Identifies it in the status, and says in the log what it is. */
  readonly name: string;
  /** Whether it works in the map frame. */
  readonly needsPose: boolean;
  /** Whether a restarted navigator takes it up again, from its name. */
  readonly resumable?: boolean;
  run(progress: Progress): Routine<Outcome>;
  isCancelled?(): boolean;
  /** Called on every tick, moving or not. */
  onTick?(progress: Progress, seconds: number): void;
  onEnd?(outcome: Outcome, seconds: number): void;
}

export const CANCELLED: Outcome = { reason: 'cancelled', message: 'It was cancelled.' };

const TICK = 0.05;

interface Running {
  readonly task: Task;
  readonly routine: Routine<Outcome>;
  readonly progress: Progress;
  readonly startedAt: number;
  freeAt: number;
  /** Runs in the routine's place while the pose is ambiguous. */
  looking?: Routine<Outcome>;
}

export interface RunnerOptions extends LookOptions {
  /** Seconds for which a task may be held. */
  readonly wait_timeout: number;
}

const isAstray = (fault: Fault | undefined): boolean => fault?.code === 'lost' || fault?.code === 'ambiguous';

/** Runs one task at a time, holds it while the robot cannot move, and says what is going on. */
export class TaskRunner {
  readonly #node: RosNode;
  readonly #helm: Helm;
  readonly #options: RunnerOptions;
  readonly #hold: () => Fault | undefined;
  readonly #report: () => void;
  #running: Running | undefined;
  #started = 0;
  #ended = { ended_number: 0, ended_goal: '', ended_reason: '', ended_message: '' };
  #fault: Fault | undefined;
  #said = '';
  #tickedAt = 0;

  /** `hold` gives any reason to hold a task besides the helm's. */
  constructor(node: RosNode, helm: Helm, options: RunnerOptions, hold: () => Fault | undefined) {
    this.#hold = hold;
    this.#node = node;
    this.#helm = helm;
    this.#options = options;
    this.#fault = helm.fault(true);
    this.#report = startReporting(node, NAVIGATOR_STATUS, () => {
      const running = this.#running;
      return {
        ready: !this.#fault,
        state: this.#fault && !running?.looking ? 'waiting' : running ? 'driving' : 'idle',
        message: this.#sentence(),
        reason: this.#fault?.code,
        number: this.#started,
        goal: running?.task.name,
        destination: running?.progress.destination,
        remaining: running?.progress.remaining,
        seconds: running && node.uptime() - running.startedAt,
        recoveries: running?.progress.recoveries,
        ...this.#ended,
      };
    });
    node.every(TICK, () => this.#tick());
  }

  get hasHadTask(): boolean {
    return this.#started > 0;
  }

  /** Replaces any task that is running. */
  start(task: Task): void {
    this.end({ reason: 'replaced', message: 'A new goal took its place.' });
    this.#started++;
    const progress = { activity: 'Planning.', remaining: 0, travelled: 0, recoveries: 0 };
    const now = this.#node.uptime();
    this.#running = { task, progress, routine: task.run(progress), startedAt: now, freeAt: now };
    this.#node.log.info(`New goal: ${task.name}.`);
    const hold = this.#hold();
    if (hold) this.end({ reason: hold.code, message: hold.message });
    this.#tick();
    this.#report();
  }

  /** Stops the robot and ends the running task, if there is one. */
  end(outcome: Outcome): void {
    const running = this.#running;
    if (!running) return;
    this.#running = undefined;
    running.looking?.return(outcome);
    running.routine.return(outcome);
    this.#helm.stop();
    this.#helm.setResumableGoal('');
    this.#ended = {
      ended_number: this.#started,
      ended_goal: running.task.name,
      ended_reason: outcome.reason,
      ended_message: outcome.message,
    };
    const seconds = this.#node.uptime() - running.startedAt;
    if (outcome.reason === 'reached')
      this.#node.log.info(`${outcome.message} It took ${seconds.toFixed(1)} s.`);
    else this.#node.log.warn(`The goal ended (${outcome.reason}): ${outcome.message}`);
    running.task.onEnd?.(outcome, seconds);
    this.#report();
  }

  #sentence(): string {
    if (this.#running?.looking) return this.#running.progress.activity;
    return this.#fault?.message ?? this.#running?.progress.activity ?? 'Ready for a goal.';
  }

  #tick(): void {
    const now = this.#node.uptime();
    const running = this.#running;
    const wasAstray = isAstray(this.#fault);
    this.#fault = this.#hold() ?? this.#helm.fault(running?.task.needsPose ?? true);
    if (isAstray(this.#fault) && !wasAstray) {
      this.#helm.losses++;
      this.#helm.stop();
    }
    if (running) this.#steerLooking(running);
    const isHeld = this.#fault !== undefined && !running?.looking;
    this.#helm.setPaused(isHeld);
    // A restarted navigator would not know that it had been paused.
    this.#helm.setResumableGoal(running?.task.resumable && !this.#hold() ? running.task.name : '');
    if (!isHeld) this.#helm.time += Math.min(now - this.#tickedAt, 1);
    this.#tickedAt = now;
    const outcome = running && this.#step(running, now);
    if (outcome) this.end(outcome);
    this.#logChange();
  }

  #steerLooking(running: Running): void {
    const mayLook =
      this.#fault?.code === 'ambiguous' &&
      this.#options.settle_distance > 0 &&
      !this.#helm.fault(false) &&
      !this.#helm.hasKeepOut;
    if (mayLook) running.looking ??= lookAround(this.#helm, this.#options, running.progress);
    else {
      running.looking?.return(CANCELLED);
      running.looking = undefined;
    }
  }

  #step(running: Running, now: number): Outcome | undefined {
    const fault = this.#fault;
    if (running.task.isCancelled?.()) return CANCELLED;
    // An emergency stop ends the goal, so that releasing it never sets the robot moving.
    if (fault && (fault.code === 'emergency_stop' || now - running.freeAt > this.#options.wait_timeout)) {
      return { reason: fault.code, message: fault.message };
    }
    try {
      running.task.onTick?.(running.progress, now - running.startedAt);
      if (fault) return running.looking?.next().value ?? undefined;
      running.freeAt = now;
      return running.routine.next().value ?? undefined;
    } catch (error) {
      this.#node.log.error(describeFailure(error));
      return {
        reason: 'internal_error',
        message: "The navigator failed. Please report this, with the node's log.",
      };
    }
  }

  /** Faults are the doctor's to log. */
  #logChange(): void {
    if ((this.#fault && !this.#running?.looking) || this.#sentence() === this.#said) return;
    this.#node.log.info((this.#said = this.#sentence()));
  }
}
