import { describe, expect, it } from 'vitest';
import { cellAt, toGridFrame } from '../../../../src/maps/grid.ts';
import { compose } from '../../../../src/math/pose.ts';
import { fromOccupancyGrid, toTwist } from '../../../../src/messages/convert.ts';
import { OccupancyGrid, Twist } from '../../../../src/messages/standard.ts';
import { LATCHED, RELIABLE } from '../../../../src/ros/node.ts';
import { box } from '../../../../src/sim/shapes.ts';
import { cropped } from '../../../support/rooms.ts';
import {
  at,
  expectArrival,
  expectStop,
  GOAL,
  listen,
  ready,
  resultOf,
  ROOM,
  room,
  setOff,
  START,
  twoRooms,
} from '../../../support/scenes.ts';

describe('a start just off the map', () => {
  const things = [box(4.6, 2.7, 0.8, 0.6), box(6.5, 0.3, 0.6, 0.6)];
  const [world, corner] = [room(7, 3, things), at(5, 3.2)];

  it('is led back over an open edge', () =>
    void expectArrival(ready({ map: cropped(world, corner), world, start: at(5.6, 1.5) }), at(1, 1)));

  it('is not led back through a wall', () => {
    const map = cropped(room(7, 3, [...things, box(5, 1.5, 0.1, 3)]), corner);
    const simulation = ready({ map, world, start: at(5.6, 1.5) });
    expect(simulation.drive(at(1, 1), 60).reason).toBe('start_outside_map');
  });
});

it('drives on a map whose origin is turned', () => {
  const turn = at(7, -3, 2.5);
  const map = { ...ROOM, origin: compose(turn, ROOM.origin) };
  expectArrival(ready({ map, start: compose(turn, START) }), compose(turn, GOAL));
});

it.each([
  [at(5.02, 1), 'goal_occupied'],
  [at(4.7, 2.8), 'goal_unmapped'],
  [at(50, 1), 'goal_outside_map'],
  [at(4.92, 1), 'goal_too_close'],
])('refuses the goal %o at once as %s', (goal, reason) => {
  const simulation = ready();
  expect(simulation.drive(goal)).toMatchObject({ reached: false, reason, seconds: expect.closeTo(0, 0) });
  expect(simulation.robot.base.pose).toEqual(START);
});

it('never reports success beside a goal that something stands on', () => {
  const simulation = ready();
  simulation.world.add(box(GOAL.x, GOAL.y, 0.2, 0.2));
  expect(simulation.drive(GOAL)).toMatchObject({ reached: false, reason: 'goal_blocked' });
  expect(simulation.robot.base.contacts).toBe(0);
});

describe("a start inside a wall's margin", () => {
  it.each([0, 1.2, -1.57, 3])('is eased out of when the wall really is 2 cm away (heading %f)', (yaw) => {
    expectArrival(ready({ start: at(2, 0.127, yaw) }));
  });

  it.each([0, 0.5, 1.57, -1.57, -2.4])(
    "is left before a turn would swing a Waffle's corner into a wall 1 cm away (heading %f)",
    (yaw) => expectArrival(ready({ robot: 'waffle', start: at(2, 0.23, yaw) })),
  );

  it.each([-1.8, -1.2])(
    "is left far enough from a pillar's edge by a sluggish Waffle (heading %f)",
    (yaw) => {
      const parameters = { simulator: { lag: 0.2, dead_band: 0.01 } };
      const map = room(4, 3, [box(1.9, 0.3, 0.2, 0.6)]);
      const simulation = ready({ robot: 'waffle', map, start: at(2.1612, 0.7612, yaw), parameters });
      expectArrival(simulation, at(yaw < -1.5 ? 3.3 : 0.7, 1.5));
    },
  );

  it.each([0, -1.57])(
    'is eased out of when the map has the wall 5 cm within the body (heading %f)',
    (yaw) => {
      const map = room(5, 3, [box(2, 0.05, 0.6, 0.1)]);
      expectArrival(ready({ map, world: room(5, 3), start: at(2, 0.155, yaw) }));
    },
  );
});

