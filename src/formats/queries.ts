import type { Pose } from '../math/pose.ts';
import { readText } from './files.ts';
import { InputError } from './input-error.ts';
import { decimal, lazySchema, validate } from './schema.ts';

const REMEDY = 'Write two poses a line: X,Y,YAW X,Y,YAW.';
const LINE = lazySchema((z) => z.array(decimal(z)).length(6));
/** What a spreadsheet writes for a cell that it could not compute or fit, in any language: #DIV/0!, #NAME?, #N/A, ####. */
const ERROR_CELL = /^#([¡¿]?[\p{Lu}/0_.]+[!?]|\p{Lu}[/.]?\p{Lu}{1,2}|#+)$/u;

/** Reads two poses a line, `X,Y,YAW X,Y,YAW`. Any mix of commas and blanks will do, and # starts a comment. */
export function readQueries(path: string): { from: Pose; to: Pose }[] {
  const lines = readText(path, 'query file', 16).split('\n');
  const queries = lines.flatMap((line, i) => {
    const words = wordsOf(isRowWithErrors(line) ? line : line.replace(/#.*/, ''));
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

function wordsOf(line: string): string[] {
  return line.split(/[\s,;"]+/).filter(Boolean);
}

/** Such a row must not pass for a comment, or every later answer would belong to another row. */
function isRowWithErrors(line: string): boolean {
  const [first = '', ...rest] = wordsOf(line.replace(/\s#\s.*/, ''));
  const isCell = (word: string): boolean => ERROR_CELL.test(word) || Number.isFinite(Number(word));
  // People also begin comments with several signs, so those count only in a row of just six cells.
  const isLong = /^#+$/.test(first) ? first.length > 2 && rest.length === 5 : rest.length >= 2;
  return ERROR_CELL.test(first) && isLong && rest.every(isCell);
}
