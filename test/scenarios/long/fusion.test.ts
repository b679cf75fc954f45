import { describe, expect, it } from 'vitest';
import { FILTER_NAMES } from '../../../src/localization/fusion/kalman.ts';
import { diagonal } from '../../../src/math/matrix3.ts';
import { distance, wrapAngle } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { fromPoseMessage, toHeader, toPoseWithCovariance } from '../../../src/messages/convert.ts';
import { NavSatFix, Odometry, PoseWithCovarianceStamped } from '../../../src/messages/standard.ts';
import { RELIABLE } from '../../../src/ros/node.ts';
import { at, expectArrival, listen, ready, START } from '../../support/scenes.ts';

describe.each(FILTER_NAMES)('the %s', (filter) => {
  it('drives the stack', () => expectArrival(ready({ parameters: { ekf: { filter } } })));
});

it.each(['gps_topic', 'pose_topic'])(
  'fuses %s into odometry/global, better than the fixes themselves',
  (parameter) => {
    const simulation = ready({ parameters: { ekf: { [parameter]: 'fix', 'datum.latitude': 45 } } });
    const { user, robot } = simulation;
    const random = new Random(1);
    const publisher = user.publisher(
      parameter === 'gps_topic' ? NavSatFix : PoseWithCovarianceStamped,
      'fix',
      RELIABLE,
    );
    user.every(0.2, () => {
      const [x, y] = [robot.base.pose.x + random.gaussian(0.1), robot.base.pose.y + random.gaussian(0.1)];
      publisher.publish({
        ...toPoseWithCovariance(toHeader(user.now(), 'map'), at(x, y), [
          [0.01, 0, 0],
          [0, 0.01, 0],
          [0, 0, 1e6],
        ]),
        status: { status: 0 },
        latitude: 45 + y / 111_132,
        longitude: x / 78_847,
        position_covariance: diagonal(0.01, 0.01, 1),
      });
    });
    const messages = listen(simulation, Odometry, 'odometry/global');
    expectArrival(simulation);
    expectArrival(simulation, START);
    const pose = fromPoseMessage(messages.at(-1).pose.pose);
    expect(distance(pose, robot.base.pose)).toBeLessThan(0.04);
    expect(Math.abs(wrapAngle(pose.yaw - robot.base.pose.yaw))).toBeLessThan(0.05);
  },
);

describe("the ekf node's heading over a drive", () => {
  /** The root mean square of its error in each five seconds, with the IMU's messages changed on the way. */
  function drift(change) {
    const simulation = ready();
    simulation.graph.interceptors.set('/imu', (imu, send) => send({ ...imu, ...change }));
    const [fused, truth] = ['odometry/filtered', 'simulator/truth'].map((topic) =>
      listen(simulation, Odometry, topic),
    );
    expectArrival(simulation);
    const yawOf = (message) => fromPoseMessage(message.pose.pose).yaw;
    const errors = fused.map((message, i) => yawOf(message) - yawOf(truth[i]));
    const steps = errors.slice(100).map((error, i) => wrapAngle(error - errors[i]));
    return Math.hypot(...steps) / Math.sqrt(steps.length);
  }

  it('misses none of the jolts between two messages of the IMU', () => {
    expect(drift({})).toBeLessThan(0.01);
  });

  it.each([0, 1])('follows the gyro when the orientation is a constant (w = %i)', (w) => {
    expect(drift({ orientation: { x: 0, y: 0, z: 0, w } })).toBeLessThan(0.05);
  });
});
