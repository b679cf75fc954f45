import type { Pose } from '../math/pose.ts';
import { readText } from './files.ts';
import { InputError } from './input-error.ts';
import { decimal, lazySchema, validate } from './schema.ts';

const REMEDY = 'Write two poses a line: X,Y,YAW X,Y,YAW.';
const LINE = lazySchema((z) => z.array(decimal(z)).length(6));

/** Reads two poses a line, `X,Y,YAW X,Y,YAW`. Any mix of commas and blanks will do, and # starts a comment. */
export function readQueries(path: string): { from: Pose; to: Pose }[] {
  const lines = readText(path, 'query file', 16).split('\n');
  const queries = lines.flatMap((line, i) => {
    const words = line
      .replace(/#.*/, '')
      .split(/[\s,;"]+/)
      .filter(Boolean);
    if (words.length === 0) return [];
    const values = validate(
      LINE,
      words,
      () => `Line ${i + 1} of ${path} is "${line.slice(0, 60)}". ${REMEDY}`,
    );
    const poseAt = (k: number): Pose => ({ x: values[k], y: values[k + 1], yaw: values[k + 2] });
    return [{ from: poseAt(0), to: poseAt(3) }];
  });
  if (queries.length === 0) throw new InputError(`${path} holds no queries. ${REMEDY}`);
  return queries;
}
