import { describe, expect, it } from 'vitest';
import { TrajectoryTracker } from '../../src/control/controllers/trajectory-tracker.ts';
import { readMap } from '../../src/formats/map-file.ts';
import { cellCentreInMap } from '../../src/maps/grid.ts';
import { Polyline } from '../../src/math/polyline.ts';
import { advance, distance } from '../../src/math/pose.ts';
import { toPoseStamped, toTwist } from '../../src/messages/convert.ts';
import { Bool, PoseStamped, Twist } from '../../src/messages/standard.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../../src/nodes/parameters/robot.ts';
import { RELIABLE } from '../../src/ros/node.ts';
import { resolveParameters } from '../../src/ros/parameters.ts';
import { Person } from '../../src/sim/people.ts';
import { box } from '../../src/sim/shapes.ts';
import { ROBOTS, shippedFile } from '../../src/stack/settings.ts';
import {
  at,
  expectArrival,
  expectStop,
  GOAL,
  ready,
  resultOf,
  room,
  setOff,
  simulate,
  START,
} from '../support/scenes.ts';

const limits = limitsOf(resolveParameters(DRIVE_PARAMETERS, {}));

describe('PID', () => {
  it('tracks a slalom to 2 cm RMS on a slipping base with 100 ms of lag', () => {
    const { robot } = simulate({ map: room(12, 12), start: at(3, 6), nodes: [] });
    const tracker = new TrajectoryTracker();
    const loop = { kp: 1.5, ki: 1.5, kd: 0.02 };
    const velocityAt = (time) => ({ v: 0.15 * Math.min(1, time), w: 0.6 * Math.sin(time) });
    let [reference, squares] = [at(3, 6), 0];
    for (let step = 0; step < 600; step++) {
      const ahead = {
        pose: advance(reference, velocityAt(step * 0.05), 0.1),
        velocity: velocityAt(step * 0.05 + 0.1),
      };
      const expected = advance(robot.base.pose, robot.base.velocity, 0.1);
      robot.base.drive(tracker.update(ahead, expected, 0.05, { along: loop, heading: loop }, limits));
      robot.advanceTo((step + 1) * 0.05);
      reference = advance(reference, velocityAt(step * 0.05), 0.05);
      squares += distance(reference, robot.base.pose) ** 2;
    }
    expect(Math.sqrt(squares / 600)).toBeLessThan(0.02);
  });
});

it('is not misled by the far face of a wall that was mapped from inside only', () => {
  const wall = (y, width) => [box(2.8, y, 5.6, width), box(9.2, y, 5.6, width)];
  const [world, inside] = [wall(5.1, 0.2), wall(5.025, 0.05)].map((walls) => room(12, 12, walls));
  const isSeen = ({ x, y }) => y < 5.05 || (y < 6.5 && Math.abs(x - 6) < 0.4 + 0.5 * (y - 5.05));
  const cells = inside.cells.map((value, cell) => (isSeen(cellCentreInMap(inside, cell)) ? value : -1));
  const simulation = ready({ map: { ...inside, cells }, world, start: at(6, 4, 1.5) });
  expect(simulation.drive(at(6.3, 5.9, 1)).reached).toBe(true);
  // Taking one face for the other would put it 0.15 m off.
  expect(distance(simulation.robot.base.pose, at(6.3, 5.9))).toBeLessThan(0.1);
});

const house = readMap(shippedFile('maps/house.yaml')).grid;

