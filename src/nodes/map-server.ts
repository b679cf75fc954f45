import { basename } from 'node:path';
import { InputError } from '../formats/input-error.ts';
import { MapImageError, readMap } from '../formats/map-file.ts';
import type { Grid } from '../maps/grid.ts';
import { fromOccupancyGrid, MAP_FRAME, toHeader, toOccupancyGrid } from '../messages/convert.ts';
import { DiagnosticStatus, GetMap, OccupancyGrid } from '../messages/standard.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { declareParameters, fixed, text } from '../ros/parameters.ts';
import { MAP_SERVER_STATUS, TOPICS } from '../messages/channels.ts';
import { startReporting } from '../ros/status.ts';
import { LoadMap } from '../messages/nav2.ts';
import { serveState } from '../nav2/lifecycle.ts';
import { pathOfUrl, serveMapSaver } from '../nav2/map-saver.ts';
import { offer } from '../ros/optional-service.ts';
import { readPlaces } from '../formats/places-file.ts';
import { MASK_TOPIC_PARAMETERS } from './parameters/masks.ts';

export const parameters = {
  yaml_filename: fixed(
    text(
      '',
      "The path of the map's YAML file. The flag --map sets it, so you need it only when you start this " +
        'node by itself.',
    ),
  ),
  keepout_mask: fixed(
    text(
      '',
      "The path of a Nav2 keep-out mask's YAML file. Set it to keep the robot away from stairs and other " +
        'places where it must not navigate.',
    ),
  ),
  speed_mask: fixed(
    text('', "The path of a Nav2 speed mask's YAML file. Set it to slow the robot down in parts of the map."),
  ),
  ...MASK_TOPIC_PARAMETERS,
};

const [LOADED, NO_SUCH_MAP, BAD_IMAGE, BAD_METADATA] = [0, 1, 2, 3];

/** Publishes a map: `given`, or else the file that its parameter names. */
export function start(node: RosNode, given?: Grid): void {
  const { values } = declareParameters(node, parameters);
  const publisher = node.publisher(OccupancyGrid, 'map', LATCHED);
  const placePublisher = node.publisher(DiagnosticStatus, TOPICS.places, LATCHED);
  const maskProblem =
    publishMask(node, values.keepout_mask_topic, values.keepout_mask) ||
    publishMask(node, values.speed_mask_topic, values.speed_mask);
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
      const places = [...readPlaces(path, grid)].map(([key, { x, y, yaw }]) => ({
        key,
        value: `${x},${y},${yaw}`,
      }));
      placePublisher.publish({ level: 0, name: node.name, message: '', hardware_id: '', values: places });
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
  serveMapSaver(node, () => map && fromOccupancyGrid(map));
  serveState(node, 'map_server', () => (map ? 'active' : 'unconfigured'));
  startReporting(node, MAP_SERVER_STATUS, () => ({
    name,
    ready: !(problem || maskProblem),
    state: problem || maskProblem ? 'no_map' : 'serving',
    message: problem || maskProblem,
  }));
}

/** Gives what is wrong, if anything. The robot must not drive without a mask that it was meant to have. */
function publishMask(node: RosNode, topic: string, path: string): string {
  try {
    const mask = path && toOccupancyGrid(toHeader(node.now(), MAP_FRAME), readMap(path).grid);
    if (mask) node.publisher(OccupancyGrid, topic, LATCHED).publish(mask);
    return '';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}
