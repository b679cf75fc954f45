import { isSoundPose, type Pose } from '../math/pose.ts';
import { InputError } from './input-error.ts';
import { parseNumber } from './numbers.ts';

export const MAP_MODES = ['trinary', 'scale', 'raw'] as const;
export type MapMode = (typeof MAP_MODES)[number];

export interface MapMetadata {
  readonly image: string;
  readonly resolution: number;
  readonly origin: Pose;
  readonly negate: boolean;
  readonly occupiedThreshold: number;
  readonly freeThreshold: number;
  readonly mode: MapMode;
}

/** Checks the keys of a map's YAML file. */
export function readMetadata(yaml: Record<string, unknown>, path: string, warnings: string[]): MapMetadata {
  const refuse = (key: string, wanted: string): never => {
    const found = yaml[key] == null ? 'is missing' : `is ${JSON.stringify(yaml[key]).slice(0, 60)}`;
    throw new InputError(`In the map file ${path}, "${key}" ${found}. It must be ${wanted}.`);
  };
  const number = (key: string, low: number, high: number, example: number): number => {
    const value = parseNumber(yaml[key]);
    return value >= low && value <= high
      ? value
      : refuse(key, `a number from ${low} to ${high}, such as ${example}`);
  };
  const word = (value: unknown): string => String(value).trim().toLowerCase();

  const image =
    typeof yaml.image === 'string' && yaml.image ? yaml.image : refuse('image', "the image's file name");
  const resolution = number('resolution', 0.001, 10, 0.05);

  const origin: unknown[] = Array.isArray(yaml.origin) && yaml.origin.length === 3 ? yaml.origin : [];
  const lacksYaw = /^[-+]?\.?nan$/.test(word(origin[2]));
  const [x, y, yaw] = [origin[0], origin[1], lacksYaw ? 0 : origin[2]].map(parseNumber);
  if (!isSoundPose({ x, y, yaw })) refuse('origin', '[x, y, yaw], such as [-10.0, -10.0, 0.0]');
  if (lacksYaw) warnings.push(`${path}: the origin's yaw is not a number, so 0 is used. Write 0 there.`);

  const negate = /^(true|yes|on|-?[1-9]\d*)$/.test(word(yaml.negate));
  if (!negate && !/^(false|no|off|0)$/.test(word(yaml.negate))) refuse('negate', '0 or 1');

  const occupiedThreshold = number('occupied_thresh', 0, 1, 0.65);
  const freeThreshold = number('free_thresh', 0, 1, 0.196);
  if (freeThreshold > occupiedThreshold)
    refuse('free_thresh', `no more than occupied_thresh, ${occupiedThreshold}`);
  const mode =
    MAP_MODES.find((name) => name === word(yaml.mode ?? 'trinary')) ??
    refuse('mode', 'trinary, scale or raw');
  return { image, resolution, origin: { x, y, yaw }, negate, occupiedThreshold, freeThreshold, mode };
}