describe('driving to a goal', () => {
  it.each(ROBOTS)('takes a %s through the house, past a box that the map lacks', (robot) => {
    const simulation = ready({ robot, map: house, start: at(-2, -0.5) });
    simulation.world.add(box(0.3, -0.3, 0.4, 0.4));
    expectArrival(simulation, at(4.3, 2, -2));
  });

  it('works with RRT', () => expectArrival(ready({ parameters: { planner: { planner: 'rrt' } } })));

  it.each([[at(1, 1.5, 3)], [at(1.04, 1.5)], [at(1, 1.58)], [at(0.85, 1.5)]])(
    'reaches the nearby pose %o promptly',
    (goal) => {
      expect(expectArrival(ready(), goal).seconds).toBeLessThan(8);
    },
  );

  it('replaces the old goal with a new one', () => {
    const simulation = ready();
    setOff(simulation);
    expectArrival(simulation, at(1, 2.3));
    expect(simulation.log.map(({ text }) => text)).toContainEqual(expect.stringContaining('(replaced)'));
  });

  it("takes a goal in the robot's frame, and refuses an unknown frame and NaN", () => {
    const simulation = ready();
    const goals = simulation.user.publisher(PoseStamped, 'goal_pose', RELIABLE);
    const reasonFor = (frame, pose) => {
      goals.publish(toPoseStamped(0, frame, pose));
      simulation.graph.run(15);
      return simulation.goals.status.ended_reason;
    };
    expect(reasonFor('moon', GOAL)).toBe('unknown_frame');
    expect(reasonFor('map', at(NaN, 0))).toBe('bad_goal');
    expect(reasonFor('base_link', at(1, 0))).toBe('reached');
    expect(distance(simulation.robot.base.pose, at(2, 1.5))).toBeLessThan(0.05);
  });

  it.each([0, 4, 8, 12])(
    'gets past someone who has paced slowly across the way for %i s, and never drives into them',
    (seconds) => {
      const simulation = ready({ map: room(7, 3) });
      const { world, user, robot, graph } = simulation;
      const turns = Array.from({ length: 20 }, (_, i) => at(3, i % 2 ? 2.1 : 0.9));
      const person = new Person(world, new Polyline(turns), 0.15);
      user.every(0.025, () => person.step(robot.base, 0.025));
      graph.run(seconds);
      expect(simulation.drive(at(6, 1.5), 120).reached).toBe(true);
      expect(robot.base.collisions).toBe(0);
    },
  );

  it('keeps within the limits of acceleration', () => {
    const simulation = ready();
    const trajectory = simulation.record();
    expectArrival(simulation, at(1.5, 2.4, -2));
    const speeds = trajectory
      .filter((_, i) => i % 4 === 0)
      .map((pose, i, all) => distance(pose, all[Math.max(0, i - 1)]) / 0.2);
    expect(Math.max(...speeds.slice(1).map((speed, i) => Math.abs(speed - speeds[i]) / 0.2))).toBeLessThan(1);
  });
});

describe('the guard', () => {
  it('ends the goal on an emergency stop, stays stopped through its own restart, and sets nothing moving when released', () => {
    const simulation = ready();
    const button = simulation.user.publisher(Bool, 'emergency_stop', RELIABLE);
    const trip = setOff(simulation);
    button.publish({ data: true });
    expectStop(simulation, 0.001);
    expect(trip.result.reason).toBe('emergency_stop');
    simulation.nodes.get('guard').kill();
    simulation.start('guard');
    simulation.graph.run(1);
    expect(simulation.drive(GOAL).reason).toBe('emergency_stop');
    button.publish({ data: false });
    expectStop(simulation, 0);
    expectArrival(simulation);
  });

  it.each([0.21, -0.21])('stops a driver who heads for a wall at %f m/s, even alone', (v) => {
    const simulation = ready();
    for (const [name, node] of simulation.nodes) if (name !== 'guard' && name !== 'simulator') node.kill();
    const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
    simulation.user.every(0.1, () => keys.publish(toTwist({ v, w: 0 })));
    expectStop(simulation, 25);
    const { pose, contacts } = simulation.robot.base;
    expect(contacts).toBe(0);
    expect(simulation.world.clearance(pose, 1)).toBeLessThan(0.2);
  });

  it('stops for something that appears just ahead', () => {
    const simulation = ready();
    const trip = setOff(simulation, at(4, START.y));
    simulation.world.add(box(simulation.robot.base.pose.x + 0.33, START.y, 0.2, 0.5));
    expectArrival(simulation, at(4, START.y), resultOf(simulation, trip));
  });
});
