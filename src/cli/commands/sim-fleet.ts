import { writeAtomically } from '../../formats/files.ts';
import { InputError } from '../../formats/input-error.ts';
import type { ParameterSection } from '../../formats/parameter-file.ts';
import { COLOURS, PALETTE, Picture } from '../../formats/picture.ts';
import { formatTum } from '../../formats/tum.ts';
import { formatPoint, type Pose } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import { wasInterrupted, type GoalResult } from '../../robot/goal-client.ts';
import { Places, spreadOut } from '../../sim/places.ts';
import { simulateFleet } from '../../stack/fleet.ts';
import type { Simulation, SimulationOptions } from '../../stack/simulation.ts';
import { outlineOfBody } from '../../stack/run-picture.ts';
import { FAILED, OK, printResult, round, say } from '../support/output.ts';
import { simulatedRadius, type Scene } from '../../stack/scene.ts';
import type { Stage } from '../support/watch.ts';

const ROUNDS = 2;
const MAX_SECONDS = 3600;

/** The robots of a fleet, and a goal for each in each round. Goals that were given are dealt out in turn. */
export function castFleet(
  scene: Scene & Pick<SimulationOptions, 'extensions'>,
  settings: readonly ParameterSection[],
  count: number,
  seed: number,
  hasGoals: boolean,
): { robots: Simulation[]; rounds: Pose[][] } {
  const [places, random] = [new Places(scene.world, simulatedRadius(settings)), new Random(seed, 'fleet')];
  const spread = (first: Pose | undefined, taken?: Pose[]): Pose[] => {
    const poses = first ? spreadOut(places, first, count, random, taken) : [];
    if (poses.length < count)
      throw new InputError(
        `There is no room for ${count} robots a metre apart. Give fewer, or a larger map.`,
      );
    return poses;
  };
  const robots = simulateFleet(
    { ...scene, settings, seed },
    spread(scene.start, hasGoals ? scene.goals : []).map((start) => ({ start })),
  );
  for (const robot of robots) robot.waitUntilReady();
  const rounds = hasGoals
    ? Array.from({ length: Math.ceil(scene.goals.length / count) }, (_, i) =>
        scene.goals.slice(i * count, (i + 1) * count),
      )
    : Array.from({ length: ROUNDS }, () => spread(places.random(random, scene.start)));
  return { robots, rounds };
}

export async function tourFleet(
  stage: Stage,
  { robots, rounds }: ReturnType<typeof castFleet>,
  flags: { out?: string; json?: boolean },
): Promise<number> {
  const trajectories = robots.map((robot) => robot.record());
  const goals: (GoalResult & { robot: string; goal: Pose })[] = [];
  for (const ends of rounds) {
    const trips = ends.map((goal, i) => robots[i].send(goal, MAX_SECONDS));
    const isDone = (): boolean => trips.every(({ result }) => result);
    while (!isDone() && !stage.isOver()) await stage.pass(isDone);
    trips.forEach(({ result }, i) => {
      if (result) goals.push({ ...result, robot: `robot${i + 1}`, goal: ends[i] });
      if (result)
        say(
          `robot${i + 1} to ${formatPoint(ends[i])}: ${result.reached ? `reached in ${result.seconds.toFixed(1)} s` : result.message}`,
        );
    });
    if (trips.some(({ result }) => !result || wasInterrupted(result))) break;
  }
  for (const robot of robots) robot.stopRecording();
  if (flags.out) {
    const picture = new Picture(robots[0].world.grid);
    trajectories.forEach((trajectory, i) => {
      picture.line(trajectory, PALETTE[i % PALETTE.length], 2.5);
      writeAtomically(`${flags.out}${i + 1}.tum`, formatTum(trajectory));
    });
    const body = outlineOfBody(robots[0].robot.base.model);
    for (const { goal, reached, robot } of goals)
      picture.marker(goal, body, reached ? COLOURS.good : COLOURS.bad, robot);
    await picture.save(`${flags.out}.png`);
  }
  const contacts = robots.reduce((sum, { robot }) => sum + robot.base.contacts, 0);
  const [reachedCount, total] = [goals.filter(({ reached }) => reached).length, rounds.flat().length];
  printResult(
    flags,
    {
      goals: goals.map(({ robot, reached, reason, seconds, message }) => ({
        robot,
        reached,
        reason,
        seconds: round(seconds, 3),
        message,
      })),
      contacts,
    },
    `${robots.length} robots reached ${reachedCount} of ${total} goals, with ${contacts} contacts.`,
  );
  return reachedCount === total && contacts === 0 ? OK : FAILED;
}
