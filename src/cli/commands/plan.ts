import { InputError } from '../../formats/input-error.ts';
import { COLOURS, Picture } from '../../formats/picture.ts';
import { readQueries } from '../../formats/queries.ts';
import { Costmap } from '../../maps/costmap.ts';
import { finish } from '../../math/job.ts';
import type { Pose } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import { costmapOptionsOf, withExtensions } from '../../nodes/planner.ts';
import { planPath } from '../../planning/plan-path.ts';
import { PLANNERS } from '../../planning/planners.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import { overridesFor } from '../../stack/settings.ts';
import { loadLocalSettings, loadMap, type SettingsFlags } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round } from '../support/output.ts';
import { applyCostLayers, keepOutLayer } from '../../maps/cost-layer.ts';
import { loadPlugins } from '../../stack/load-plugins.ts';
import type { GlobalPlanner } from '../../planning/planner.ts';
import { tileGraphOf } from '../../planning/tile-graph.ts';

interface Flags extends SettingsFlags {
  map: string;
  keepout?: string;
  from?: Pose;
  to?: Pose;
  queries?: string;
  seed: number;
  out?: string;
  json?: boolean;
}

export async function run(flags: Flags): Promise<number> {
  const settings = await loadLocalSettings(flags);
  const { from, to } = flags;
  const queries = flags.queries ? readQueries(flags.queries) : from && to ? [{ from, to }] : undefined;
  if (!queries) throw new InputError('Nothing to plan. Give both --from and --to, or --queries.');
  const { extensions } = await loadPlugins(flags);
  const { parameters } = withExtensions(extensions);
  const values = resolveParameters(parameters, overridesFor(settings, '/', 'planner'));
  const { keepout_mask: mask } = overridesFor(settings, '/', 'map_server');
  const planners: Record<string, GlobalPlanner> = { ...PLANNERS, ...extensions.planners };
  const planner = planners[values.planner];
  const layers = [
    ...(typeof mask === 'string' && mask ? [keepOutLayer(loadMap(mask))] : []),
    ...Object.values(extensions.costLayers),
  ];
  const { map: grid, layerCosts } = finish(applyCostLayers(loadMap(flags.map), layers));
  const [costmap, preparationMilliseconds] = timed(() => {
    const built = finish(Costmap.build(grid, { ...costmapOptionsOf(values), layerCosts }));
    finish(tileGraphOf(built));
    if (planner.prepare) finish(planner.prepare(built));
    return built;
  });
  const picture = flags.out ? new Picture(grid) : undefined;

  const plans = queries.map((query) => {
    const random = new Random(flags.seed, 'planner');
    const [plan, milliseconds] = timed(() =>
      finish(planPath(costmap, query.from, query.to, planner, random)),
    );
    if ('path' in plan) picture?.line(plan.path, COLOURS.trail, 2.5);
    picture?.marker(query.from, values.robot_radius, COLOURS.wall);
    picture?.marker(query.to, values.robot_radius, 'path' in plan ? COLOURS.good : COLOURS.bad);
    if (!('path' in plan)) return { path: [], length: null, milliseconds, ...plan };
    const path = plan.path.map(({ x, y, yaw }) => [x, y, yaw].map((value) => round(value, 4)));
    return { path, length: round(plan.length, 4), milliseconds };
  });

  if (picture) await picture.save(`${flags.out}.png`);
  const lines = plans.map((plan) =>
    plan.length === null
      ? `No path (${plan.reason}): ${plan.message}`
      : `A path of ${plan.length.toFixed(2)} m, found in ${plan.milliseconds.toFixed(1)} ms.`,
  );
  printResult(
    flags,
    { ...(flags.queries ? { plans } : plans[0]), preparationMilliseconds },
    lines.join('\n'),
  );
  return plans.every(({ length }) => length !== null) ? OK : FAILED;
}

function timed<T>(work: () => T): [T, number] {
  const began = performance.now();
  return [work(), round(performance.now() - began, 3)];
}
