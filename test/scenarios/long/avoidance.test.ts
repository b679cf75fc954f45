import { describe, expect, it } from 'vitest';
import { CONTROLLER_NAMES } from '../../../src/control/controllers/controllers.ts';
import { readParameterFile } from '../../../src/formats/parameter-file.ts';
import { distance } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { toTwist } from '../../../src/messages/convert.ts';
import { Twist } from '../../../src/messages/standard.ts';
import { NEWEST } from '../../../src/ros/node.ts';
import { box } from '../../../src/sim/shapes.ts';
import { walker } from '../../../src/sim/world.ts';
import { overridesFor } from '../../../src/stack/settings.ts';
import { addCrowd } from '../../support/crowds.ts';
import { scratch, trundle } from '../../support/files.ts';
import { at, expectArrival, ready, room, twoRooms } from '../../support/scenes.ts';

describe.each(CONTROLLER_NAMES)('the local planner "%s"', (local_planner) => {
  it('passes a narrow door and an unmapped box', () => {
    const simulation = ready({
      map: twoRooms(0.45),
      start: at(1, 0.6),
      parameters: { local_planner: { local_planner } },
    });
    simulation.world.add(box(4, 1.7, 0.3, 0.3));
    expectArrival(simulation, at(5.2, 2.2, 1));
  });
});

describe('a polygon', () => {
  const PLANK = '[[0.3, 0.09], [-0.2, 0.09], [-0.2, -0.09], [0.3, -0.09]]';
  const parameters = { '/**': { footprint: PLANK } };

  it('passes a door narrower than its turning circle', () => {
    expectArrival(ready({ map: twoRooms(0.4), start: at(1, 1), parameters }), at(5, 2, 1));
  });

  it('takes the long way when the short one has a corner too tight for it, and refuses a heading that does not fit', () => {
    // A 0.3 m passage with two right-angled bends, and a wide gap at the top.
    const walls = [
      box(2.75, 0.4, 0.5, 0.8),
      box(3.4, 0.8, 0.8, 1.6),
      box(2.35, 2.1, 0.7, 2),
      box(3.1, 2.5, 0.8, 1.2),
    ];
    const simulation = ready({ map: room(6, 4.2, walls), start: at(1, 0.95), parameters });
    const trajectory = simulation.record();
    expectArrival(simulation, at(5, 1.75));
    expect(Math.max(...trajectory.map(({ y }) => y))).toBeGreaterThan(3.1);
    expect(simulation.drive(at(5.8, 1, 0)).reason).toBe('goal_too_close');
  });

  it('is kept by the guard from swinging into a wall', () => {
    const simulation = ready({ map: room(4, 3), start: at(2, 0.25), parameters });
    const publisher = simulation.user.publisher(Twist, 'cmd_vel_teleop', NEWEST);
    simulation.user.every(0.1, () => publisher.publish(toTwist({ v: 0, w: -1.5 })));
    simulation.graph.run(5);
    expect(simulation.robot.base.contacts).toBe(0);
    expect(simulation.robot.base.pose.yaw).toBeLessThan(-0.25);
  });
});

describe('among people', () => {
  it('gets away after someone has brushed past it on open floor, leaving marks too near to refute', () => {
    const simulation = ready({ map: room(12, 12, [box(6, 8.6, 1, 0.4)]), start: at(6, 6) });
    const { world, graph, robot } = simulation;
    world.obstacles.add(walker([at(7, 6.03), at(1, 6.03)], 0.85));
    graph.run(5);
    world.obstacles.clear();
    simulation.drive(at(8, 6));
    expect(distance(robot.base.pose, at(8, 6))).toBeLessThan(0.1);
    expect(simulation.log.map(({ text }) => text).join()).toMatch(/cannot get past something close by/);
    expect(robot.base.collisions).toBe(0);
  });

  it('lets someone cross who would have walked into it', () => {
    const simulation = ready({ map: room(6, 7), start: at(1, 3.5) });
    simulation.send(at(5, 3.5));
    simulation.graph.run(5);
    const { base } = simulation.robot;
    const person = walker([at(base.pose.x + 0.75, 0.6), at(base.pose.x + 0.75, 6.6)], 0.8, 0.2);
    simulation.world.obstacles.add(person);
    expect(simulation.graph.run(7, () => distance(person.shape, base.pose) < 0.2 + 0.105 + 0.03)).toBe(false);
  });

  it('reaches its goals among ten who never give way, and drives into none', () => {
    const simulation = ready({ map: room(10, 8, [box(5, 4, 1, 2)]), start: at(1, 1) });
    addCrowd(simulation, new Random(1), 10);
    for (const goal of [at(8, 6), at(3, 6)]) expect(simulation.drive(goal).reached).toBe(true);
    expect(simulation.robot.base.collisions).toBe(0);
  });
});

it('gets through a BARN world, and scores it by the protocol', () => {
  const row = (y, gap) =>
    Array.from({ length: 30 }, (_, i) => [-0.075 - 0.15 * i, y]).filter(([x]) => Math.abs(x - gap) > 0.42);
  const sides = Array.from({ length: 60 }, (_, i) => [
    [-0.075, 0.15 * i],
    [-4.425, 0.15 * i],
  ]).flat();
  const world = {
    radius: 0.075,
    start: [-2.25, 3, 1.57],
    goal: [-2.25, 13],
    path_length: 4,
    centres: [...sides, ...row(0, 9), ...row(6, -1.2), ...row(8, -3)],
  };
  const path = scratch({ 'barn.json': JSON.stringify({ worlds: [world] }), 'bad.json': '{"worlds": [{}]}' });
  const { json } = trundle('sim', '--barn', path('barn.json'), '--json');
  expect(json).toMatchObject({
    success: 1,
    contacts: 0,
    score: expect.closeTo(2 / json.worlds[0].seconds, 2),
  });
  expect(trundle('sim', '--barn', path('bad.json'), '--json').json.error).toMatch(/worlds.0.radius/);
});

describe('tuning', () => {
  it("finds the ultimate gain that the base's lag implies, and gains that arrive", () => {
    const path = scratch();
    const { json } = trundle('tune', '--out', path('gains'), '--json');
    // An integrator behind a delay L and a lag T oscillates where ωL + atan(ωT) = π/2, at a gain of ω√(1 + ω²T²).
    // Here T is 0.05 s, and L is 0.05 s of the base's, half a control period, and up to one period of odometry.
    expect(json.heading.ultimateGain).toBeGreaterThan(9);
    expect(json.heading.ultimateGain).toBeLessThan(17);
    expectArrival(
      ready({ parameters: { tracker: overridesFor(readParameterFile(path('gains.yaml')), '/', 'tracker') } }),
    );
  });
});
