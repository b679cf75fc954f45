// Localizes real logs on maps made from other stretches of the same logs, against GMapping's poses.
// npx tsx bench/localize-logs.ts DATA [--log intel]… [--starts 100] [--stretch 10] [--seed 1] [--method amcl]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Amcl } from '../src/localization/amcl.ts';
import type { TrackingMethod } from '../src/localization/tracking/pose-tracker.ts';
import { finish } from '../src/math/job.ts';
import { distance, IDENTITY, norm, wrapAngle, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { toKeyScan } from '../src/perception/key-scan.ts';
import { MapDrawer } from '../src/slam/map-drawer.ts';
import { dataFolder, mean, quantile, readScans } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    log: { type: 'string', multiple: true, default: ['intel', 'mit-csail'] },
    starts: { type: 'string', default: '100' },
    stretch: { type: 'string', default: '10' },
    seed: { type: 'string', default: '1' },
    method: { type: 'string', default: 'amcl' },
  },
});
const OPTIONS = {
  minParticles: 300,
  maxParticles: 2000,
  maxBeams: 60,
  method: flags.method as TrackingMethod,
};
const isRight = (a: Pose, b: Pose): boolean =>
  distance(a, b) < 0.3 && Math.abs(wrapAngle(a.yaw - b.yaw)) < Math.PI / 18;

for (const name of flags.log) {
  const stem = join(dataFolder(positionals[0]), 'slam', name);
  const scans = await readScans(`${stem}.clf.gz`);
  const references = readFileSync(`${stem}.poses.txt`, 'utf8')
    .split('\n')
    .filter((line) => /^\d/.test(line))
    .map((line, i) => {
      const [scan, , x, y, yaw] = line.split(' ').map(Number);
      return { scan, pose: { x, y, yaw }, isMapped: Math.floor(i / Number(flags.stretch)) % 2 === 0 };
    });
  const placed = references
    .filter(({ isMapped }) => isMapped)
    .map(({ scan, pose }) => ({ pose, scan: toKeyScan(scans[scan].sweep) }));
  const map = finish(new MapDrawer(0.05).draw(placed));
  if (!map) throw new Error(`${name} has no reference poses`);
  const amcl = finish(Amcl.build(map, new Random(1), OPTIONS));
  const truths = new Map(references.map((reference) => [reference.scan, reference]));
  const take = (scan: number, first: number): void => {
    amcl.update(scan === first ? IDENTITY : scans[scan].step, scans[scan].sweep);
    if (amcl.hasWork) finish(amcl.work());
  };

  const errors: number[] = [];
  let losses = 0;
  amcl.setPose(references[0].pose, 0.15, 0.1);
  for (let scan = references[0].scan; scan < scans.length; scan++) {
    const wasLost = amcl.isLost;
    take(scan, references[0].scan);
    if (amcl.isLost && !wasLost) losses++;
    const truth = truths.get(scan);
    if (truth && !truth.isMapped) errors.push(distance(amcl.estimate?.pose ?? IDENTITY, truth.pose));
  }
  const rmse = Math.sqrt(mean(errors.map((error) => error ** 2)));
  console.log(
    `${name}: RMSE ${rmse.toFixed(3)} m (worst ${quantile(errors, 1).toFixed(2)}) on ${errors.length} poses; lost ${losses} times`,
  );

  const random = new Random(Number(flags.seed), 'starts');
  const unmapped = references.filter(({ isMapped }) => !isMapped).slice(0, -10);
  const trials = Array.from({ length: Number(flags.starts) }, () => {
    const first = unmapped[random.index(unmapped.length)].scan;
    const trial = { right: false, wrong: false, metres: 0 };
    amcl.forgetPose();
    for (let scan = first; scan < scans.length && trial.metres <= 5 && !trial.right; scan++) {
      take(scan, first);
      const [truth, estimate] = [truths.get(scan), amcl.estimate];
      if (truth && estimate?.settled) trial[isRight(estimate.pose, truth.pose) ? 'right' : 'wrong'] = true;
      if (!trial.right) trial.metres += norm(scans[scan + 1]?.step.x ?? 0, scans[scan + 1]?.step.y ?? 0);
    }
    return trial;
  });
  console.log(
    `  with no pose: ${trials.filter(({ right }) => right).length} of ${trials.length} sure and right within 5 m ` +
      `(median ${quantile(
        trials.map(({ metres }) => metres),
        0.5,
      ).toFixed(1)} m); ${trials.filter(({ wrong }) => wrong).length} ever sure and wrong`,
  );
}