describe('the only door closes', () => {
  const beyond = at(5, 1.5);
  function closeDoor() {
    const simulation = ready({ map: twoRooms(0.8) });
    const trip = setOff(simulation, beyond);
    simulation.graph.run(4);
    return { simulation, trip, door: simulation.world.add(box(3, 1.5, 0.05, 0.8)) };
  }

  it('for good: the robot waits, tries its recoveries, and gives up with the reason', () => {
    const { simulation, trip } = closeDoor();
    const result = resultOf(simulation, trip);
    expect(result).toMatchObject({ reached: false, reason: 'blocked' });
    expect(result.seconds).toBeGreaterThan(30);
    expect(simulation.log.map(({ text }) => text).join()).toMatch(
      /Waiting.*Backing up.*Turning.*Forgetting.*nearer/,
    );
    expectStop(simulation, 0.1);
    expect(simulation.robot.base.contacts).toBe(0);
  });

  it('for a while: the robot goes on', () => {
    const { simulation, trip, door } = closeDoor();
    simulation.graph.run(20);
    simulation.world.obstacles.delete(door);
    expectArrival(simulation, beyond, resultOf(simulation, trip));
  });
});

describe('narrow places', () => {
  const cases = [
    ['burger', 0.21],
    ['waffle', 0.44],
  ].flatMap(([robot, width]) =>
    [0.1, 0.2].flatMap((extra) =>
      ['LDS-01', 'LDS-02'].map((lidar) => ({ robot, lidar, door: width + extra })),
    ),
  );
  it.each(cases)(
    'a $robot with an $lidar passes a door of $door m, there and back',
    ({ robot, lidar, door }) => {
      const world = twoRooms(door, 0.005);
      const simulation = ready({
        robot,
        map: twoRooms(door),
        world,
        start: at(1.5, 0.6),
        parameters: { simulator: { lidar } },
      });
      expect(expectArrival(simulation, at(4, 2.4)).seconds).toBeLessThan(30);
      expect(expectArrival(simulation, at(2.5, 2.3)).seconds).toBeLessThan(30);
    },
  );

  it.each([
    ['burger', 0.35],
    ['waffle', 0.6],
  ])('a %s reaches a goal behind it in a corridor of %f m', (robot, width) => {
    expectArrival(ready({ robot, map: room(4, width), start: at(2.5, width / 2) }), at(1, width / 2));
  });
});

describe('a box', () => {
  function costNear(simulation, point) {
    const costmaps = listen(simulation, OccupancyGrid, 'global_costmap/costmap', LATCHED);
    simulation.graph.run(3);
    const costmap = fromOccupancyGrid(costmaps.at(-1));
    const { x, y } = toGridFrame(costmap, point);
    return costmap.cells[cellAt(costmap, x, y)];
  }

  it("is forgotten once removed, when a turn has shown that the silence behind it is not the lidar's fault", () => {
    const parameters = { planner: { prefer_landmarks: false } };
    const simulation = ready({ map: room(12, 8), start: at(2, 4), parameters });
    const thing = simulation.world.add(box(3.5, 4, 0.4, 0.4));
    expect(costNear(simulation, at(3.3, 4))).toBeGreaterThanOrEqual(99);
    simulation.world.obstacles.delete(thing);
    expect(costNear(simulation, at(3.3, 4))).toBeGreaterThanOrEqual(99);
    simulation.drive(at(2, 4, 3));
    expect(costNear(simulation, at(3.3, 4))).toBe(0);
  });

  it('is remembered when the robot drives out of its sight', () => {
    const simulation = ready({ map: room(12, 4), start: at(7, 2) });
    simulation.world.add(box(8.5, 2, 0.4, 0.4));
    expectArrival(simulation, at(2, 2));
    expect(costNear(simulation, at(8.3, 2))).toBeGreaterThanOrEqual(99);
  });
});

describe("a Burger's wheel limit", () => {
  it('scales both parts of a command that is too much, keeping the curve', () => {
    const simulation = ready();
    const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
    simulation.user.every(0.1, () => keys.publish(toTwist({ v: 0.22, w: 2 })));
    simulation.graph.run(2);
    const { v, w } = simulation.robot.base.command;
    expect(v + 0.08 * w).toBeCloseTo(0.21, 6);
    expect(v / w).toBeCloseTo(0.11, 6);
  });

  it('is never passed while navigating', () => {
    const simulation = ready();
    let fastest = 0;
    simulation.user.every(0.01, () => {
      const { v, w } = simulation.robot.base.command;
      fastest = Math.max(fastest, Math.abs(v) + 0.08 * Math.abs(w));
    });
    expectArrival(simulation, at(0.8, 2.5, -1));
    expect(fastest).toBeCloseTo(0.21, 6);
  });
});
