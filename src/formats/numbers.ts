import { isSoundPose, type Pose } from '../math/pose.ts';
import { InputError } from './input-error.ts';

/** A decimal number, or the text of one; NaN for anything else. `Number` would take "" and "0x10" too. */
export function parseNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string') return NaN;
  const text = value.trim().replace('\u2212', '-');
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

/** Reads `X,Y,YAW`. */
export function parsePose(text: string): Pose {
  const [x, y, yaw, ...rest] = text.split(',').map(parseNumber);
  if (rest.length === 0 && isSoundPose({ x, y, yaw })) return { x, y, yaw };
  throw new InputError(`"${text}" is not a pose. Write X,Y,YAW in metres and radians, such as -2,-0.5,1.57.`);
}
