import { isSoundPose, type Pose } from '../math/pose.ts';
import { decimal, describeValueAt, lazySchema, validate } from './schema.ts';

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

const toWord = (value: unknown): string => String(value).trim().toLowerCase();
/** Some map savers write this as the yaw. */
const isNan = (value: unknown): boolean => /^[-+]?\.?nan$/.test(toWord(value));

const FILE = lazySchema((z) => {
  const yaw = z.preprocess((value) => (isNan(value) ? 0 : value), decimal(z));
  const origin = z.tuple([decimal(z), decimal(z), yaw]).transform(([x, y, yaw]) => ({ x, y, yaw }));
  const yesOrNo = z.union([
    z.stringbool({ truthy: ['true', 'yes', 'on'], falsy: ['false', 'no', 'off', '0'] }),
    z
      .string()
      .regex(/^-?[1-9]\d*$/)
      .transform(() => true),
  ]);
  return z
    .object({
      image: z.string().min(1),
      resolution: decimal(z, 0.001, 10),
      origin: origin.refine(isSoundPose),
      negate: z.preprocess(toWord, yesOrNo),
      occupied_thresh: decimal(z, 0, 1),
      free_thresh: decimal(z, 0, 1),
      mode: z.preprocess((value) => toWord(value ?? 'trinary'), z.enum(MAP_MODES)).default('trinary'),
    })
    .refine((file) => file.free_thresh <= file.occupied_thresh, { path: ['free_thresh'] });
});

const WANTED: Readonly<Record<PropertyKey, string>> = {
  image: "the image's file name",
  resolution: 'a number from 0.001 to 10, such as 0.05',
  origin: '[x, y, yaw], such as [-10.0, -10.0, 0.0]',
  negate: '0 or 1',
  occupied_thresh: 'a number from 0 to 1, such as 0.65',
  free_thresh: 'a number from 0 to 1 and no more than occupied_thresh, such as 0.196',
  mode: 'trinary, scale or raw',
};

/** Checks the keys of a map's YAML file. */
export function readMetadata(yaml: Record<string, unknown>, path: string, warnings: string[]): MapMetadata {
  const { occupied_thresh, free_thresh, ...rest } = validate(
    FILE,
    yaml,
    ({ path: [key] }) =>
      `In the map file ${path}, "${String(key)}" ${describeValueAt(yaml, [key])}. It must be ${WANTED[key]}.`,
  );
  if (Array.isArray(yaml.origin) && isNan(yaml.origin[2]))
    warnings.push(`${path}: the origin's yaw is not a number, so 0 is used. Write 0 there.`);
  return { ...rest, occupiedThreshold: occupied_thresh, freeThreshold: free_thresh };
}
