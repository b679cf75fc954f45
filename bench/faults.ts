// Random rooms, goals and faults. Each run is held to the four rules of motion, by the truth, at every step.
// npx tsx bench/faults.ts [--runs 1000] [--first 1] [--fault TEXT] [--log] [--pictures FOLDER]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { LogLine } from '../src/ros/in-process/graph.ts';
import { loadPictureWriter } from '../src/formats/picture.ts';
import { drawRun } from '../src/stack/run-picture.ts';
import { TRIAL_FAULTS } from '../test/support/trials/faults.ts';
import { Trial } from '../test/support/trials/trial.ts';
import { mean } from './support.ts';

const { values: flags } = parseArgs({
  options: {
    runs: { type: 'string', default: '1000' },
    first: { type: 'string', default: '1' },
    fault: { type: 'string' },
    log: { type: 'boolean' },
    pictures: { type: 'string' },
  },
});
const writePicture = flags.pictures ? await loadPictureWriter() : undefined;
const chosen = flags.fault
  ? TRIAL_FAULTS.filter(({ name }) => new RegExp(flags.fault as string).test(name))
  : [];

const runs = Array.from({ length: Number(flags.runs) }, (_, i) => {
  const seed = Number(flags.first) + i;
  const onLog = ({ time, node, text }: LogLine): void => {
    const { x, y, yaw } = trial.simulation.robot.base.pose;
    if (flags.log)
      console.log(time.toFixed(2), `[${[x, y, yaw].map((n) => n.toFixed(2)).join()}]`, node, text);
  };
  const trial: Trial = new Trial(seed, { fault: chosen[seed % chosen.length], onLog });
  const trajectory = flags.pictures ? trial.simulation.record() : [];
  const verdict = trial.run();
  const isMisnamed = verdict.reason !== 'reached' && !verdict.isNamed;
  if (flags.log) console.log(JSON.stringify([trial.goal, trial.quirks, trial.simulation.robot.faults]));
  if (isMisnamed || verdict.violations.size > 0 || flags.log) {
    const broken = [...verdict.violations.values()].map((text) => `; ${text}`).join('');
    console.log(
      `seed ${seed} (${trial.robotName}), ${trial.fault.name}: ${verdict.reason} after ${verdict.seconds.toFixed(0)} s${broken}`,
    );
    const goals = [{ goal: trial.goal, reached: verdict.reason === 'reached' }];
    if (flags.pictures)
      writePicture?.(join(flags.pictures, `${seed}.png`), drawRun(trial.simulation, trajectory, goals));
  }
  return {
    ...verdict,
    isMisnamed,
    fault: trial.fault,
    metres: trial.referee.metres,
    push: trial.simulation.robot.base.log.longestPush,
  };
});

for (const fault of TRIAL_FAULTS.toSorted((a, b) => a.row - b.row)) {
  const own = runs.filter((run) => run.fault === fault);
  const reached = own.filter(({ reason }) => reason === 'reached');
  const seconds = reached.length > 0 ? `, in ${mean(reached.map((run) => run.seconds)).toFixed(0)} s` : '';
  if (own.length > 0)
    console.log(`row ${fault.row}, ${fault.name}: ${reached.length} of ${own.length} reached${seconds}`);
}
const failed = runs.filter(({ reason }) => reason !== 'reached');
const count = (kind: string): string =>
  `${runs.filter(({ violations }) => violations.has(kind)).length} ${kind}`;
console.log(
  `${runs.length} runs over ${runs.reduce((sum, run) => sum + run.metres, 0).toFixed(0)} m: ${runs.length - failed.length} reached. ` +
    `Of ${failed.length} failed goals, ${failed.filter((run) => !run.isMisnamed).length} named the true cause. ` +
    `The longest push took ${Math.max(...runs.map((run) => run.push)).toFixed(2)} s. ` +
    `Violations: ${['contact', 'push', 'blind', 'misdirected', 'zone', 'false reached', 'endless', 'error'].map(count).join(', ')}.`,
);
