import { describe, expect, it } from 'vitest';
import { advance, between, compose, distance, IDENTITY, norm, STILL } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { levelMount, poseOfMount, upwardShareOf } from '../../src/perception/beams.ts';
import { turnRateOf } from '../../src/perception/gyro.ts';
import { OdometryTracker } from '../../src/perception/odometry-tracker.ts';
import { PoseTrail } from '../../src/perception/pose-trail.ts';
import { ScanQueue } from '../../src/perception/scan-queue.ts';
import { SensorClock } from '../../src/perception/sensor-clock.ts';
import { StampOrder } from '../../src/perception/stamp-order.ts';
import { StepSelector } from '../../src/perception/step-selector.ts';
import { TransformTree } from '../../src/perception/transform-tree.ts';
import { forSeeds, randomPose } from '../support/properties.ts';
import { at } from '../support/rooms.ts';

describe('the sensor clock', () => {
  it.each([0, -0.5, 3e7])(
    "tells the robot's time to within the quickest delays, when it is %f s ahead",
    (offset) => {
      const [clock, random] = [new SensorClock(), new Random(1)];
      for (let time = 0; time < 20; time += 0.05)
        clock.observe(time + offset, time + random.uniform(0.01, 0.05));
      expect(20 + offset - clock.sensorTime(20)).toSatisfy((late) => late >= 0.01 && late < 0.015);
    },
  );

  it('shows a growing backlog as age, but follows a crystal that runs slow', () => {
    const ageAfter = (seconds, rate) => {
      const clock = new SensorClock();
      for (let time = 0; time <= seconds; time++) clock.observe(rate * time, time);
      return clock.sensorTime(seconds) - rate * seconds;
    };
    expect(ageAfter(10, 0.9)).toBeCloseTo(1, 1);
    expect(ageAfter(3600, 0.9999)).toBeCloseTo(0, 9);
  });

  it('starts afresh after a reset', () => {
    const clock = new SensorClock();
    clock.observe(100, 0);
    clock.reset();
    expect(clock.isSet).toBe(false);
    clock.observe(5, 1);
    expect([clock.isSet, clock.sensorTime(2)]).toEqual([true, 6]);
  });
});

it.each([
  ['a repeated stamp as late', [1, 2, 2, 3], 'next next late next'],
  ['old stamps between new ones as late', [5, 1, 6, 2, 7, 3, 8], 'next late next late next late next'],
  ['three advancing old stamps as a new timeline', [9, 1, 2, 3, 4], 'next late late restart next'],
  ['one old stamp, however often it comes, as late', [9, 1, 1, 1, 1], 'next late late late late'],
  ['old stamps out of order as late', [9, 3, 2, 1, 10], 'next late late late next'],
])('takes %s', (_, stamps, verdicts) => {
  const order = new StampOrder();
  expect(stamps.map((stamp) => order.classify(stamp)).join(' ')).toBe(verdicts);
});

describe('a pose trail', () => {
  const VELOCITY = { v: 0.3, w: 1 };
  const truthAt = (time) => advance(IDENTITY, VELOCITY, time);
  function trailUntil(seconds) {
    const trail = new PoseTrail(5);
    for (let i = 0; i <= 20 * seconds; i++) trail.add(i / 20, truthAt(i / 20), VELOCITY);
    return trail;
  }

  it('gives the pose on a circle between its samples, across the seam of the headings, and after its end', () => {
    const trail = trailUntil(4);
    for (let time = 0; time < 5; time += 0.013) {
      const { x, y, yaw } = between(truthAt(time), trail.at(time));
      expect(norm(x, y) + Math.abs(yaw)).toBeLessThan(1e-4);
    }
  });

  it('keeps between once and twice its span, and holds the oldest pose before that', () => {
    for (const seconds of [10, 11, 37]) {
      const trail = trailUntil(seconds);
      expect(seconds - trail.oldestTime).toSatisfy((kept) => kept >= 5 && kept <= 10);
      expect(trail.at(-1)).toEqual(truthAt(trail.oldestTime));
    }
  });

  it("lets a gyro's orientation count only where the base turns by just as much", () => {
    const before = { time: 1, rate: 0.7, yaw: 0.2 };
    const rateWith = (yaw) => turnRateOf({ time: 1.1, rate: 0.7, yaw }, before, trailUntil(2));
    expect([0.3, 0.2, 0.35, undefined].map(rateWith)).toEqual([expect.closeTo(1, 9), 0.7, 0.7, 0.7]);
  });
});

