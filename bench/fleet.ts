// What the distributed filter costs each robot; how much a teammate helps a lost robot; and merging halves of real logs.
// npx tsx bench/fleet.ts DATA [cost | rooms | merge]…
import { join } from 'node:path';
import { alignMaps } from '../src/fleet/merge.ts';
import { replayFleet } from '../src/fleet/replay.ts';
import type { Grid } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { Polyline } from '../src/math/polyline.ts';
import { between, distance, IDENTITY, norm, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { fromPoseMessage } from '../src/messages/convert.ts';
import { PoseWithCovarianceStamped } from '../src/messages/standard.ts';
import { LATCHED } from '../src/ros/node.ts';
import { GraphSlam } from '../src/slam/graph-slam.ts';
import { MapDrawer } from '../src/slam/map-drawer.ts';
import { simulateFleet } from '../src/stack/fleet.ts';
import { forNode } from '../src/stack/settings.ts';
import { circlingFleet, LIKE_ROOMS, NOISE } from '../test/support/fleets.ts';
import { dataFolder, mean, publicMap, readScans, timed } from './support.ts';

const [data, ...asked] = process.argv.slice(2);
const wants = (part: string): boolean => asked.length === 0 || asked.includes(part);

for (const [count, rate] of wants('cost')
  ? [2, 2, 10, 50].flatMap((robots) => [
      [robots, 0.2],
      [robots, 1],
    ])
  : []) {
  const { logs } = circlingFleet(new Random(1), count, 60, { rate });
  let bytes = 0;
  const [, milliseconds] = timed(() =>
    replayFleet(logs, {
      method: 'distributed',
      noise: NOISE,
      random: new Random(1),
      onSend: (_, message) => (bytes += JSON.stringify(message).length),
    }),
  );
  console.log(
    `${count} robots, ${rate} sightings a second each: ${(milliseconds / count / 60).toFixed(2)} ms and ${(bytes / count / 60).toFixed(0)} bytes sent, for each robot and second`,
  );
}

if (wants('rooms')) {
  const runs = Array.from({ length: 100 }, (_, seed) => {
    const random = new Random(seed, 'rooms');
    const left = 5.1 * random.index(3);
    const place = (low: number, high: number): Pose => ({
      x: left + random.uniform(1.5, 3.5),
      y: random.uniform(low, high),
      yaw: random.uniform(-3, 3),
    });
    const [start, guide] = [place(0.7, 1.3), { start: place(2, 2.5) }];
    return [[], [guide]].map((others) => {
      const [stray] = simulateFleet({ map: LIKE_ROOMS, seed }, [
        { start, settings: [forNode('amcl', { set_initial_pose: false })] },
        ...others,
      ]);
      let claim = { error: NaN, sigma: NaN };
      stray.user.subscribe(
        PoseWithCovarianceStamped,
        'amcl_pose',
        LATCHED,
        ({ pose: { pose, covariance } }) => {
          claim = {
            error: distance(fromPoseMessage(pose) as Pose, stray.robot.base.pose),
            sigma: Math.sqrt(covariance[0] + covariance[7]),
          };
        },
      );
      stray.graph.run(2);
      const trajectory = stray.record();
      stray.send({ x: 1, y: 7, yaw: 0 });
      const isFound = stray.graph.run(200, () => stray.goals.status?.ready === true) && claim.error < 0.3;
      const { length } = new Polyline(trajectory);
      stray.graph.run(others.length > 0 ? 5 : 0);
      return { length, isFound, isHonest: claim.error < 3 * claim.sigma };
    });
  });
  ['alone', 'with a teammate'].forEach((name, i) => {
    const own = runs.map((run) => run[i]);
    console.log(
      `${name}: ${own.filter(({ isFound }) => isFound).length} of 100 found, after ${mean(own.map(({ length }) => length)).toFixed(2)} m; ${own.filter(({ isHonest }) => isHonest).length} within 3σ`,
    );
  });
}

if (wants('merge')) {
  const mapOf = (scans: Awaited<ReturnType<typeof readScans>>): { map: Grid; poses: Pose[] } => {
    const slam = new GraphSlam({ start: IDENTITY, seed: 1, keepTrajectory: true });
    scans.forEach(({ step, sweep }, i) => (slam.add(i > 0 ? step : IDENTITY, sweep), finish(slam.work())));
    finish(slam.conclude());
    return { map: finish(new MapDrawer(0.05).draw(slam.keyframes())) as Grid, poses: slam.trajectory() };
  };
  const scans = await readScans(join(dataFolder(data), 'slam', 'intel.clf.gz'));
  // The halves share one scan, so the first map knows where the second begins.
  const [first, second] = [scans.slice(0, (scans.length >> 1) + 1), scans.slice(scans.length >> 1)].map(
    mapOf,
  );
  const [alignment, milliseconds] = timed(() => finish(alignMaps(first.map, second.map)));
  const off =
    'problem' in alignment ? undefined : between(first.poses.at(-1) as Pose, alignment.firstFromSecond);
  console.log(
    `Intel's halves: ${off ? `${norm(off.x, off.y).toFixed(3)} m and ${((180 * off.yaw) / Math.PI).toFixed(2)}° off` : 'refused'}, in ${(milliseconds / 1000).toFixed(1)} s`,
    alignment,
  );
  for (const name of ['willow', 'nav2_depot', 'tb3_world', 'rgba_basement'])
    console.log(
      `Intel and ${name}: ${'problem' in finish(alignMaps(first.map, publicMap(data, name))) ? 'refused' : 'MERGED'}`,
    );
}
