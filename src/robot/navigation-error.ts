import type { Reason } from '../navigation/reasons.ts';

/** The reasons that mean that a person or a program ended the goal, and not that it failed. */
const INTERRUPTIONS = new Set<Reason>([
  'cancelled',
  'replaced',
  'emergency_stop',
  'paused',
  'shutdown',
  'time_reset',
]);

export function isInterruption(reason: Reason): boolean {
  return INTERRUPTIONS.has(reason);
}

/** The robot did not do what it was asked. The message gives the cause and the remedy. */
export class NavigationError extends Error {
  override readonly name = 'NavigationError';
  readonly reason: Exclude<Reason, 'reached'>;

  constructor(reason: Exclude<Reason, 'reached'>, message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
  }

  /** Whether the goal was ended on purpose. Unless the mission did that itself, it should not try again. */
  get isInterruption(): boolean {
    return isInterruption(this.reason);
  }
}
