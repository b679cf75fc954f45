import { describe, expect, it } from 'vitest';
import { safeVelocity } from '../../../src/control/safety/safe-velocity.ts';
import { speedWithinSight } from '../../../src/control/safety/sight.ts';
import { stoppableSpeed, stoppingDistance } from '../../../src/control/safety/stopping.ts';
import { IDENTITY, STILL } from '../../../src/math/pose.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../../../src/nodes/parameters/robot.ts';
import { FULL_SIGHT } from '../../../src/perception/perception.ts';
import { resolveParameters } from '../../../src/ros/parameters.ts';

const limits = limitsOf(resolveParameters(DRIVE_PARAMETERS, {}));

describe('stopping', () => {
  it('stops from 1 m/s at 2 m/s² after 0.25 s in half a metre', () => {
    expect(stoppingDistance(1, 2, 0.25)).toBe(0.5);
    expect(stoppableSpeed(0.5, 2, 0.25)).toBeCloseTo(1, 9);
  });

  it('lets the robot leave, but not near, what it already touches', () => {
    const touching = [{ x: 0.1, y: 0 }];
    expect(safeVelocity({ v: 0.1, w: 0 }, STILL, touching, limits, 0)).toEqual({
      velocity: STILL,
      blocked: true,
    });
    expect(safeVelocity({ v: -0.1, w: 0 }, STILL, touching, limits, 0).velocity.v).toBe(-0.1);
  });
});

describe('the speed regulators', () => {
  const limits = { radius: 0.1, maxSpeed: 1, maxTurnRate: 2, acceleration: 0.5, lag: 0.05 };

  it('allow 0.5 m/s with 0.5 m in sight: 0.25 m in half a second of reaction, and 0.25 m of braking', () => {
    const sight = { ...FULL_SIGHT, ahead: 0.6, behind: 0 };
    expect(speedWithinSight(sight, IDENTITY, 1, limits)).toBeCloseTo(0.5, 9);
    expect(speedWithinSight(sight, IDENTITY, -1, limits)).toBe(0);
  });
});
