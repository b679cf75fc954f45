import { describe, expect, it } from 'vitest';
import { cellCentreInMap, OCCUPIED } from '../../../../src/maps/grid.ts';
import { Polyline } from '../../../../src/math/polyline.ts';
import { distance } from '../../../../src/math/pose.ts';
import { toHeader, toOccupancyGrid } from '../../../../src/messages/convert.ts';
import { OccupancyGrid } from '../../../../src/messages/standard.ts';
import { LATCHED } from '../../../../src/ros/node.ts';
import { Person } from '../../../../src/sim/people.ts';
import { box, distanceToShape } from '../../../../src/sim/shapes.ts';
import { at, ready, room, simulate } from '../../../support/scenes.ts';
import { Referee } from '../../../support/trials/referee.ts';
import { TRIAL_FAULTS } from '../../../support/trials/faults.ts';
import { Trial } from '../../../support/trials/trial.ts';

describe('the map binds', () => {
  it.each(['glass', 'mirror', 'dark', 'glossy'])(
    'keeps the robot off a mapped partition that is %s',
    (material) => {
      const [partition, things] = [box(3, 1.2, 0.1, 2.4), [box(5.6, 0.3, 0.8, 0.6), box(0.3, 3.2, 0.6, 0.6)]];
      const simulation = simulate({
        map: room(6, 3.5, [partition, ...things]),
        world: room(6, 3.5, things),
        start: at(1.5, 1),
      });
      simulation.world.add({ ...partition, material });
      simulation.waitUntilReady();
      simulation.drive(at(4.5, 1), 90);
      expect(simulation.robot.base.pose.x).toBeGreaterThan(2);
      expect(simulation.robot.base.contacts).toBe(0);
    },
  );

  function withoutPose(map, start, zone) {
    const simulation = simulate({ map, start, parameters: { amcl: { set_initial_pose: false } } });
    const cells = map.cells.map((_, cell) =>
      distanceToShape(zone, cellCentreInMap(map, cell)) < 0.036 ? OCCUPIED : 0,
    );
    simulation.user
      .publisher(OccupancyGrid, 'keepout_filter_mask', LATCHED)
      .publish(toOccupancyGrid(toHeader(0, 'map'), { ...map, cells }));
    expect(simulation.waitUntilReady(5)).toBe(false);
    return Object.assign(simulation, { referee: new Referee(simulation, { zones: [zone] }) });
  }

  it('keeps it out of a keep-out zone while it drives to tell two like places apart', () => {
    const simulation = withoutPose(room(8, 3), at(1, 1.5), box(3, 1.5, 0.6, 3));
    simulation.drive(at(1.5, 0.7), 60);
    expect(simulation.referee.metres).toBeGreaterThan(1);
    expect([...simulation.referee.violations]).toEqual([]);
  });

  it('lets it only turn in place, and ask, when it could be anywhere', () => {
    const simulation = withoutPose(room(12, 12), at(6, 2.5), box(6, 4, 1, 1));
    expect(simulation.drive(at(2, 2), 120)).toMatchObject({
      reason: 'ambiguous',
      message: expect.stringMatching(/keep-out.*Give its pose/),
    });
    expect(simulation.referee.metres).toBeLessThan(0.05);
  });
});

describe('someone comes round a blind corner at 1 m/s', () => {
  const parameters = {
    '/**': { max_wheel_speed: 0.55, max_vel_x: 0.45, command_lag: 0.2 },
    simulator: { servo_limit: 0.56, firmware_max_v: 0.56, lag: 0.2 },
  };
  // In each, the person's way meets the robot's at (3.2, 0.6), three metres after they set off.
  it.each([
    [
      'a bend',
      [box(1.4, 2.6, 2.8, 2.8), box(4.6, 2, 1.2, 4)],
      at(3.4, 2.6, 1.57),
      [at(3.2, 3.6), at(3.2, 0.6), at(0.3, 0.6)],
    ],
    [
      'a door',
      [box(2.8, 2.55, 0.1, 2.9), box(2.8, 0.05, 0.1, 0.1)],
      at(4.5, 0.6),
      [at(3.2, 3.6), at(3.2, 0.25)],
    ],
    [
      'a side passage',
      [box(1.4, 2.6, 2.8, 2.8), box(4.4, 2.6, 1.6, 2.8)],
      at(4.7, 0.6),
      [at(3.1, 3.6), at(3.1, 0.25)],
    ],
  ])(
    'a robot of 0.45 m/s with 0.2 s of lag stands in time at %s, whenever they come',
    (_, walls, goal, way) => {
      let nearest = Infinity;
      for (let setsOffAt = 1.3; setsOffAt < 2.5; setsOffAt += 0.15) {
        const simulation = ready({
          robot: 'waffle',
          map: room(5.2, 4, walls),
          start: at(0.8, 0.6),
          parameters,
        });
        const { graph, world, robot, user } = simulation;
        simulation.send(goal);
        graph.run(20, () => robot.base.pose.x > setsOffAt);
        const person = new Person(world, new Polyline(way), 1);
        user.every(0.025, () => person.step(robot.base, 0.025));
        graph.run(4.5, () => void (nearest = Math.min(nearest, distance(person.position, robot.base.pose))));
        expect(robot.base.collisions).toBe(0);
      }
      expect(nearest).toBeLessThan(0.5);
    },
  );
});

it.each(TRIAL_FAULTS.map((fault, i) => [fault.name, 1 + i, fault]))(
  'keeps the rules of motion in a random room where %s (seed %i)',
  (_, seed, fault) => {
    const { violations, reason, isNamed } = new Trial(seed, { fault }).run();
    expect([...violations.values()]).toEqual([]);
    expect(isNamed ? 'reached' : reason).toBe('reached');
  },
);
