import { replayFleet, type ReplayMethod } from '../../fleet/replay.ts';
import { writeAtomically } from '../../formats/files.ts';
import { InputError } from '../../formats/input-error.ts';
import { MRCLAM_NOISE, readMrclam } from '../../formats/mrclam.ts';
import { formatTum } from '../../formats/tum.ts';
import { Random } from '../../math/random.ts';
import { OK, printResult } from '../support/output.ts';

interface Flags {
  method: ReplayMethod;
  landmarks?: string;
  loss: number;
  delay: number;
  seed: number;
  out: string;
  json?: boolean;
}

export function run(flags: Flags, [folder]: string[]): number {
  const given = flags.landmarks?.trim().toLowerCase() ?? 'all';
  const seeing = ['all', 'none', '', '0'].includes(given) ? [] : given.split(',').map(Number);
  const logs = readMrclam(folder, (robot) => given === 'all' || seeing.includes(robot));
  if (!seeing.every((robot) => logs[robot - 1]))
    throw new InputError(
      `--landmarks is "${given}", but must be "all", "none", or robots from 1 to ${logs.length}, such as 1,2.`,
    );
  const files = replayFleet(logs, {
    ...flags,
    noise: MRCLAM_NOISE,
    random: new Random(flags.seed, 'radio'),
  }).flatMap((estimates, i) => {
    const rows = estimates.map(
      ({ time, covariance: c }) =>
        `${time.toFixed(6)} ${[c[0], c[1], c[4], c[8]].map((value) => value.toPrecision(5)).join(' ')}\n`,
    );
    writeAtomically(
      `${flags.out}${i + 1}.tum`,
      formatTum(estimates.map(({ time, pose }) => ({ time, ...pose }))),
    );
    writeAtomically(`${flags.out}${i + 1}.cov`, rows.join(''));
    return [`${flags.out}${i + 1}.tum`, `${flags.out}${i + 1}.cov`];
  });
  printResult(
    flags,
    { robots: logs.length, files },
    `Wrote ${flags.out}1.tum to ${flags.out}${logs.length}.tum, each with its covariances in a .cov file.`,
  );
  return OK;
}
