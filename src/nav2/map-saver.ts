import { InputError } from '../formats/input-error.ts';
import { writeMap, writeUpdatedMap, type MapWriteOptions } from '../formats/map-file.ts';
import { MAP_MODES } from '../formats/map-metadata.ts';
import { hasSameLayout, type Grid } from '../maps/grid.ts';
import { TOPICS } from '../messages/channels.ts';
import { fromOccupancyGrid } from '../messages/convert.ts';
import { OccupancyGrid } from '../messages/standard.ts';
import { SaveMap, type SaveMapRequest } from '../messages/nav2.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { expandHome } from '../formats/substitutions.ts';

/** Seconds to wait for the map. */
const TIMEOUT = 3;

export function pathOfUrl(url: string): string {
  return expandHome(url.replace(/^file:\/\//, ''));
}

/** Serves `map_saver/save_map`. With no topic named, it saves the `loaded` map with the changes that have been learned. */
export function serveMapSaver(node: RosNode, loaded?: () => Grid | undefined): void {
  if (!node.hasType(SaveMap)) return;
  let updated: Grid | undefined;
  if (loaded)
    node.subscribe(
      OccupancyGrid,
      TOPICS.updatedMap,
      LATCHED,
      (message) => (updated = fromOccupancyGrid(message)),
    );
  node.serve(SaveMap, 'map_saver/save_map', (request, respond) => {
    const topic = request.map_topic || 'map';
    const cancels: (() => void)[] = [];
    const conclude = (save: () => string[]): void => {
      for (const cancel of cancels) cancel();
      try {
        node.log.info(`Saved ${save().join(' and ')}.`);
        respond({ result: true });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        node.log.error(`The map was not saved. ${error.message}`);
        respond({ result: false });
      }
    };
    const prefix = pathOfUrl(request.map_url).replace(/\.yaml$/, '') || `map_${Math.floor(node.now())}`;
    const original =
      ['', TOPICS.updatedMap].includes(request.map_topic.split('/').at(-1) ?? '') && loaded?.();
    if (original) {
      const now = updated && hasSameLayout(original, updated) ? updated : original;
      return conclude(() => writeUpdatedMap(prefix, original, now, optionsOf(request)));
    }
    const save = (message?: OccupancyGrid): string[] => {
      const grid = message && fromOccupancyGrid(message);
      if (!grid) throw new InputError(`No usable map came on ${topic}. Check map_topic.`);
      return writeMap(prefix, grid, optionsOf(request));
    };
    cancels.push(node.subscribe(OccupancyGrid, topic, LATCHED, (message) => conclude(() => save(message))));
    cancels.push(node.everyWall(TIMEOUT, () => conclude(save)));
  });
}

/** Empty and zero fields select the defaults. */
function optionsOf({
  map_mode,
  image_format,
  free_thresh,
  occupied_thresh,
}: SaveMapRequest): MapWriteOptions {
  const mode = MAP_MODES.find((name) => name === (map_mode.toLowerCase() || 'trinary'));
  const format = (['pgm', 'png'] as const).find((name) => name === (image_format.toLowerCase() || 'pgm'));
  const [freeThreshold, occupiedThreshold] = [free_thresh || 0.25, occupied_thresh || 0.65];
  if (!mode) throw new InputError(`map_mode is "${map_mode}", but must be ${MAP_MODES.join(', ')}.`);
  if (!format) throw new InputError(`image_format is "${image_format}", but must be pgm or png.`);
  if (!(freeThreshold >= 0 && freeThreshold < occupiedThreshold && occupiedThreshold <= 1)) {
    throw new InputError('The thresholds must lie between 0 and 1, with free_thresh the lower.');
  }
  return { mode, format, freeThreshold, occupiedThreshold };
}
