import { existsSync } from 'node:fs';
import { cellAtInMap, type Grid } from '../maps/grid.ts';
import { findRegions } from '../maps/regions.ts';
import { finish } from '../math/job.ts';
import { formatPoint, isSoundPose, transformPoint, type Pose } from '../math/pose.ts';
import { isMapping, readYaml } from './files.ts';
import { InputError } from './input-error.ts';
import { parseNumber } from './numbers.ts';

// docs/planning.md describes the format.
const VERSION = 1;
const MAX_PLACES = 1000;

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
  const { version = VERSION, ...sections } = readYaml(path, 'file of places');
  if (parseNumber(version ?? VERSION) !== VERSION)
    throw new InputError(
      `${path} has version ${String(version)}, and this Trundle reads only ${VERSION}. Upgrade Trundle.`,
    );
  const places = new Map<string, Pose>();
  const regionMap = sections.regions ? finish(findRegions(map)) : undefined;
  for (const [section, entries] of Object.entries(sections)) {
    const count = section === 'poses' ? 3 : section === 'regions' ? 2 : 0;
    if (count === 0 || !(isMapping(entries) || entries === null))
      throw new InputError(
        `${path}: "${section}" is not a list of names. Put them under "poses:" or "regions:".`,
      );
    for (const [name, value] of Object.entries(entries ?? {})) {
      const [x, y, yaw = 0] =
        Array.isArray(value) && value.length === count ? value.map(parseNumber) : [NaN, NaN];
      if (!isSoundPose({ x, y, yaw }))
        throw new InputError(
          `${path}: write "${name}" as ${count === 3 ? '[X, Y, YAW]' : '[X, Y], any point in the region'}.`,
        );
      if (places.has(placeKey(name)) || places.size === MAX_PLACES)
        throw new InputError(
          `${path}: "${name}" is named twice, or is one of more than ${MAX_PLACES}. Remove it.`,
        );
      const region = regionMap?.regions[regionMap.labels[cellAtInMap(map, { x, y })]];
      if (count === 2 && !region)
        throw new InputError(
          `${path}: "${name}" at ${formatPoint({ x, y })} is in no region. Give a point on open floor.`,
        );
      places.set(placeKey(name), {
        ...(count === 2 && region ? transformPoint(map.origin, region.centre) : { x, y }),
        yaw,
      });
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