describe('the transform tree', () => {
  const level = ({ x, y, yaw }) => ({
    translation: { x, y, z: 0.1 },
    rotation: { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) },
  });
  const ROLLED = { translation: { x: 0, y: 0, z: 0 }, rotation: { x: 1, y: 0, z: 0, w: 0 } };

  it('relates any two frames of a random tree as composing their poses does', () =>
    forSeeds(30, (random) => {
      const [tree, inRoot] = [new TransformTree(), [IDENTITY]];
      for (let child = 1; child < 8; child++) {
        const [parent, pose] = [random.index(child), randomPose(random)];
        tree.set(`f${parent}`, `f${child}`, level(pose));
        inRoot.push(compose(inRoot[parent], pose));
      }
      const [a, b] = [random.index(8), random.index(8)];
      const { x, y, yaw } = between(
        between(inRoot[a], inRoot[b]),
        poseOfMount(tree.lookup(`f${a}`, `f${b}`)),
      );
      expect(norm(x, y) + Math.abs(yaw)).toBeLessThan(1e-9);
    }));

  it('mirrors all that hangs below a frame that is upside down', () => {
    const tree = new TransformTree();
    tree.set('base', 'bracket', ROLLED);
    tree.set('bracket', 'lidar', level(at(0.1, 0.2, 0.5)));
    const mount = tree.lookup('base', 'lidar');
    expect([...Object.values(poseOfMount(mount)), upwardShareOf(mount)]).toEqual(
      [0.1, -0.2, -0.5, -1].map((value) => expect.closeTo(value, 9)),
    );
  });

  it('ignores what is no rigid motion', () => {
    const tree = new TransformTree();
    tree.set('base', 'lidar', level(at(0.1, 0)));
    tree.set('base', 'lidar', level(at(NaN, 0)));
    tree.set('base', 'lidar', { ...ROLLED, rotation: { x: 0, y: 0, z: 0, w: 0 } });
    expect(tree.lookup('base', 'lidar').x).toBeCloseTo(0.1, 9);
  });

  it('relates no frames that are not connected, even if they form a loop', () => {
    const tree = new TransformTree();
    tree.set('a', 'b', ROLLED);
    tree.set('b', 'a', ROLLED);
    expect(tree.lookup('base', 'a')).toBeUndefined();
  });

  it("finds a sensor under the robot's prefix when its driver leaves that out", () => {
    const tree = new TransformTree();
    tree.set('tb1/base', 'tb1/lidar', level(at(0.1, 0)));
    for (const name of ['lidar', 'tb1/lidar'])
      expect(tree.lookupMount('tb1/base', name).x).toBeCloseTo(0.1, 9);
  });
});

