import { readText } from './files.ts';
import { InputError, messageOf } from './input-error.ts';
import { describeValueAt, lazySchema, validate, type Issue, type Parsed } from './schema.ts';

const FILE = lazySchema((z) => {
  const metres = z.number().min(-50).max(50);
  const world = z.object({
    id: z.number().optional(),
    radius: z.number().min(0.01).max(2),
    start: z.tuple([metres, metres, z.number()]),
    goal: z.tuple([metres, metres], z.number()),
    path_length: z.number().positive(),
    centres: z.array(z.tuple([metres, metres])).max(5000),
  });
  const protocol = z.object({
    success_radius: z.number().positive().default(1),
    timeout_s: z.number().positive().max(3600).default(100),
  });
  return z.object({ protocol: protocol.prefault({}), worlds: z.array(world).min(1).max(1000) });
});

export type BarnFile = Parsed<typeof FILE>;
export type BarnWorld = BarnFile['worlds'][number];

/** BARN's worlds (Perille, Truong, Xiao and Stone, 2020) as JSON: cylinders, a start and a goal for each. */
export function readBarn(path: string): BarnFile {
  const refusal = (cause: string): string =>
    `${path} is not a BARN file: ${cause}. docs/planning.md gives the format.`;
  const text = readText(path, 'BARN file', 64);
  let file: unknown;
  try {
    file = JSON.parse(text);
  } catch (error) {
    throw new InputError(refusal(`it is not JSON (${messageOf(error).replace(/\s+/g, ' ')})`));
  }
  return validate(FILE, file, (issue) =>
    refusal(
      `${issue.path.join('.') || 'it'} ${describeValueAt(file, issue.path)}, but must be ${wanted(issue)}`,
    ),
  );
}

function wanted(issue: Issue): string {
  if (issue.code === 'too_big' || issue.code === 'too_small') {
    const [bound, limit] =
      issue.code === 'too_big'
        ? ['at most', issue.maximum]
        : [issue.inclusive === false ? 'more than' : 'at least', issue.minimum];
    return `${bound} ${limit}${issue.origin === 'array' ? ' long' : ''}`;
  }
  const kind = issue.code === 'invalid_type' && issue.expected;
  return kind === 'number' ? 'a number' : kind === 'object' ? 'an object' : 'a list';
}
