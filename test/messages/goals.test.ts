import { expect, it } from 'vitest';
import { fromPoseMessage, toQuaternion } from '../../src/messages/convert.ts';
import { fromGeoPoses } from '../../src/messages/goals.ts';

const place = (latitude, longitude, yaw = 0) => ({
  position: { latitude, longitude },
  orientation: toQuaternion(yaw),
});

it('puts a GPS waypoint on a map whose x axis points north, also across the date line', () => {
  // On the equator, a degree is 110,574 m of latitude and 111,319 m of longitude.
  const [{ pose }] = fromGeoPoses({ latitude: 0, longitude: 180, yaw: Math.PI / 2 }, [
    place(10 / 110_574, -180 + 3 / 111_319),
  ]);
  expect(fromPoseMessage(pose)).toEqual({
    x: expect.closeTo(10, 3),
    y: expect.closeTo(-3, 3),
    yaw: expect.closeTo(-Math.PI / 2, 6),
  });
});

it.each([place(0, -172), place(NaN, 8), place(0, 8, NaN)])(
  'refuses one on the far side of the Earth, or not finite (%#)',
  (bad) => {
    expect(fromGeoPoses({ latitude: 0, longitude: 8, yaw: 0 }, [place(0, 8), bad])).toMatchObject({
      reason: 'bad_goal',
      message: expect.stringContaining('waypoint 1'),
    });
  },
);
