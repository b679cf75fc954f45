import { existsSync } from 'node:fs';
import { cellAtInMap, type Grid } from '../maps/grid.ts';
import { findRegions } from '../maps/regions.ts';
import { finish } from '../math/job.ts';
import { formatPoint, isSoundPose, transformPoint, type Pose } from '../math/pose.ts';
import { readYaml } from './files.ts';
import { InputError } from './input-error.ts';
import { decimal, lazySchema, validate, type Issue } from './schema.ts';
import { checkVersion } from './version.ts';

// docs/planning.md describes the format.
const VERSION = 1;
const MAX_PLACES = 1000;

const SECTIONS = lazySchema((z) => {
  const pose = z.tuple([decimal(z), decimal(z), decimal(z)]).transform(([x, y, yaw]) => ({ x, y, yaw }));
  const point = z.tuple([decimal(z), decimal(z)]).transform(([x, y]) => ({ x, y, yaw: 0 }));
  // As Nav2's RViz panel saves it. The quaternion begins with w.
  const waypoint = z
    .object({
      pose: z.tuple([decimal(z), decimal(z), decimal(z)]),
      orientation: z.tuple([decimal(z), decimal(z), decimal(z), decimal(z)]),
    })
    .transform(({ pose: [x, y], orientation: [qw, qx, qy, qz] }) => ({
      x,
      y,
      yaw: Math.atan2(2 * (qw * qz + qx * qy), qw * qw + qx * qx - qy * qy - qz * qz),
    }));
  return z.strictObject({
    poses: z.record(z.string(), pose.refine(isSoundPose)).nullish(),
    regions: z.record(z.string(), point.refine(isSoundPose)).nullish(),
    waypoints: z.record(z.string(), waypoint.refine(isSoundPose)).nullish(),
  });
});

const FORMS: Readonly<Record<string, string>> = {
  poses: '[X, Y, YAW]',
  regions: '[X, Y], any point in the region',
  waypoints: '"pose: [X, Y, Z]" and "orientation: [W, X, Y, Z]"',
};

function describeIssue(issue: Issue): string {
  const [section, name] = (issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : issue.path).map(
    String,
  );
  return name === undefined
    ? `"${section}" is not a list of names. Put them under "poses:" or "regions:".`
    : `write "${name}" as ${FORMS[section]}.`;
}

function placesPathOf(mapPath: string): string {
  return `${mapPath.replace(/\.ya?ml$/i, '')}.places.yaml`;
}

/** Names are the same in any case, and however their accents are composed. */
export function placeKey(name: string): string {
  return name.trim().normalize('NFC').toLowerCase();
}

/** The named poses beside a map, by `placeKey`; none without the file. A region stands for its most open spot. */
export function readPlaces(mapPath: string, map: Grid): Map<string, Pose> {
  const path = placesPathOf(mapPath);
  if (!existsSync(path)) return new Map();
  const { version, ...rest } = readYaml(path, 'file of places');
  checkVersion(path, version ?? VERSION, VERSION);
  const sections = validate(SECTIONS, rest, (issue) => `${path}: ${describeIssue(issue)}`);

  const regionMap = sections.regions ? finish(findRegions(map)) : undefined;
  const centreOfRegion = (name: string, point: Pose): Pose => {
    const region = regionMap?.regions[regionMap.labels[cellAtInMap(map, point)]];
    if (region) return { ...transformPoint(map.origin, region.centre), yaw: 0 };
    throw new InputError(
      `${path}: "${name}" at ${formatPoint(point)} is in no region. Give a point on open floor.`,
    );
  };
  const places = new Map<string, Pose>();
  // The names keep the order of the file.
  for (const section of Object.keys(rest) as (keyof typeof sections)[]) {
    for (const [name, pose] of Object.entries(sections[section] ?? {})) {
      if (places.has(placeKey(name)) || places.size === MAX_PLACES)
        throw new InputError(
          `${path}: "${name}" is named twice, or is one of more than ${MAX_PLACES}. Remove it.`,
        );
      places.set(placeKey(name), section === 'regions' ? centreOfRegion(name, pose) : pose);
    }
  }
  return places;
}

export function findPlace(places: ReadonlyMap<string, Pose>, name: string): Pose {
  const pose = places.get(placeKey(name));
  if (pose) return pose;
  const known =
    places.size > 0
      ? `Choose from ${[...places.keys()].join(', ')}`
      : 'Name places in MAP.places.yaml beside the map';
  throw new InputError(`"${name}" is neither a pose, X,Y,YAW, nor a named place. ${known}.`);
}

/** Whatever holds a comma is meant as a pose. */
export function isPlaceName(text: string): boolean {
  return !text.includes(',');
}
