import { writeAtomically } from '../../formats/files.ts';
import { writeGraph } from '../../formats/graph-file.ts';
import { writeMap } from '../../formats/map-file.ts';
import { formatTum } from '../../formats/tum.ts';
import { finish } from '../../math/job.ts';
import { distance, formatPoint, type Pose } from '../../math/pose.ts';
import { wasInterrupted, type GoalResult } from '../../robot/goal-client.ts';
import { loadPlugins } from '../../stack/load-plugins.ts';
import { drawRun } from '../../stack/run-picture.ts';
import { Simulation } from '../../stack/simulation.ts';
import { loadLocalSettings, SHIPPED_MAPS, type SettingsFlags } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, progressBar, round, say, showProgress, warn } from '../support/output.ts';
import { loadScene, withoutInitialPose, type Scene, type SceneFlags } from '../../stack/scene.ts';
import type { Stage, WatchFlags } from '../support/watch.ts';
import { castFleet, tourFleet } from './sim-fleet.ts';

interface Flags extends SettingsFlags, SceneFlags, WatchFlags {
  slam?: boolean;
  explore?: boolean;
  barn?: string;
  robots?: number;
  headless?: boolean;
  out?: string;
  json?: boolean;
}

/** Simulated seconds between updates of the progress line, and after which a goal is given up. */
const FRAME = 0.5;
const MAX_SECONDS = 7200;
const MAX_EXPLORING = 12 * 3600;

export async function run(flags: Flags): Promise<number> {
  if (flags.barn) return (await import('./sim-barn.ts')).runBarn(flags.barn, flags);
  const loaded = await loadLocalSettings(flags);
  const settings = withoutInitialPose(loaded);
  const { extensions } = await loadPlugins(flags);
  const build = (scene: Scene, slam = false): Simulation => {
    const simulation = new Simulation({ ...scene, settings, extensions, seed: flags.seed, slam });
    simulation.graph.onLog = ({ node, level, text }) => level === 'error' && warn(`${node}: ${text}`);
    for (const shape of scene.obstacles) simulation.world.add(shape);
    simulation.waitUntilReady();
    return simulation;
  };
  const scene = loadScene(flags.explore ? { ...flags, goal: [] } : flags, loaded);
  if (flags.robots) {
    const fleet = castFleet(
      { ...scene, extensions },
      settings,
      flags.robots,
      flags.seed,
      flags.goal !== undefined,
    );
    if (flags.headless || flags.json) return tourFleet(headless(fleet.robots[0]), fleet, flags);
    const { watch } = await import('../support/watch.ts');
    return watch(new Map([[scene.name, () => fleet.robots[0]]]), flags, !flags.goal, (stage) =>
      tourFleet(stage, fleet, flags),
    );
  }
  if (flags.headless || flags.json) return tour(headless(build(scene, flags.slam)), scene, flags);

  const title = (name: string, slam = false): string => (slam ? `SLAM in ${name}` : name);
  const scenes = new Map([[title(scene.name, flags.slam), () => build(scene, flags.slam)]]);
  for (const slam of [false, true]) {
    for (const map of SHIPPED_MAPS.filter((name) => !scenes.has(title(name, slam)))) {
      scenes.set(title(map, slam), () =>
        build(loadScene({ map, seed: flags.seed, goal: [] }, settings), slam),
      );
    }
  }
  const { watch } = await import('../support/watch.ts');
  return watch(scenes, flags, flags.goal === undefined, (stage) => tour(stage, scene, flags));
}

function headless(simulation: Simulation): Stage {
  return {
    simulation,
    pass: (isDone) => Promise.resolve(void simulation.graph.run(FRAME, isDone)),
    isOver: () => false,
  };
}

/** Drives to the scene's goals, and reports. It ends early when someone takes over from the console. */
async function tour(stage: Stage, { start, goals, obstacles }: Scene, flags: Flags): Promise<number> {
  const { simulation } = stage;
  const trajectory = simulation.record();
  const results: (GoalResult & { goal: Pose })[] = [];
  say(
    `Driving from ${formatPoint(start)}${obstacles.length > 0 ? `, past ${obstacles.length} obstacles that are not on the map` : ''}.`,
  );
  const explored = flags.explore ? await explore(stage) : undefined;
  for (const [i, goal] of goals.entries()) {
    const title = `Goal ${i + 1} of ${goals.length} ${formatPoint(goal)}`;
    const result = await follow(stage, goal, title);
    if (!result || wasInterrupted(result)) break;
    const miss = (100 * distance(simulation.robot.base.pose, goal)).toFixed(1);
    say(
      `${title}: ${result.reached ? `reached in ${result.seconds.toFixed(1)} s, ${miss} cm off` : `${result.reason}. ${result.message}`}`,
    );
    results.push({ ...result, goal });
  }
  simulation.stopRecording();

  if (flags.out) {
    const map = flags.slam && simulation.latestMap();
    if (map) writeMap(flags.out, map);
    const saved = simulation.slam?.poseGraph;
    if (saved) writeGraph(`${flags.out}.graph`, saved, finish(saved.graph.covariances()));
    writeAtomically(`${flags.out}.tum`, formatTum(trajectory));
    const names = flags.goal?.map((goal) => (typeof goal === 'string' ? goal : undefined));
    const named = results.map((result, i) => ({ ...result, name: names?.[i] }));
    await drawRun(simulation, trajectory, named).save(`${flags.out}.png`);
  }
  const { contacts } = simulation.robot.base;
  const reachedCount = results.filter(({ reached }) => reached).length;
  printResult(
    flags,
    {
      goals: results.map(({ reached, reason, seconds, message }) => ({
        reached,
        reason,
        seconds: round(seconds, 3),
        message,
      })),
      contacts,
      ...(explored && { explored }),
    },
    `${explored ? `${explored.finished ? 'Explored' : 'Did not finish exploring'} in ${explored.seconds} s` : `Reached ${reachedCount} of ${goals.length} goals`}, with ${contacts} contacts.${flags.out ? ` The picture is ${flags.out}.png.` : ''}`,
  );
  return reachedCount === goals.length && contacts === 0 && explored?.finished !== false ? OK : FAILED;
}

async function follow(stage: Stage, goal: Pose, title: string): Promise<GoalResult | undefined> {
  const trip = stage.simulation.send(goal, MAX_SECONDS);
  for (let longest = 0; !trip.result && !stage.isOver();) {
    await stage.pass(() => trip.result !== undefined);
    const { remaining = 0, message = '' } = stage.simulation.goals.status ?? {};
    longest = Math.max(longest, remaining);
    showProgress(`${title} ${progressBar(1 - remaining / longest)} ${remaining.toFixed(1)} m  ${message}`);
  }
  return trip.result;
}

async function explore(stage: Stage): Promise<{ finished: boolean; seconds: number; message: string }> {
  const { graph } = stage.simulation;
  const began = graph.time;
  const explorer = stage.simulation.explore();
  const hasEnded = (): boolean =>
    ['done', 'stopped'].includes(explorer.last?.state ?? '') || graph.time - began > MAX_EXPLORING;
  while (!hasEnded() && !stage.isOver()) {
    await stage.pass(hasEnded);
    showProgress(`${((graph.time - began) / 60).toFixed(0)} min  ${explorer.last?.message ?? ''}`);
  }
  return {
    finished: explorer.last?.state === 'done',
    seconds: round(graph.time - began, 1),
    message: explorer.last?.message ?? '',
  };
}
