import { zieglerNichols } from '../../control/controllers/tuning.ts';
import { writeParameterFile, yamlName } from '../../formats/parameter-file.ts';
import { IDENTITY, norm } from '../../math/pose.ts';
import { tune, type Tuning } from '../../nodes/tuner.ts';
import { drawMap } from '../../sim/draw.ts';
import { Simulation } from '../../stack/simulation.ts';
import { interruption, withNode } from '../support/connect.ts';
import { loadLocalSettings, loadSettings, type SettingsFlags } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round, say } from '../support/output.ts';
import type { ParameterSection } from '../../formats/parameter-file.ts';
import { ODOMETRY_PARAMETERS } from '../../nodes/parameters/robot.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import { overridesFor } from '../../stack/settings.ts';

interface Flags extends SettingsFlags {
  onRobot?: boolean;
  namespace: string;
  out: string;
  seed: number;
  json?: boolean;
}

export async function run(flags: Flags): Promise<number> {
  const tuning = await (flags.onRobot ? onRobot(flags) : inSimulator(flags));
  if ('problem' in tuning) {
    printResult(flags, { error: tuning.problem }, tuning.problem);
    return FAILED;
  }
  const loops = Object.entries(tuning).map(([name, ultimate]) => {
    const { kp, ki, kd } = zieglerNichols(ultimate);
    return [
      name,
      {
        ultimateGain: round(ultimate.gain, 2),
        ultimatePeriod: round(ultimate.period, 3),
        kp: round(kp, 2),
        ki: round(ki, 2),
        kd,
      },
    ] as const;
  });
  const file = yamlName(flags.out);
  const values = loops.flatMap(([name, gains]) =>
    (['kp', 'ki', 'kd'] as const).map((term) => [`${name}.${term}`, gains[term]] as const),
  );
  writeParameterFile(
    file,
    'The tracker\'s gains, from "trundle tune".',
    'tracker',
    Object.fromEntries(values),
  );
  const lines = loops.map(
    ([name, { ultimateGain, ultimatePeriod, kp, ki }]) =>
      `${name}: Ku ${ultimateGain} /s and Tu ${ultimatePeriod} s give kp ${kp} and ki ${ki}.`,
  );
  printResult(
    flags,
    { ...Object.fromEntries(loops), file },
    [...lines, `Wrote ${file}. Give it to the stack with --params, or params_file:=.`].join('\n'),
  );
  return OK;
}

function odomTopicOf(settings: readonly ParameterSection[], namespace: string): string {
  return resolveParameters(ODOMETRY_PARAMETERS, overridesFor(settings, namespace, 'tracker')).odom_topic;
}

async function onRobot(flags: Flags): Promise<Tuning> {
  const { namespace } = flags;
  const odomTopic = odomTopicOf(await loadSettings({ ...flags, allowMissingZones: true }), namespace);
  say(
    'The robot will rock back and forth, and then from side to side, for up to two minutes. Ctrl-C stops it.',
  );
  return withNode('tune', namespace, (node) =>
    Promise.race([
      new Promise<Tuning>((resolve) => tune(node, resolve, odomTopic)),
      interruption().then(() => ({ problem: 'Interrupted.' })),
    ]),
  );
}

async function inSimulator(flags: Flags): Promise<Tuning> {
  const map = drawMap({ x: -4, y: -4 }, { x: 4, y: 4 }, 0.1, ({ x, y }) => norm(x, y) > 3.5);
  const settings = await loadLocalSettings({ ...flags, allowMissingZones: true });
  const simulation = new Simulation({
    map,
    start: IDENTITY,
    seed: flags.seed,
    settings,
    nodes: ['guard'],
  });
  const heard: Tuning[] = [];
  tune(simulation.user, (tuning) => heard.push(tuning), odomTopicOf(settings, '/'));
  while (heard.length === 0) simulation.graph.run(1);
  return heard[0];
}
