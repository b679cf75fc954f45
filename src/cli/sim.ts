import { setTimeout as sleep } from 'node:timers/promises';
import { writeAtomically } from '../formats/files.ts';
import { formatTum } from '../formats/tum.ts';
import { distance, formatPoint, type Pose } from '../math/pose.ts';
import type { GoalResult } from '../nodes/shared/goal-client.ts';
import { drawRun } from '../stack/run-picture.ts';
import { Simulation } from '../stack/simulation.ts';
import { loadSettings, type SettingsFlags } from './inputs.ts';
import { FAILED, OK, printResult, progressBar, round, say, showProgress, warn } from './output.ts';
import { loadScene, type SceneFlags } from './scene.ts';
import { writeMap } from '../formats/map-file.ts';

interface Flags extends SettingsFlags, SceneFlags {
  slam?: boolean;
  headless?: boolean;
  out?: string;
  json?: boolean;
}

/** Times faster than life, when someone is watching. */
const WATCHING_SPEED = 12;
/** Simulated seconds between updates of the progress line, and after which a goal is given up. */
const FRAME = 0.5;
const MAX_SECONDS = 7200;

export async function run(flags: Flags): Promise<number> {
  const settings = await loadSettings(flags);
  const { goals, obstacles, ...scene } = loadScene(flags, settings);
  const simulation = new Simulation({ ...scene, settings, seed: flags.seed, slam: flags.slam });
  simulation.graph.onLog = ({ node, level, text }) => level === 'error' && warn(`${node}: ${text}`);
  for (const shape of obstacles) simulation.world.add(shape);
  simulation.waitUntilReady();

  const trajectory = simulation.record();
  const results: (GoalResult & { goal: Pose })[] = [];
  say(
    `Driving from ${formatPoint(scene.start)}${obstacles.length > 0 ? `, past ${obstacles.length} obstacles that are not on the map` : ''}.`,
  );
  for (const [i, goal] of goals.entries()) {
    const title = `Goal ${i + 1} of ${goals.length} ${formatPoint(goal)}`;
    const result = await follow(simulation, goal, title, !flags.headless && process.stderr.isTTY);
    const miss = (100 * distance(simulation.robot.base.pose, goal)).toFixed(1);
    const ending = result.reached
      ? `reached in ${result.seconds.toFixed(1)} s, ${miss} cm off`
      : `${result.reason}. ${result.message}`;
    say(`${title}: ${ending}`);
    results.push({ ...result, goal });
  }

  if (flags.out) {
    const map = flags.slam && simulation.latestMap();
    if (map) writeMap(flags.out, map);
    writeAtomically(`${flags.out}.tum`, formatTum(trajectory));
    writeAtomically(`${flags.out}.png`, drawRun(simulation, trajectory, results));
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
    },
    `Reached ${reachedCount} of ${goals.length} goals, with ${contacts} contacts.${flags.out ? ` The picture is ${flags.out}.png.` : ''}`,
  );
  return reachedCount === goals.length && contacts === 0 ? OK : FAILED;
}

async function follow(
  simulation: Simulation,
  goal: Pose,
  title: string,
  paced: boolean,
): Promise<GoalResult> {
  const began = performance.now();
  const trip = simulation.send(goal, MAX_SECONDS);
  let longest = 0;
  while (!simulation.graph.run(FRAME, () => trip.result !== undefined)) {
    const { remaining = 0, seconds = 0, message = '' } = simulation.goals.status ?? {};
    longest = Math.max(longest, remaining);
    showProgress(`${title} ${progressBar(1 - remaining / longest)} ${remaining.toFixed(1)} m  ${message}`);
    if (paced) await sleep(Math.max(0, began + (1000 * seconds) / WATCHING_SPEED - performance.now()));
  }
  return trip.result as GoalResult;
}
