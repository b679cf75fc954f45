import { describe, expect, it, onTestFinished } from 'vitest';
import { distance } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { fromPoseMessage, toHeader } from '../../../src/messages/convert.ts';
import { NavSatFix, Odometry, PoseWithCovarianceStamped, Text } from '../../../src/messages/standard.ts';
import { ConsoleNode } from '../../../src/nodes/console.ts';
import { LocalGraph } from '../../../src/ros/in-process/graph.ts';
import { BEST_EFFORT, RELIABLE } from '../../../src/ros/node.ts';
import { box } from '../../../src/sim/shapes.ts';
import { simulateFleet } from '../../../src/stack/fleet.ts';
import { forNode } from '../../../src/stack/settings.ts';
import { LIKE_ROOMS } from '../../support/fleets.ts';
import { at, expectArrival, listen, resultOf, room, ROOM } from '../../support/scenes.ts';

describe('a fleet', () => {
  const NO_POSE = [forNode('amcl', { set_initial_pose: false })];
  function launch(map, robots) {
    const graph = new LocalGraph();
    const errors = [];
    graph.onLog = ({ level, text }) => level === 'error' && errors.push(text);
    onTestFinished(() => expect(errors).toEqual([]));
    const fleet = simulateFleet({ map, graph }, robots);
    graph.run(3);
    return fleet;
  }

  it('settles a robot in look-alike rooms by one that knows where it is, whatever happens to the messages', () => {
    const [guide, stray] = launch(LIKE_ROOMS, [
      { start: at(6.2, 1.6) },
      { start: at(7.6, 1, 2), settings: NO_POSE },
    ]);
    const random = new Random(1);
    guide.graph.interceptors.set('/fleet/v1', (message, send) =>
      [0, 0.5].forEach((delay) => random.uniform() > 0.3 && send(message, delay)),
    );
    guide.user
      .publisher(Text, '/fleet/v1', BEST_EFFORT)
      .publish({ data: '{"from": "x", "news": {"kind": "robot"' });
    expect(stray.goals.status.reason).toBe('ambiguous');
    const poses = listen(stray, PoseWithCovarianceStamped, 'amcl_pose');
    const joint = listen(stray, PoseWithCovarianceStamped, 'fleet/pose');
    guide.drive(at(7.4, 2.2));
    guide.graph.run(40);
    expect(stray.goals.status.ready).toBe(true);
    for (const { pose } of [poses.at(-1), joint.at(-1)])
      expect(distance(fromPoseMessage(pose.pose), stray.robot.base.pose)).toBeLessThan(
        3 * Math.sqrt(pose.covariance[0]),
      );
  });

  it('sorts out a head-on meeting in a corridor', () => {
    const map = room(9, 3, [box(4.5, 0.625, 4, 1.25), box(4.5, 2.375, 4, 1.25)]);
    const fleet = launch(map, [{ start: at(1.6, 1.5) }, { start: at(7.4, 1.5, 3) }]);
    const goals = [at(8, 0.6), at(1, 0.6)];
    const trips = fleet.map((robot, i) => robot.send(goals[i]));
    fleet.forEach((robot, i) => expectArrival(robot, goals[i], resultOf(robot, trips[i])));
  });

  it("takes another detector's sightings, and navigates on when its teammate dies", () => {
    const settings = [forNode('fleet_localizer', { detect_teammates: false })];
    const [first, second] = launch(ROOM, [
      { start: at(1, 1.5), settings },
      { start: at(2, 2.4), settings },
    ]);
    const poses = listen(second, PoseWithCovarianceStamped, 'fleet/pose');
    const covariance = Array.from({ length: 36 }, (_, i) => ({ 0: 1e-4, 7: 1e-4, 35: 1e6 })[i] ?? 0);
    first.graph.run(1);
    const pose = { position: { x: 1, y: 0.9, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
    first.user
      .publisher(Odometry, 'sightings', RELIABLE)
      .publish({ header: toHeader(0, 'base_link'), child_frame_id: '/robot2', pose: { pose, covariance } });
    first.graph.run(1);
    expect(poses.at(-1).pose.covariance[0]).toBeLessThan(0.9 * poses[0].pose.covariance[0]);
    for (const node of second.nodes.values()) node.kill();
    expectArrival(first);
  });

  it("corrects one robot's GPS by another that stands at a known place", () => {
    const settings = (known) => [
      forNode('fleet_localizer', {
        gps_topic: 'fix',
        'datum.latitude': 45,
        gps_correlation: 0.999,
        set_initial_pose: known,
        'initial_pose.x': 1,
        'initial_pose.y': 1.5,
      }),
    ];
    const fleet = launch(ROOM, [
      { start: at(1, 1.5), settings: settings(true) },
      { start: at(4, 1), settings: settings(false) },
    ]);
    const poses = listen(fleet[1], PoseWithCovarianceStamped, 'fleet/gps_pose');
    for (const { user, robot, graph } of fleet) {
      const [latitude, longitude] = [
        45 + (robot.base.pose.y + 2) / 111_132,
        (robot.base.pose.x - 1) / 78_847,
      ];
      user.publisher(NavSatFix, 'fix', RELIABLE).publish({
        header: toHeader(0, ''),
        status: { status: 0 },
        latitude,
        longitude,
        position_covariance: Array(9).fill(0),
      });
      graph.run(0.1);
    }
    expect(distance(fromPoseMessage(poses[0].pose.pose), at(4, 1))).toBeLessThan(0.02);
  });

  it('is shown by the console, which sends a goal to any one and stops them all', () => {
    const [first, second] = launch(ROOM, [{ start: at(1, 1.5) }, { start: at(2, 2.4) }]);
    const page = new ConsoleNode(first.createNode('console'));
    first.graph.run(2);
    page.obey({ type: 'send', robot: 'robot2', pose: [3, 2, 0] });
    first.graph.run(12);
    expect(page.view().teammates).toMatchObject([
      { name: 'robot2', pose: [expect.closeTo(3, 1), expect.closeTo(2, 1), expect.closeTo(0, 0)] },
    ]);
    page.obey({ type: 'stop', engaged: true });
    first.graph.run(1);
    expect([first, second].map(({ goals }) => goals.status.reason)).toEqual([
      'emergency_stop',
      'emergency_stop',
    ]);
  });
});
