import { advance, between, distance, IDENTITY } from '../../src/math/pose.ts';
import { fuseGps } from '../../src/fleet/correlated-gps.ts';
import { drawMap } from '../../src/sim/draw.ts';

export const NOISE = {
  along: 0.03 ** 2,
  across: 0.001 ** 2,
  yawPerMetre: 0.05 ** 2,
  yawPerRadian: 0.001 ** 2,
};

/** Robots that circle on a grid, 3 m apart, and see a neighbour `rate` times a second. Only the first sees a landmark. */
export function circlingFleet(random, count, seconds, { rate = 1, parts = ['range', 'bearing'] } = {}) {
  const [dt, velocity, columns] = [0.1, { v: 0.3, w: 0.4 }, Math.ceil(Math.sqrt(count))];
  const truths = Array.from({ length: count }, (_, i) => [
    { x: 3 * (i % columns), y: 3 * Math.floor(i / columns), yaw: i },
  ]);
  const logs = truths.map(([start]) => ({ start, odometry: [], sightings: [] }));
  const sight = (from, to, used) => {
    const { x, y, yaw } = between(from, { ...IDENTITY, ...to });
    const all = { range: Math.hypot(x, y), bearing: Math.atan2(y, x), yaw };
    return Object.fromEntries(used.map((part) => [part, [all[part] + random.gaussian(0.03), 0.03]]));
  };
  for (let step = 0; step <= seconds / dt; step++) {
    const poses = truths.map((truth) => truth[step]);
    logs.forEach(({ odometry, sightings }, i) => {
      const time = step * dt;
      odometry.push({ time, ...velocity });
      const slip = (variance) => random.gaussian(Math.sqrt(variance * velocity.v * dt)) / dt;
      truths[i].push(
        advance(poses[i], { v: velocity.v + slip(NOISE.along), w: velocity.w + slip(NOISE.yawPerMetre) }, dt),
      );
      const near = [...poses.keys()].filter((k) => k !== i && distance(poses[k], poses[i]) < 5);
      const other = near[random.index(near.length)];
      if (near.length > 0 && random.uniform() < rate * dt)
        sightings.push({ time, target: other, sight: sight(poses[i], poses[other], parts) });
      const landmark = { x: -3, y: step % 20 ? -3 : 3 };
      if (i === 0 && step % 10 === 0)
        sightings.push({ time, target: landmark, sight: sight(poses[0], landmark, ['range', 'bearing']) });
    });
  }
  return { logs, truths };
}

/** Lee and Jo's scenario: each robot's RMS error by GPS, by odometry and fused. Odometry errs in proportion to speed. */
export function leeAndJo(random, speeds, runs = 100) {
  const squares = speeds.map(() => ({ gps: 0, odometry: 0, fused: 0 }));
  const correlation = 0.999;
  for (let run = 0; run < runs; run++) {
    const drifts = speeds.map(() => ({ x: 0, y: 0 }));
    for (let second = 1; second <= 100; second++) {
      const common = [0, 1].map(() => random.gaussian(Math.sqrt(correlation)));
      const truths = speeds.map((speed) => advance(IDENTITY, { v: speed, w: Math.PI / 50 }, second));
      const reports = speeds.map((speed, i) => {
        const sigma = (0.02887 * speed) / 3;
        const [x, y] = common.map((error) => error + random.gaussian(Math.sqrt(1 - correlation)));
        drifts[i] = { x: drifts[i].x + random.gaussian(sigma), y: drifts[i].y + random.gaussian(sigma) };
        const off = (error) => ({ x: truths[i].x + error.x, y: truths[i].y + error.y });
        return {
          gps: off({ x, y }),
          gpsVariance: 1,
          odometry: off(drifts[i]),
          odometryVariance: second * sigma ** 2,
        };
      });
      fuseGps(reports, correlation).forEach((fused, i) => {
        for (const [kind, point] of Object.entries({
          gps: reports[i].gps,
          odometry: reports[i].odometry,
          fused,
        }))
          squares[i][kind] += distance(point, truths[i]) ** 2 / (100 * runs);
      });
    }
  }
  return squares.map((own) =>
    Object.fromEntries(Object.entries(own).map(([kind, square]) => [kind, Math.sqrt(square)])),
  );
}

/** Three like rooms, 5 × 6 m, off a corridor that is not alike at its ends. */
export const LIKE_ROOMS = drawMap({ x: -0.2, y: -0.2 }, { x: 15.5, y: 8.2 }, 0.05, ({ x, y }) => {
  const along = x % 5.1;
  const inRoom = y < 6 && along < 5 && !(along < 0.6 && y < 0.9);
  const inDoor = y >= 6 && y < 6.2 && along > 3.6 && along < 4.5;
  const inCorridor = y >= 6.2 && y < (x < 6 ? 8 : x < 11 ? 7.6 : 7.2);
  return !(x > 0 && x < 15.2 && y > 0 && (inRoom || inDoor || inCorridor));
});
