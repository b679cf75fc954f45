import { readMap } from '../../src/formats/map-file.ts';
import { Polyline } from '../../src/math/polyline.ts';
import {
  advance,
  bearing,
  between,
  clamp,
  compose,
  distance,
  IDENTITY,
  velocityBetween,
  wrapAngle,
} from '../../src/math/pose.ts';
import { finish } from '../../src/math/job.ts';
import { Random } from '../../src/math/random.ts';
import { levelMount } from '../../src/perception/beams.ts';
import { Sweep } from '../../src/perception/sweep.ts';
import { LIDARS } from '../../src/sim/lidar.ts';
import { measureScan } from '../../src/sim/scan.ts';
import { World } from '../../src/sim/world.ts';
import { MAPPERS } from '../../src/slam/methods.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { Calibrator } from '../../src/localization/calibration.ts';

export const ARENA = readMap(shippedFile('maps/turtlebot3_world.yaml')).grid;
export const HOUSE = readMap(shippedFile('maps/house.yaml')).grid;

/** Through every room of the house but the bathroom, and back. */
export const HOUSE_TOUR = [
  [-2, -0.5],
  [1.9, -0.5],
  [1.9, 3],
  [-2.5, 3],
  [-2.6, -0.5],
  [-3.1, -0.6],
  [-3.1, -3],
  [-3.1, -0.5],
  [1.6, -0.5],
  [1.6, -2.4],
  [3.5, -2.6],
  [1.6, -2.4],
  [1.6, -0.5],
  [3.9, -0.5],
  [4, 2.5],
  [3.9, -0.5],
  [-2, -0.5],
].map(([x, y]) => ({ x, y }));

/** Scans along a route at 5 Hz, each with the true pose and a step of odometry that is 3 % long and pulls to the left. */
export function* drive(grid, route, { seed = 1, pull = 0.01 } = {}) {
  const [world, line, random] = [new World(grid), new Polyline(route), new Random(seed)];
  let truth = { ...route[0], yaw: 0 };
  let step = IDENTITY;
  for (let station = 0; station < line.length - 0.1; station = line.project(truth, station, station + 0.2)) {
    const scan = measureScan(LIDARS.gazebo, { ...IDENTITY, upsideDown: false }, world, () => truth, random);
    yield { truth, step, scan, sweep: new Sweep(scan, levelMount(IDENTITY)) };
    const side = wrapAngle(bearing(truth, line.at(station + 0.2)) - truth.yaw);
    const velocity = { v: Math.abs(side) < 0.5 ? 0.25 : 0, w: clamp(3 * side, -1, 1) };
    truth = advance(truth, velocity, 0.2);
    step = advance(
      IDENTITY,
      {
        v: 1.03 * velocity.v + random.gaussian(0.005),
        w: velocity.w + pull * velocity.v + random.gaussian(0.01),
      },
      0.2,
    );
  }
}

/** Maps a drive, and gives the root mean square error of the trajectory against the truth. */
export function mapDrive(method, scans) {
  const all = [...scans];
  const mapper = new MAPPERS[method]({ start: all[0].truth, seed: 1, keepTrajectory: true });
  for (const { step, sweep } of all) {
    mapper.add(step, sweep);
    finish(mapper.work());
  }
  finish(mapper.conclude());
  const trajectory = mapper.trajectory();
  const rmse = Math.sqrt(
    trajectory.reduce((sum, pose, i) => sum + distance(pose, all[i].truth) ** 2, 0) / all.length,
  );
  return { mapper, rmse, endError: between(all.at(-1).truth, trajectory.at(-1)) };
}

export const sweepAt = (world, pose, random) =>
  new Sweep(
    measureScan(LIDARS['LDS-01'], { ...IDENTITY, upsideDown: false }, world, () => pose, random),
    levelMount(IDENTITY),
  );

/** A drive as a CARMEN log. */
export function toCarmen(scans) {
  let odometry = IDENTITY;
  return scans
    .map(({ step, scan: { angleIncrement, ranges } }, i) => {
      const { x, y, yaw } = (odometry = compose(odometry, step));
      const beams = Array.from(ranges, (range) => Math.min(range, 3.5).toFixed(3)).join(' ');
      return `ROBOTLASER1 0 0 6.28 ${angleIncrement} 3.5 0.01 0 ${ranges.length} ${beams} 0 ${x} ${y} ${yaw} ${x} ${y} ${yaw} 0 0 0 0 0 ${0.2 * i} host 0\n`;
    })
    .join('');
}

/** The drive as a base would report it whose wheels are not the size that it assumes, and slip a little. */
export function misreported(scans, { left, right, wheelbase }, random) {
  return scans.map((scan, i) => {
    const { v, w } = velocityBetween(scans[Math.max(0, i - 1)].truth, scan.truth, 1);
    const slip = () => 1 + (random?.gaussian(0.01) ?? 0);
    const turned = [
      (slip() * (v - w * 0.08 * wheelbase)) / left,
      (slip() * (v + w * 0.08 * wheelbase)) / right,
    ];
    return {
      ...scan,
      step: advance(IDENTITY, { v: (turned[0] + turned[1]) / 2, w: (turned[1] - turned[0]) / 0.16 }, 1),
    };
  });
}

/** Calibrates a drive with wheels that are 1 to 3 % off, in two passes as the command does. */
export function calibrateDrive(scans, random) {
  const off = () => 1 + random.uniform(0.01, 0.03) * (random.uniform() < 0.5 ? 1 : -1);
  const truth = { left: off(), right: off(), wheelbase: off() };
  const reported = misreported(scans, truth, random);
  const measure = (known) => {
    const calibrator = new Calibrator(0.16, known);
    for (const { step, sweep } of reported) calibrator.add(step, sweep);
    return calibrator.solve();
  };
  const { scales, sigmas } = measure(measure().scales);
  return Object.entries(truth).map(([part, scale]) => ({
    injected: Math.abs(scale - 1),
    error: Math.abs(scales[part] - scale),
    sigma: sigmas[part],
  }));
}

/** Laps of a figure of eight between the pillars of turtlebot3_world, 17 m each. */
export const eights = (laps) =>
  Array(laps)
    .fill([
      [-1.7, -0.55],
      [0.55, -0.55],
      [0.55, 1.65],
      [-0.55, 1.65],
      [-0.55, -1.65],
      [0.55, -1.65],
      [0.55, 0.55],
      [-1.7, 0.55],
    ])
    .flat()
    .map(([x, y]) => ({ x, y }));
