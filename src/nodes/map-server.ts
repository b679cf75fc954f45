import { InputError } from '../formats/input-error.ts';
import { readMap } from '../formats/map-file.ts';
import type { Grid } from '../maps/grid.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../ros/convert.ts';
import { OccupancyGrid } from '../ros/messages.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { declareParameters, fixed, text } from '../ros/parameters.ts';
import { statusOf } from './shared/channels.ts';
import { startReporting } from './shared/report.ts';

export const parameters = {
  yaml_filename: fixed(text('', 'The map to load.')),
};

/** Publishes a map: `given`, or else the file that its parameter names. */
export function start(node: RosNode, given?: Grid): void {
  const { values } = declareParameters(node, parameters);
  const publisher = node.publisher(OccupancyGrid, 'map', LATCHED);
  let problem = 'No map was given. Start with --map, or set yaml_filename.';

  const publish = (grid: Grid): void => {
    publisher.publish(toOccupancyGrid(toHeader(node.now(), MAP_FRAME), grid));
    problem = '';
  };
  const load = (path: string): void => {
    const { grid, warnings } = readMap(path);
    warnings.forEach(node.log.warn);
    node.log.info(`Loaded ${path}: ${grid.width} × ${grid.height} cells of ${grid.resolution} m.`);
    publish(grid);
  };

  try {
    if (given) publish(given);
    else if (values.yaml_filename) load(values.yaml_filename);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    node.log.error((problem = error.message));
  }
  startReporting(node, statusOf('map_server'), () => ({
    ready: !problem,
    state: problem ? 'no_map' : 'serving',
    message: problem,
  }));
}
