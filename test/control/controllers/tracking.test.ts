import { describe, expect, it } from 'vitest';
import { Pid } from '../../../src/control/controllers/pid.ts';
import { TrajectoryTracker } from '../../../src/control/controllers/trajectory-tracker.ts';
import { zieglerNichols } from '../../../src/control/controllers/tuning.ts';
import { advance, distance, IDENTITY } from '../../../src/math/pose.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../../../src/nodes/parameters/robot.ts';
import { resolveParameters } from '../../../src/ros/parameters.ts';
import { at } from '../../support/rooms.ts';

describe('tuning', () => {
  it('reproduces the worked example: Ku 2.84 and Tu 8.8 s give 1.14 and 0.16', () => {
    expect(zieglerNichols({ gain: 2.84, period: 8.8 })).toEqual({
      kp: expect.closeTo(1.14, 2),
      ki: expect.closeTo(0.16, 2),
      kd: 0,
    });
  });
});

const limits = limitsOf(resolveParameters(DRIVE_PARAMETERS, {}));

describe('PID', () => {
  it('follows the closed form of PI control on an integrator', () => {
    const pid = new Pid();
    // With kp = 2 and ki = 1, the error is critically damped: (1 − t)·exp(−t).
    for (let step = 0, error = 1; step < 4000; step++) {
      expect(error).toBeCloseTo((1 - step / 1000) * Math.exp(-step / 1000), 2);
      error -= 0.001 * pid.update({ kp: 2, ki: 1, kd: 0 }, error, 0.001, 0, -9, 9);
    }
  });

  it("adds the feed-forward, and kd times a ramp's slope", () => {
    const pid = new Pid();
    const outputs = Array.from({ length: 200 }, (_, i) =>
      pid.update({ kp: 0, ki: 0, kd: 0.5 }, 0.03 * i, 0.01, 2, -9, 9),
    );
    expect(outputs.at(-1)).toBeCloseTo(2 + 0.5 * 3, 4);
  });

  it('leaves saturation as soon as the error turns', () => {
    const pid = new Pid();
    const gains = { kp: 1, ki: 5, kd: 0 };
    for (let i = 0; i < 1000; i++) expect(pid.update(gains, 10, 0.05, 0, -1, 1)).toBe(1);
    expect(pid.update(gains, -0.1, 0.05, 0, -1, 1)).toBeLessThan(0);
  });

  it('brings a robot with weak motors onto a circle from beside it', () => {
    const tracker = new TrajectoryTracker();
    const loop = { kp: 1.5, ki: 1.5, kd: 0 };
    const velocity = { v: 0.12, w: 0.3 };
    let pose = at(-0.03, 0.05, 0.2);
    for (let step = 0; step < 400; step++) {
      const reference = { pose: advance(IDENTITY, velocity, step * 0.05), velocity };
      const { v, w } = tracker.update(reference, pose, 0.05, { along: loop, heading: loop }, limits);
      pose = advance(pose, { v: 0.85 * v, w: 0.85 * w }, 0.05);
    }
    expect(distance(pose, advance(IDENTITY, velocity, 20))).toBeLessThan(0.002);
  });
});
