import { afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { writeMap } from '../../src/formats/map-file.ts';
import { distance } from '../../src/math/pose.ts';
import { box, disc } from '../../src/sim/shapes.ts';
import { scratch } from '../support/files.ts';
import { Gazebo } from '../support/gazebo/gazebo.ts';
import { worldSdf } from '../support/gazebo/sdf.ts';
import { watchTouch } from '../support/gazebo/touch.ts';
import { Program, trundle, useNewDomain } from '../support/processes.ts';
import { at, room } from '../support/rooms.ts';

const FURNITURE = [box(3.3, 2.2, 0.6, 0.6), box(0.2, 0.2, 0.4, 0.4), disc(1.4, 2.1, 0.15)];
const WALLS = [
  box(1.8, -0.05, 3.8, 0.1),
  box(1.8, 2.55, 3.8, 0.1),
  box(-0.05, 1.25, 0.1, 2.5),
  box(3.65, 1.25, 0.1, 2.5),
];

beforeAll(Gazebo.install, 900_000);
beforeEach(useNewDomain);
afterEach(Program.stopAll);

it('finds itself, reaches a goal, and on the way back goes round a 6 cm box after touching it', async () => {
  const path = scratch();
  writeMap(path('room'), room(3.6, 2.5, FURNITURE));
  const gazebo = await new Gazebo().start({
    world: worldSdf([...WALLS, ...FURNITURE]),
    start: at(0.8, 1),
    models: process.env.TURTLEBOT3_MODELS,
  });
  const stack = trundle('up', '--map', path('room.yaml'), '--use-sim-time');
  const expectArrival = async (goal) => {
    const result = await trundle('goal', `${goal.x},${goal.y},${goal.yaw}`, '--json').result();
    expect(result, stack.log).toMatchObject({ reached: true });
    expect(distance(gazebo.truth, goal)).toBeLessThan(0.05);
  };
  await stack.logs(/Ready for a goal/, 180);
  await expectArrival(at(2.7, 1, Math.PI));

  const low = { ...box(1.8, 1, 0.2, 0.3), height: 0.06 };
  await gazebo.add(low, 'low');
  const touch = watchTouch(gazebo, low);
  await expectArrival(at(0.8, 1, Math.PI));
  expect(stack.log).toContain('Backing off');
  expect(touch.longest).toBeGreaterThan(0);
  // It stands against the box for a moment before it backs off.
  expect(touch.longest).toBeLessThan(4);
  expect(stack.log).not.toMatch(/ERROR/);
});
