// The particle filter against a bare loop of look-ups, and the global search against trying every pose.
// npx tsx bench/localize-speed.ts DATA
import { toView } from '../src/localization/models/view.ts';
import { GlobalSearch } from '../src/localization/relocalization/global-search.ts';
import { likelihoodField, scorerOf } from '../src/localization/models/likelihood-field.ts';
import { stepNoise } from '../src/localization/models/motion-noise.ts';
import { ParticleFilter } from '../src/localization/tracking/particle-filter.ts';
import { evenSubset } from '../src/math/subset.ts';
import { searchPointsOf } from '../src/localization/relocalization/candidates.ts';
import { SurfaceMap } from '../src/localization/models/surface-map.ts';
import { toGridFrame } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { IDENTITY, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { levelMount } from '../src/perception/beams.ts';
import { Sweep } from '../src/perception/sweep.ts';
import { LIDARS } from '../src/sim/lidar.ts';
import { measureScan } from '../src/sim/scan.ts';
import { Places } from '../src/sim/places.ts';
import { World } from '../src/sim/world.ts';
import { searchExhaustively } from '../test/support/exhaustive.ts';
import { machine, publicMap, quantile, race, timed } from './support.ts';

const map = publicMap(process.argv[2], 'nav2_warehouse');
const [random, places, world] = [new Random(1), new Places(map, 0.105), new World(map)];
const surfaces = finish(SurfaceMap.build(map));
function lookFromSomewhere(): { pose: Pose; sweep: Sweep } {
  const pose = places.random(random) as Pose;
  const scan = measureScan(LIDARS['LDS-02'], { ...IDENTITY, upsideDown: false }, world, () => pose, random);
  const sweep = new Sweep(scan, levelMount(IDENTITY));
  return sweep.outline.length >= 60 ? { pose: toGridFrame(map, pose), sweep } : lookFromSomewhere();
}
console.log(machine());

const { pose, sweep } = lookFromSomewhere();
const field = finish(likelihoodField(surfaces));
const particles = new ParticleFilter(random, 2000, () => pose);
function updateParticles(): Pose {
  particles.move(IDENTITY, stepNoise(IDENTITY, 3, 0.02));
  const mean = particles.weigh(scorerOf(field, evenSubset(sweep.outline, 60)), 0.25);
  particles.resample(2000, 2000);
  return mean;
}
const table = new Uint8Array(map.cells);
const beams = Float64Array.from({ length: 120 }, () => random.uniform(-100, 100));
const poses = Float64Array.from({ length: 6000 }, (_, i) =>
  i % 3 === 2 ? random.gaussian(0.05) : 500 + random.gaussian(3),
);
function bareLoop(width: number): number {
  let sum = 0;
  for (let p = 0; p < poses.length; p += 3) {
    const [x, y, cos, sin] = [poses[p], poses[p + 1], Math.cos(poses[p + 2]), Math.sin(poses[p + 2])];
    for (let i = 0; i < 120; i += 2)
      sum +=
        table[
          ((y + sin * beams[i] + cos * beams[i + 1]) | 0) * width +
            ((x + cos * beams[i] - sin * beams[i + 1]) | 0)
        ];
  }
  return sum;
}
const [update, bare] = race(1000, updateParticles, () => bareLoop(map.width));
console.log(
  `update of 2000 particles and 60 beams: ${update.toFixed(3)} ms; bare loop ${bare.toFixed(3)} ms; ratio ${(update / bare).toFixed(2)}`,
);

const [search, preparation] = timed(() => finish(GlobalSearch.build(surfaces)));
const slices: number[] = [];
const ratios = Array.from({ length: 5 }, () => {
  const points = searchPointsOf(toView(lookFromSomewhere().sweep).returns);
  const find = (shareOfBest: number): ReturnType<GlobalSearch['find']> =>
    search.find(points, { least: 0.4, shareOfBest, maxPlaces: 1500 });
  const [best, all] = race(
    3,
    () => finish(find(1)),
    () => finish(find(0.78)),
  );
  for (let job = find(0.78), done = false; !done;)
    slices.push(timed(() => (done = job.next().done === true))[1]);
  const [truth, exhaustive] = timed(() => searchExhaustively(search, points));
  const isSame = finish(find(0.78)).some(
    ({ x, y, yaw, score }) => x === truth.x && y === truth.y && yaw === truth.yaw && score === truth.score,
  );
  console.log(
    `  best pose ${best.toFixed(0)} ms, every plausible one ${all.toFixed(0)} ms, exhaustive ${exhaustive.toFixed(0)} ms; same best: ${isSame}`,
  );
  return exhaustive / all;
});
console.log(
  `global search: median ${quantile(ratios, 0.5).toFixed(0)} times faster (least ${quantile(ratios, 0).toFixed(0)}); tables ${preparation.toFixed(0)} ms, once; longest slice ${quantile(slices, 1).toFixed(1)} ms`,
);
