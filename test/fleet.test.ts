import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { alignMaps, mergeMaps } from '../src/fleet/merge.ts';
import { Recognition } from '../src/fleet/recognition.ts';
import { replayFleet } from '../src/fleet/replay.ts';
import { densityTree } from '../src/localization/relocalization/density-tree.ts';
import { cellCentreInMap, countCells } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { invert3, quadratic } from '../src/math/matrix3.ts';
import { between, compose, distance, wrapAngle } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { fromPoseMessage, toHeader } from '../src/messages/convert.ts';
import { NavSatFix, Odometry, PoseWithCovarianceStamped, Text } from '../src/messages/standard.ts';
import { ConsoleNode } from '../src/nodes/console.ts';
import { LocalGraph } from '../src/ros/in-process/graph.ts';
import { BEST_EFFORT, RELIABLE } from '../src/ros/node.ts';
import { box } from '../src/sim/shapes.ts';
import { simulateFleet } from '../src/stack/fleet.ts';
import { forNode } from '../src/stack/settings.ts';
import { ARENA, HOUSE } from './support/drives.ts';
import { scratch, trundle } from './support/files.ts';
import { circlingFleet, leeAndJo, LIKE_ROOMS, NOISE } from './support/fleets.ts';
import { at, expectArrival, listen, resultOf, room, ROOM } from './support/scenes.ts';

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

it('turns samples into the density that they were drawn from', () => {
  const random = new Random(1);
  const density = densityTree(
    Array.from({ length: 4000 }, () => at(random.uniform(0, 2), random.uniform(0, 1))),
  );
  const values = Array.from({ length: 200 }, () =>
    density(at(random.uniform(0.2, 1.8), random.uniform(0.2, 0.8))),
  );
  expect(values.reduce((a, b) => a + b) / 200).toBeCloseTo(0.5, 0.8);
  expect(density(at(5, 5))).toBe(0);
});

describe('recognizing a teammate', () => {
  /** Each robot's own odometry frame lies anywhere. */
  function watch(thingsOfA, thingsOfB, names = ['b']) {
    const recognition = new Recognition();
    let seen;
    for (let time = 0; time < 4; time += 0.2) {
      const [a, b] = [at(0.2 * time, 0), at(3, 0.1 * time, 2)];
      const glimpse = (frame, pose, things) => ({
        time,
        pose: compose(frame, pose),
        things: things.map((thing) => compose(frame, thing)),
      });
      seen = names.map((name) =>
        recognition.compare(
          glimpse(at(5, 1, 1), a, thingsOfA(a, b)),
          name,
          glimpse(at(-2, 7, -2), b, thingsOfB(a, b)),
        ),
      );
    }
    return seen;
  }

  it('finds it among pillars, with its heading', () => {
    const [seen] = watch(
      (a, b) => [at(1, 2), b],
      (a) => [a, at(4, 2)],
    );
    expect(Object.values(between(seen, between(at(0.76, 0), at(3, 0.38, 2)))).map(Math.abs)).toEqual(
      Array(3).fill(expect.closeTo(0, 3)),
    );
  });

  it('declines a pillar that happens to be as far as one that the other sees', () => {
    expect(
      watch(
        () => [at(3, 0)],
        (a, b) => [at(b.x + 3 - a.x, b.y)],
      ),
    ).toEqual([undefined]);
  });

  it('declines when two robots would both fit', () => {
    expect(
      watch(
        (a, b) => [b],
        (a) => [a],
        ['b', 'c'],
      ),
    ).toEqual([undefined, undefined]);
  });
});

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

describe('merging maps', () => {
  const part = (isKept, frame = at(0, 0)) => ({
    ...HOUSE,
    origin: between(frame, HOUSE.origin),
    cells: HOUSE.cells.map((value, cell) => (isKept(cellCentreInMap(HOUSE, cell)) ? value : -1)),
  });

  it('finds how two overlapping parts lie, and joins them', () => {
    const frame = at(7, -3, 2.2);
    const [west, east] = [part(({ x }) => x < 1.5), part(({ x }) => x > -1.5, frame)];
    const { firstFromSecond } = finish(alignMaps(west, east));
    expect(distance(compose(firstFromSecond, east.origin), HOUSE.origin)).toBeLessThan(0.05);
    expect(Math.abs(firstFromSecond.yaw - 2.2)).toBeLessThan(Math.PI / 360);
    expect(countCells(mergeMaps(west, east, firstFromSecond)).free / countCells(HOUSE).free).toBeCloseTo(
      1,
      1,
    );
  });

  it('refuses parts that do not overlap, and different places', () => {
    expect(
      finish(
        alignMaps(
          part(({ x }) => x < -1),
          part(({ x }) => x > 1),
        ),
      ).problem,
    ).toMatch(/do not overlap enough/);
    expect(finish(alignMaps(HOUSE, ARENA)).problem).toMatch(/do not overlap enough/);
    expect(trundle('map', 'merge', 'house', 'turtlebot3_world', '--out', scratch()('m')).status).toBe(1);
  });
});
