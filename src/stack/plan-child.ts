// The program that `planApart` starts.

import { InputError } from '../formats/input-error.ts';
import type { PlanReply } from './plan-apart.ts';
import { planProcesses, type UpFlags } from './processes.ts';

const reply: PlanReply = await planProcesses(JSON.parse(process.argv[2]) as UpFlags).then(
  (plan) => ({ plan }),
  (error: unknown) => {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  },
);
process.send?.(reply, () => process.exit());
