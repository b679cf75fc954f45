import { z } from 'zod';
import type { Command } from '../protocol.ts';

const coordinate = z.number().min(-1e6).max(1e6);
const share = z.number().min(-1).max(1);
const pose = z.tuple([coordinate, coordinate, z.number().min(-10).max(10)]);

const COMMAND = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('go'), poses: z.array(pose).min(1).max(100) }),
  z.strictObject({ type: z.enum(['pose', 'carry']), pose }),
  z.strictObject({ type: z.literal('obstacle'), x: coordinate, y: coordinate }),
  z.strictObject({ type: z.literal('drive'), forward: share, left: share }),
  z.strictObject({ type: z.literal('stop'), engaged: z.boolean() }),
  z.strictObject({ type: z.enum(['cancel', 'relocalize', 'save']) }),
  z.strictObject({ type: z.enum(['planner', 'scene']), name: z.string().max(200) }),
  z.strictObject({ type: z.literal('explore'), on: z.boolean() }),
  z.strictObject({ type: z.literal('send'), robot: z.string().max(200), pose }),
  z.strictObject({ type: z.literal('pause'), paused: z.boolean() }),
  z.strictObject({ type: z.literal('speed'), speed: z.number().min(0.1).max(20) }),
]);

export function parseCommand(text: string): Command | undefined {
  try {
    return COMMAND.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Commands a second, and in one burst. Those that drive are cheap; the rest can set off planning or writing. */
const ALLOWANCES = { drive: { rate: 60, burst: 60 }, other: { rate: 5, burst: 15 } };

function stopsRobot(command: Command): boolean {
  return (
    command.type === 'cancel' ||
    (command.type === 'stop' && command.engaged) ||
    (command.type === 'drive' && command.forward === 0 && command.left === 0) ||
    (command.type === 'explore' && !command.on)
  );
}

/** One viewer's allowance of commands. Stopping the robot is never refused. */
export class RateLimit {
  readonly #buckets = { drive: { spent: 0, at: 0 }, other: { spent: 0, at: 0 } };

  allows(command: Command, seconds: number): boolean {
    if (stopsRobot(command)) return true;
    const kind = command.type === 'drive' ? 'drive' : 'other';
    const bucket = this.#buckets[kind];
    bucket.spent = Math.max(0, bucket.spent - ALLOWANCES[kind].rate * (seconds - bucket.at));
    bucket.at = seconds;
    if (bucket.spent + 1 > ALLOWANCES[kind].burst) return false;
    bucket.spent++;
    return true;
  }
}