describe('the odometry tracker', () => {
  const ROLLING = { v: 0.2, w: 0 };
  /** It has followed a second of driving along x, up to (2, 0) at the stamp 100. */
  function tracking() {
    const clock = { uptime: 0 };
    const tracker = new OdometryTracker(() => clock.uptime, false);
    const add = (stamp, pose, velocity = ROLLING) => (
      (clock.uptime += 0.05),
      tracker.add(stamp, pose, velocity)
    );
    for (let i = -20; i <= 0; i++) expect(add(100 + i / 20, at(2 + i / 100, 0))).toBe('continuous');
    return { tracker, add };
  }

  it('drops a late message, and keeps the clock and the pose', () => {
    const { tracker, add } = tracking();
    expect([add(99, at(9, 9)), tracker.trail.latest, tracker.now()]).toEqual([
      'late',
      at(2, 0),
      expect.closeTo(100.05),
    ]);
  });

  it.each([
    ['a leap', 100.05, at(5, 1, 2), 2.01],
    ['a return to the origin after a long gap', 130, IDENTITY, 2.02],
  ])('takes %s for a reset, and carries the old frame over', (_, stamp, pose, oldX) => {
    const reset = tracking().add(stamp, pose);
    expect(reset).toMatchObject({ time: false, pose: true });
    expect(distance(compose(reset.newFromOld, at(oldX, 0)), pose)).toBeCloseTo(0, 9);
  });

  it('follows a clock that is set back, from its third stamp on', () => {
    const { tracker, add } = tracking();
    expect([1, 1.05, 1.1].map((stamp) => add(stamp, at(2, 0)))).toMatchObject([
      'late',
      'late',
      { time: true, pose: false },
    ]);
    expect(tracker.now()).toBeCloseTo(1.1, 9);
  });

  it.each([
    [STILL, { v: 0.4, w: 0 }],
    [
      { v: 0.3, w: 126 },
      { v: 0.3, w: 0 },
    ],
    [
      { v: 50, w: 0.1 },
      { v: 0.4, w: 0.1 },
    ],
  ])('mends the reported velocity %o by the change of pose', (reported, { v, w }) => {
    const { tracker, add } = tracking();
    add(100.05, at(2.02, 0), reported);
    expect(tracker.trail.velocity).toEqual({ v: expect.closeTo(v, 6), w: expect.closeTo(w, 6) });
  });
});

describe('the scan queue', () => {
  /** Each scan is its own stamp, and its sweep lasts 0.2 s. */
  function queueAt(time) {
    const trail = new PoseTrail();
    const now = () => trail.latestTime;
    const queue = new ScanQueue({
      odometry: { trail, baseFrame: 'base', now },
      uptime: now,
      mountOf: (frame) => (frame === 'lidar' ? levelMount(IDENTITY) : undefined),
    });
    const reach = (later) => trail.add(later, IDENTITY, STILL);
    [0, time].forEach(reach);
    return {
      queue,
      reach,
      add: (stamp, frame = 'lidar') => queue.add(stamp, stamp, frame),
      take: () => queue.take((stamp) => stamp + 0.2)?.stamp,
    };
  }

  it('holds a scan until odometry covers its sweep, and then gives only the newest', () => {
    const { reach, add, take } = queueAt(1);
    expect([1, 1.2, 0.5, 1.4].map((stamp) => add(stamp))).toEqual([true, true, false, true]);
    expect(take()).toBeUndefined();
    reach(1.5);
    expect([take(), take()]).toEqual([1.2, undefined]);
  });

  it('is fresh for 0.6 s after a scan, and then says that they have stopped', () => {
    const { queue, reach, add, take } = queueAt(1);
    add(0.8);
    take();
    expect([1.55, 1.65].map((time) => (reach(time), queue.isFresh))).toEqual([true, false]);
    expect(queue.diagnose('scan')).toMatchObject({
      code: 'no_scan',
      message: expect.stringMatching('have stopped'),
    });
  });

  it.each([
    ['no_lidar_transform', 4.7, 'other'],
    ['scan_clock', 500, 'lidar'],
    ['stale_scan', 4, 'lidar'],
  ])('names %s as the reason why no scan gets through', (code, stamp, frame) => {
    const { queue, add, take } = queueAt(5);
    add(stamp, frame);
    take();
    expect([queue.isFresh, queue.diagnose('scan').code]).toEqual([false, code]);
  });
});

it.each([
  ['the filter, when the two nearly agree', 0.05, 0.04, 0.04],
  ['the filter, when the base steps backwards', -0.1, 0.04, 0.04],
  ['the base, when the filter has jumped', 0.05, -3, 0.05],
  ['the base, when the filter is silent', 0.05, undefined, 0.05],
])('takes the step between two scans from %s', (_, byBase, byFilter, step) => {
  const fused = new PoseTrail();
  const steps = new StepSelector(fused);
  fused.add(1, at(3, 0), { v: 0.2, w: 0 });
  expect(steps.next({ stamp: 1, odomFromBase: IDENTITY })).toEqual(IDENTITY);
  if (byFilter) fused.add(1.2, at(3 + byFilter, 0), { v: 0.2, w: 0 });
  expect(steps.next({ stamp: 1.2, odomFromBase: at(byBase, 0) }).x).toBeCloseTo(step, 9);
});
