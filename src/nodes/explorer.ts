import { COVER_METHODS } from '../exploration/cover-methods.ts';
import { InputError } from '../formats/input-error.ts';
import { writeMap } from '../formats/map-file.ts';
import type { Grid } from '../maps/grid.ts';
import { Random } from '../math/random.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../messages/convert.ts';
import { OccupancyGrid, SetBool, Trigger } from '../messages/standard.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { choice, declareParameters, fixed, flag, real, text } from '../ros/parameters.ts';
import { FrontierSearch } from './explorer/explore.ts';
import { Revisits } from './explorer/revisit.ts';
import { Interrupted, ExplorationContext, type Errand } from './explorer/exploration-context.ts';
import { EXPLORER_STATUS, SLAM_STATUS } from '../messages/channels.ts';
import { Frames } from './inputs/frames.ts';
import { LineMarkers, pieces } from './visualization/line-markers.ts';
import { Odometer } from './inputs/odometer.ts';
import { startReporting, StatusListener } from '../ros/status.ts';
import { BODY_PARAMETERS, bodyRadiusOf, SEED_PARAMETERS } from './parameters/robot.ts';

export const parameters = {
  ...BODY_PARAMETERS,
  ...SEED_PARAMETERS,
  autostart: fixed(flag(false, 'Explore at once, without waiting for a call to explorer/explore.')),
  recheck: flag(true, 'When no frontier is left, look again for doors that were shut.'),
  cover: flag(true, 'Then revisit what was mapped badly.'),
  cover_method: choice(COVER_METHODS, 'How that route is planned.'),
  cover_range: real(3, 0.5, 30, 'How far a viewpoint is taken to see, in m.'),
  uncertainty_limit: real(
    0,
    0,
    1e6,
    'The D-optimality that the route must stay under; 0 derives it from the graph.',
  ),
  map_prefix: text('', 'At the end the map is saved as PREFIX.yaml. "up" sets it.'),
};

const TICK = 0.2;

/** Maps a building with nobody driving: frontiers first, then what is uncertain, then home. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const odometer = new Odometer(node);
  const scout = new ExplorationContext(node, new Frames(node, odometer));
  const slam = new StatusListener(node, SLAM_STATUS);
  const [canceller, saver] = ['navigator/cancel', 'slam/save_graph'].map((name) =>
    node.client(Trigger, name),
  );
  const markers = new LineMarkers(node, 'explorer/markers', LATCHED, 0.03);
  const terrains = node.publisher(OccupancyGrid, 'explorer/terrain', LATCHED);
  let [state, running]: [string, Errand<string> | undefined] = ['idle', undefined];
  let [search, revisits]: [FrontierSearch?, Revisits?] = [];
  let shown: { frontiers?: unknown; route?: unknown; terrain?: Grid } = {};

  function* mission(): Errand<string> {
    const radius = bodyRadiusOf(values);
    scout.activity = 'Waiting to explore.';
    const home = (yield* scout.situation()).pose;
    search = new FrontierSearch(scout, radius);
    yield* search.explore();
    if (values.recheck) yield* search.recheck();
    state = 'covering';
    const options = {
      radius,
      range: values.cover_range,
      limit: values.uncertainty_limit,
      method: values.cover_method,
    };
    revisits = new Revisits(scout, slam, options, new Random(values.seed, 'cover'));
    if (values.cover) yield* revisits.run();
    yield* search.explore();
    [state, scout.activity] = ['returning', 'Returning to where it began.'];
    const isHome = yield* scout.park(home);
    return `Explored all that can be reached${isHome ? '' : ', but could not get back'}. ${yield* save()}`.trim();
  }

  function* save(): Errand<string> {
    let saved = !saver.isReady();
    if (!saved) saver.call({}, () => (saved = true));
    for (let waited = 0; waited < 1 || (!saved && waited < 30); waited++) yield* scout.wait(1);
    try {
      return values.map_prefix && scout.map
        ? `Saved ${writeMap(values.map_prefix, scout.map).join(' and ')}.`
        : '';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return `The map was not saved. ${error.message}`;
    }
  }

  const end = (ending: string, message: string): void => {
    running?.return('');
    [running, search, state, scout.activity] = [undefined, undefined, ending, message];
    scout.goals.forget();
    node.log.info(message);
  };
  const begin = (): void => {
    if (!running) [running, state] = [mission(), 'exploring'];
  };
  node.serve(SetBool, 'explorer/explore', ({ data }, respond) => {
    if (data) begin();
    else if (running) {
      end('stopped', 'Exploring was stopped.');
      if (canceller.isReady()) canceller.call({}, () => undefined);
    }
    respond({ success: true, message: '' });
  });
  node.every(TICK, () => {
    try {
      const step = running?.next();
      if (step?.done) end('done', step.value);
    } catch (error) {
      end(
        'stopped',
        `Exploring was stopped. ${error instanceof Interrupted ? error.message : 'The explorer failed.'}`,
      );
      if (!(error instanceof Interrupted)) throw error;
    }
    const now = { frontiers: search?.frontiers, route: revisits?.route, terrain: revisits?.terrain };
    const header = toHeader(odometer.now(), MAP_FRAME);
    if (now.terrain && now.terrain !== shown.terrain) terrains.publish(toOccupancyGrid(header, now.terrain));
    if (now.frontiers !== shown.frontiers || now.route !== shown.route) {
      const ticks = (now.frontiers ?? []).flatMap(({ points }) =>
        points.flatMap(({ x, y }) => [
          { x, y },
          { x: x + 0.03, y },
        ]),
      );
      markers.publish(header, { frontiers: [0x00a6b8, ticks], route: [0x8e44ad, pieces(now.route ?? [])] });
    }
    shown = now;
  });
  startReporting(node, EXPLORER_STATUS, () => ({ state, message: scout.activity }));
  if (values.autostart) begin();
}
