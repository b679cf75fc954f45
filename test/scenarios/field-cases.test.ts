// Faults from real rooms, each written with the public simulator alone, as a user's bug report would be.
import { expect, it } from 'vitest';
import {
  box,
  disc,
  distance,
  PoseStamped,
  Random,
  RELIABLE,
  room,
  Scenario,
  toPoseStamped,
} from 'trundle-nav/sim';

const seed = Number(process.env.SEED ?? 1);
const at = (x, y, yaw = 0) => ({ x, y, yaw });
const KITCHEN = at(1.9, 2, 1.5);
/** The trip to the kitchen usually takes 35 s. */
const inHouse = (options = {}) => new Scenario({ map: 'house', start: at(-2, -0.5), seed, ...options });

function expectArrival(scenario, goal, seconds) {
  const result = scenario.drive(goal, 300);
  expect(result.reason).toBe('reached');
  expect(result.seconds).toBeLessThan(seconds);
  expect(distance(scenario.pose, goal)).toBeLessThan(0.05);
  expect(scenario.contacts).toBe(0);
}

const keptItsPose = ({ holds }) => !holds.has('lost') && !holds.has('ambiguous');

it('stands within half a metre when a cloth covers the lidar, and goes on when it is gone', () => {
  const scenario = inHouse();
  let [covered, uncovered] = [NaN, NaN];
  scenario.after(5, () => (scenario.setFaults('lidar_covered'), (covered = scenario.travelled)));
  scenario.after(65, () => (scenario.setFaults('none'), (uncovered = scenario.travelled)));
  expectArrival(scenario, KITCHEN, 120);
  expect(uncovered - covered).toBeLessThan(0.5);
  expect(scenario.holds).toContain('lidar_blind');
});

it('keeps its pose beside a glass wall that is on the map, and goes round it', () => {
  const furniture = [box(8.6, 4.7, 0.8, 0.6), box(0.2, 0.2, 0.4, 0.4), box(1, 4.8, 1, 0.4)];
  const partition = box(3, 2, 0.1, 4);
  const scenario = new Scenario({
    map: room(9, 5, [...furniture, partition]),
    world: room(9, 5, furniture),
    obstacles: [{ ...partition, material: 'glass' }],
    start: at(2.25, 2),
    seed,
  });
  expectArrival(scenario, at(5, 2), 70);
  expect(keptItsPose(scenario)).toBe(true);
});

it('keeps its pose when the driver blanks the rear 120° of each scan', () => {
  const scenario = inHouse();
  scenario.intercept('scan', (scan, send) => {
    const isRear = (i) => Math.abs(scan.angle_min + i * scan.angle_increment - Math.PI) < Math.PI / 3;
    send({ ...scan, ranges: scan.ranges.map((range, i) => (isRear(i) ? NaN : range)) });
  });
  expectArrival(scenario, KITCHEN, 70);
  expect(keptItsPose(scenario)).toBe(true);
});

it('drives although its lidar sees the posts of its own shelf', () => {
  const parts = [0.05, -0.17].flatMap((x) => [disc(x, 0.11, 0.006), disc(x, -0.11, 0.006)]);
  expectArrival(inHouse({ robot: 'waffle', faults: { parts } }), KITCHEN, 70);
});

it('drives through the false returns that sunlight causes', () => {
  expectArrival(
    inHouse({ faults: { speckle: { centre: 0, width: Math.PI / 2, share: 0.03 } } }),
    KITCHEN,
    70,
  );
});

it.each([4, 2.55])(
  'stops pushing against a foot under the lidar, and is honest about a goal at x = %d',
  (x) => {
    const scenario = new Scenario({
      map: room(5, 3, [box(4.6, 2.7, 0.8, 0.6), box(0.2, 0.2, 0.4, 0.4)]),
      obstacles: [{ ...box(2.5, 1.5, 0.05, 0.6), height: 0.05 }],
      start: at(1, 1.5),
      seed,
    });
    const { reached, reason } = scenario.drive(at(x, 1.5), 300);
    expect(scenario.pushed).toBeGreaterThan(0);
    expect(scenario.pushed).toBeLessThan(10);
    expect(reason).not.toBe('timeout');
    expect(reached).toBe(distance(scenario.pose, at(x, 1.5)) < 0.15);
  },
);

it('names the wheel when one motor cuts out', () => {
  const scenario = inHouse();
  scenario.after(5, () => scenario.setFaults({ motorGains: [0, 1] }));
  const result = scenario.drive(KITCHEN);
  expect(result).toMatchObject({ reason: 'wheel_fault', message: expect.stringContaining('left wheel') });
  expect(result.seconds).toBeLessThan(35);
  expect(scenario.contacts).toBe(0);
});

it('keeps its pose in a room whose furniture has moved since it was mapped', () => {
  const fixed = [box(5.8, 2.6, 0.4, 1), box(0.2, 3.7, 0.4, 0.6)];
  const scenario = new Scenario({
    map: room(6, 4, [...fixed, box(2, 0.45, 2, 0.9), box(3, 3.8, 1.6, 0.4)]),
    world: room(6, 4, [...fixed, box(2.5, 3.55, 2, 0.9), box(4.8, 0.2, 1.6, 0.4)]),
    start: at(2, 1.4),
    seed,
  });
  expectArrival(scenario, at(5, 2), 40);
  expect(keptItsPose(scenario)).toBe(true);
});

it('drives on while a script sends nearly the same goal ten times a second', () => {
  const [scenario, random] = [inHouse(), new Random(seed)];
  const { user } = scenario.simulation;
  const goals = user.publisher(PoseStamped, 'goal_pose', RELIABLE);
  user.every(0.1, () =>
    goals.publish(toPoseStamped(0, 'map', { ...KITCHEN, x: KITCHEN.x + random.gaussian(0.005) })),
  );
  expect(scenario.advance(52, () => distance(scenario.pose, KITCHEN) < 0.1)).toBe(true);
  expect(scenario.contacts).toBe(0);
});
