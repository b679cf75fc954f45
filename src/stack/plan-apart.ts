import { fork } from 'node:child_process';
import { InputError } from '../formats/input-error.ts';
import type { planProcesses, UpFlags } from './processes.ts';

type Plan = Awaited<ReturnType<typeof planProcesses>>;
export type PlanReply = { plan: Plan } | { refusal: string };

/** Runs `planProcesses` in a short-lived process, so that the caller never holds the maps, schemas and nodes that it loads. */
export function planApart(flags: UpFlags): Promise<Plan> {
  // What a plugin prints while it loads must not get into the JSON that the launch files read.
  const child = fork(new URL('plan-child.js', import.meta.url), [JSON.stringify(flags)], {
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  return new Promise((resolve, reject) => {
    child.once('message', (reply: PlanReply) =>
      'plan' in reply ? resolve(reply.plan) : reject(new InputError(reply.refusal)),
    );
    child.once('error', reject);
    child.once('close', () => reject(new Error('The check of the flags and files ended with no answer')));
  });
}
