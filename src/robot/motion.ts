import type { MissionCommand } from '../messages/commands.ts';
import { toReason } from '../navigation/reasons.ts';
import type { Exchange, MissionLink, MissionReply } from './mission-link.ts';
import { NavigationError } from './navigation-error.ts';
import type { MotionOptions, MotionProgress } from './types.ts';

/** One call of a mission that moves or stops the robot. */
export interface Motion extends Pick<MotionOptions, 'onProgress'> {
  /** The command as it is now, or nothing while that is not known yet. */
  read(): Partial<MissionCommand> | undefined;
  /** Whether the mission has begun another motion since. */
  isReplaced(): boolean;
  /** Why the caller no longer wants it, if so. */
  interruption(): NavigationError | undefined;
}

type Until = (condition: () => boolean) => Promise<void>;

/** Seconds to wait for a navigator that may be restarting, and for the answer to a cancellation. */
const PATIENCE = { navigator: 15, cancellation: 1 };

/** The cause of an error that the mission has brought about itself. */
export const BY_MISSION = 'the same mission';

export function replaced(): NavigationError {
  return new NavigationError('replaced', 'Another motion of the mission took its place.', {
    cause: BY_MISSION,
  });
}

/** Sends a motion's command, and follows it to its end. */
export async function runMotion(motion: Motion, link: MissionLink, until: Until): Promise<MotionProgress> {
  const earlier = link.current;
  const refusal = (): NavigationError | undefined =>
    motion.isReplaced() ? replaced() : motion.interruption();
  let exchange: Exchange | undefined;
  try {
    while (!exchange) {
      const error = refusal();
      if (error) throw error;
      const command = motion.read();
      if (command) exchange = link.begin(command);
      else await until(() => refusal() !== undefined || motion.read() !== undefined);
    }
    return await follow(motion, exchange, link, until);
  } finally {
    // Whatever this motion has sent or replaced has lost its caller, and must not go on.
    for (const each of [earlier, exchange]) if (each) link.drop(each);
  }
}

async function follow(
  motion: Motion,
  exchange: Exchange,
  link: MissionLink,
  until: Until,
): Promise<MotionProgress> {
  let interruption: { error: NavigationError; at: number } | undefined;
  let told: MissionReply | undefined;
  await until(() => {
    const { reply, heardAt } = exchange;
    if (reply?.reason || motion.isReplaced()) return true;
    const error = motion.interruption();
    interruption ??= error && { error, at: link.time };
    if (interruption) {
      link.cancel(exchange);
      return exchange !== link.current || link.time - interruption.at > PATIENCE.cancellation;
    }
    exchange.command = motion.read() ?? exchange.command;
    if (reply && reply !== told) motion.onProgress?.(progressOf((told = reply)));
    return link.time - heardAt > PATIENCE.navigator;
  });

  const { reply } = exchange;
  const reason = reply?.reason ? toReason(reply.reason) : undefined;
  if (reply && reason === 'reached') return progressOf(reply);
  if (interruption && (reason ?? 'cancelled') === 'cancelled') throw interruption.error;
  if (reply && reason && reason !== 'reached') throw new NavigationError(reason, reply.message);
  if (motion.isReplaced()) throw replaced();
  throw new NavigationError(
    'no_navigator',
    `The navigator has not answered for ${PATIENCE.navigator} s. Check that "trundle up" runs, and is no older than this mission's Trundle.`,
  );
}

function progressOf({ remaining, seconds, recoveries, message, offset }: MissionReply): MotionProgress {
  return { remaining, seconds, recoveries, message, ...(offset > 0 && { offset }) };
}
