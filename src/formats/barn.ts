import { z } from 'zod';
import { readText } from './files.ts';
import { InputError, messageOf } from './input-error.ts';

const metres = z.number().min(-50).max(50);
const WORLD = z.object({
  id: z.number().optional(),
  radius: z.number().min(0.01).max(2),
  start: z.tuple([metres, metres, z.number()]),
  goal: z.tuple([metres, metres], z.number()),
  path_length: z.number().positive(),
  centres: z.array(z.tuple([metres, metres])).max(5000),
});
const FILE = z.object({
  protocol: z
    .object({
      success_radius: z.number().positive().default(1),
      timeout_s: z.number().positive().max(3600).default(100),
    })
    .prefault({}),
  worlds: z.array(WORLD).min(1).max(1000),
});

export type BarnFile = z.infer<typeof FILE>;
export type BarnWorld = z.infer<typeof WORLD>;

/** BARN's worlds (Perille, Truong, Xiao and Stone, 2020) as JSON: cylinders, a start and a goal for each. */
export function readBarn(path: string): BarnFile {
  const text = readText(path, 'BARN file', 64);
  try {
    return FILE.parse(JSON.parse(text));
  } catch (error) {
    const cause =
      error instanceof z.ZodError
        ? `${error.issues[0].path.join('.')}: ${error.issues[0].message}`
        : messageOf(error);
    throw new InputError(`${path} is not a BARN file (${cause}). docs/planning.md gives the format.`);
  }
}
