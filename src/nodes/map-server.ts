import { basename } from 'node:path';
import { InputError } from '../formats/input-error.ts';
import { MapImageError, readMap } from '../formats/map-file.ts';
import type { Grid } from '../maps/grid.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../messages/convert.ts';
import { GetMap, OccupancyGrid } from '../messages/standard.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { declareParameters, fixed, text } from '../ros/parameters.ts';
import { MAP_SERVER_STATUS } from './shared/channels.ts';
import { startReporting } from './shared/report.ts';
import { LoadMap } from '../messages/nav2.ts';
import { serveState } from './shared/lifecycle.ts';
import { pathOfUrl, serveMapSaver } from './shared/map-saver.ts';
import { offer } from './shared/optional.ts';

export const parameters = {
  yaml_filename: fixed(text('', 'The map to load.')),
};

const [LOADED, NO_SUCH_MAP, BAD_IMAGE, BAD_METADATA] = [0, 1, 2, 3];

/** Publishes a map: `given`, or else the file that its parameter names. */
export function start(node: RosNode, given?: Grid): void {
  const { values } = declareParameters(node, parameters);
  const publisher = node.publisher(OccupancyGrid, 'map', LATCHED);
  let problem = 'No map was given. Start with --map, or set yaml_filename.';
  let name = '';
  let map: OccupancyGrid | undefined;

  const publish = (grid: Grid): void => {
    publisher.publish((map = toOccupancyGrid(toHeader(node.now(), MAP_FRAME), grid)));
    problem = '';
  };
  /** Gives LoadMap's result code. A map that fails to load leaves the old one in place. */
  const load = (path: string): number => {
    try {
      const { grid, warnings } = readMap(path);
      warnings.forEach(node.log.warn);
      node.log.info(`Loaded ${path}: ${grid.width} × ${grid.height} cells of ${grid.resolution} m.`);
      publish(grid);
      name = basename(path, '.yaml');
      return LOADED;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      node.log.error(error.message);
      if (!map) problem = error.message;
      return error instanceof MapImageError ? BAD_IMAGE : BAD_METADATA;
    }
  };

  if (given) publish(given);
  else if (values.yaml_filename) load(values.yaml_filename);
  offer(node, GetMap, 'map_server/map', () => ({ map }));
  offer(node, LoadMap, 'map_server/load_map', ({ map_url }) => {
    const result = map_url ? load(pathOfUrl(map_url)) : NO_SUCH_MAP;
    return { result, map: result === LOADED ? map : undefined };
  });
  serveMapSaver(node);
  serveState(node, 'map_server', () => (map ? 'active' : 'unconfigured'));
  startReporting(node, MAP_SERVER_STATUS, () => ({
    name,
    ready: !problem,
    state: problem ? 'no_map' : 'serving',
    message: problem,
  }));
}
