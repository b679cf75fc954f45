import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { FILTER_NAMES, PROPAGATORS } from '../../../src/localization/fusion/kalman.ts';
import { JITTER, MotionFilter } from '../../../src/localization/fusion/motion-filter.ts';
import { diagonal } from '../../../src/math/matrix3.ts';
import { advance, distance, IDENTITY, STILL, wrapAngle } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { at } from '../../support/rooms.ts';

const DT = 0.05;
const fixAt = ({ x, y }, sigma) => ({ x, y, covariance: [sigma ** 2, 0, sigma ** 2] });

/** A robot that moves and measures as the filter assumes. */
function* wander(random, steps, start = IDENTITY) {
  let [pose, v, w] = [start, 1.5, 0];
  const bias = random.gaussian(0.01);
  for (let i = 0; i <= steps; i++) {
    const wheels = {
      v: v + random.gaussian(0.001 + 0.02 * Math.abs(v)),
      w: w + random.gaussian(0.1 + 0.1 * Math.abs(w)),
    };
    yield { time: i * DT, pose, wheels, gyro: w + bias + random.gaussian(0.003) };
    const [dv, dw] = [JITTER.linear, JITTER.angular].map((density) =>
      random.gaussian(Math.sqrt(density * DT)),
    );
    pose = advance(pose, { v: v + dv / 2, w: w + dw / 2 }, DT);
    [v, w] = [v + dv, w + dw];
  }
}

function nees(filter, truth) {
  const { x, y, yaw } = filter.pose;
  const error = Matrix.columnVector([x - truth.x, y - truth.y, wrapAngle(yaw - truth.yaw)]);
  return error.dot(inverse(new Matrix(filter.covariance).subMatrix(0, 2, 0, 2)).mmul(error));
}

describe.each(FILTER_NAMES)('the %s', (filter) => {
  it('follows a circle in closed form', () => {
    const motion = new MotionFilter(0, IDENTITY, { filter });
    for (let step = 0; step <= 200; step++) {
      motion.addGyro(step * DT, 0.4);
      motion.addWheels(step * DT, { v: 0.2, w: 0.4 });
    }
    expect(distance(motion.pose, at(0.5 * Math.sin(4), 0.5 - 0.5 * Math.cos(4)))).toBeLessThan(0.002);
  });

  it("learns the gyro's bias at rest, and then holds a heading that slipping wheels lose", () => {
    const random = new Random(1);
    const motion = new MotionFilter(0, IDENTITY, { filter });
    for (let step = 0; step < 400; step++) {
      motion.addGyro(step * DT, 0.008 + random.gaussian(0.002));
      motion.addWheels(step * DT, step >= 200 ? { v: 0.2, w: 0.05 } : STILL);
    }
    expect(motion.gyroBias).toBeCloseTo(0.008, 3);
    expect(Math.abs(motion.pose.yaw)).toBeLessThan(0.02); // The wheels alone say 0.5.
  });

  it.each([false, true])(
    'is consistent: mean NEES within its two-sided bounds (with late fixes: %s)',
    (global) => {
      let sum = 0;
      const random = new Random(1);
      for (let runs = 0; runs < 400; runs++) {
        const start = global
          ? at(random.gaussian(0.3), random.gaussian(0.3), random.gaussian(0.1))
          : IDENTITY;
        const motion = new MotionFilter(0, IDENTITY, {
          filter,
          covariance: global ? diagonal(0.09, 0.09, 0.01) : undefined,
        });
        const run = [...wander(random, 100, start)];
        run.forEach(({ time, wheels, gyro }, i) => {
          motion.addGyro(time, gyro);
          motion.addWheels(time, wheels);
          const past = global && i % 10 === 0 && run[i - 5];
          if (past)
            motion.addFix(
              past.time,
              fixAt(at(past.pose.x + random.gaussian(0.2), past.pose.y + random.gaussian(0.2)), 0.2),
            );
        });
        sum += nees(motion, run.at(-1).pose);
      }
      // The 95 % bounds of χ² with 1200 degrees of freedom.
      expect(sum).toBeGreaterThan(1105.9);
      expect(sum).toBeLessThan(1297.9);
    },
  );

  it('ends up the same whether a fix comes on time or late', () => {
    const run = [...wander(new Random(1), 30)];
    const [onTime, late] = [10, 30].map((arrival) => {
      const motion = new MotionFilter(0, IDENTITY, { filter, covariance: diagonal(1, 1, 0.1) });
      run.forEach(({ time, wheels }, i) => {
        motion.addWheels(time, wheels);
        if (i === arrival) motion.addFix(run[10].time, fixAt(at(1.2, 0.3), 0.1));
      });
      return motion;
    });
    expect(late.pose).toEqual(onTime.pose);
    expect(late.covariance).toEqual(onTime.covariance);
  });

  it('refuses outliers, but believes a sensor that insists', () => {
    const motion = new MotionFilter(0, IDENTITY, { filter, covariance: diagonal(0.01, 0.01, 0.01) });
    for (let i = 0; i < 20; i++) {
      motion.addWheels(i * DT, i === 10 ? { v: 3, w: 0 } : STILL);
      motion.addGyro(i * DT, i === 12 ? 6 : 0);
      motion.addFix(i * DT, fixAt(at(i === 14 ? 5 : 0, 0), 0.1));
    }
    expect(motion.outliers).toBe(3);
    expect(distance(motion.pose, IDENTITY) + Math.abs(motion.pose.yaw)).toBeLessThan(0.001);
    for (let i = 20; i < 40; i++) {
      motion.addWheels(i * DT, STILL);
      motion.addFix(i * DT, fixAt(at(5, 0), 0.1));
    }
    expect(motion.pose.x).toBeCloseTo(5, 1);
  });
});

it('gets the mean of a bent Gaussian right by sigma points, which a Jacobian cannot', () => {
  const process = { apply: ([angle]) => [Math.cos(angle)], jacobian: ([angle]) => [-Math.sin(angle)] };
  const belief = { mean: [0], covariance: [0.09] };
  expect(PROPAGATORS.ukf(belief, process).mean[0]).toBeCloseTo(Math.exp(-0.045), 2);
  expect(PROPAGATORS.ekf(belief, process).mean[0]).toBe(1);
});
