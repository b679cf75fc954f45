import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { replayFleet } from '../../src/fleet/replay.ts';
import { invert3, quadratic } from '../../src/math/matrix3.ts';
import { distance, wrapAngle } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { scratch, trundle } from '../support/files.ts';
import { circlingFleet, leeAndJo, NOISE } from '../support/fleets.ts';
import { at } from '../support/rooms.ts';

function replay({ logs, truths }, options) {
  const estimates = replayFleet(logs, {
    method: 'distributed',
    noise: NOISE,
    random: new Random(1),
    ...options,
  });
  const errors = estimates.flatMap((own, i) =>
    own.map(({ pose, covariance }, step) => {
      const truth = truths[i][step];
      return {
        square: distance(pose, truth) ** 2,
        nees: quadratic(
          invert3(covariance),
          at(pose.x - truth.x, pose.y - truth.y, wrapAngle(pose.yaw - truth.yaw)),
        ),
      };
    }),
  );
  const mean = (key) => errors.reduce((sum, error) => sum + error[key], 0) / errors.length;
  return {
    poses: estimates.flat().map(({ pose }) => pose),
    rmse: Math.sqrt(mean('square')),
    nees: mean('nees'),
  };
}

describe('the joint EKF', () => {
  it.each([[['range', 'bearing', 'yaw']], [['range', 'bearing']], [['range']]])(
    'from %j beats each robot alone, distributed exactly as centralized',
    (parts) => {
      const fleet = circlingFleet(new Random(1), 4, 60, { parts });
      const [alone, distributed, central] = ['alone', 'distributed', 'centralized'].map((method) =>
        replay(fleet, { method }),
      );
      expect(distributed.rmse).toBeLessThan(0.6 * alone.rmse);
      expect(Math.max(...distributed.poses.map((pose, i) => distance(pose, central.poses[i])))).toBeLessThan(
        1e-9,
      );
    },
  );

  it.each([4, 12])(
    'stays consistent among %i robots when 30 percent of messages are lost and the rest are late',
    (count) => {
      const fleet = circlingFleet(new Random(2), count, 40);
      const lossy = replay(fleet, { loss: 0.3, delay: 0.5 });
      expect(lossy.nees).toBeLessThan(3.5);
      expect(lossy.rmse).toBeLessThan(replay(fleet, { method: 'alone' }).rmse);
    },
  );

  it('replays an MRCLAM folder, whose unknown barcodes it passes over', () => {
    const { logs, truths } = circlingFleet(new Random(3), 2, 20);
    const files = {
      'Barcodes.dat': '# subject barcode\n1 5\n2 14\n6 60\n',
      'Landmark_Groundtruth.dat': '6 9 9 0 0\n',
    };
    logs.forEach(({ start, odometry }, i) => {
      files[`Robot${i + 1}_Groundtruth.dat`] = `0 ${start.x} ${start.y} ${start.yaw}\n`;
      files[`Robot${i + 1}_Odometry.dat`] = odometry
        .map(({ time, v, w }) => `${time} ${v} ${w}\r\n`)
        .join('');
      files[`Robot${i + 1}_Measurement.dat`] = '1 99 2 0\n';
    });
    const path = scratch(files);
    expect(trundle('fleet', 'replay', path(), '--out', path('r'), '--json').json.robots).toBe(2);
    const [, x, y] = readFileSync(path('r2.tum'), 'utf8').trim().split('\n').at(-1).split(' ').map(Number);
    expect(distance(at(x, y), truths[1][200])).toBeLessThan(0.4);
    expect(trundle('fleet', 'replay', path(), '--landmarks', '7', '--out', path('r')).status).toBe(2);
  });
});

it("reproduces Lee and Jo's findings on correlated GPS", () => {
  const [moving, oneStands] = [
    [1, 2, 3],
    [0, 2, 3],
  ].map((speeds) => leeAndJo(new Random(1), speeds));
  const fused = moving.map((errors) => errors.fused);
  for (const errors of moving) expect(errors.fused).toBeLessThan(Math.min(errors.gps, errors.odometry));
  expect(Math.max(...fused) / Math.min(...fused)).toBeLessThan(1.25);
  oneStands.forEach((errors, i) => expect(errors.fused).toBeLessThan(0.7 * fused[i]));
});
