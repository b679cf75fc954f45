// Tests of the patrol mission, in the simulator. They need no ROS.
//   npx tsx --test examples/patrol.test.ts
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { box, distance, room, Scenario } from 'trundle-nav/sim';
import patrol from './patrol.js';

/** Two rooms, with a door between them at (3, 1.5). */
const map = room(6, 3, [box(3, 0.5, 0.1, 1), box(3, 2.5, 0.1, 1), box(0.2, 0.2, 0.4, 0.4)]);
const places = { office: { x: 5, y: 1, yaw: 0 }, desk: { x: 1, y: 2, yaw: 0 } };
const start = { x: 1.5, y: 1.5, yaw: 0 };
const args = ['office', 'desk'];
const shutDoor = box(3, 1.5, 0.1, 1);

test('it tries again until the door is opened', async () => {
  const scenario = new Scenario({ map, places, start });
  const openDoor = scenario.add(shutDoor);
  scenario.after(120, openDoor);

  assert.deepEqual(await scenario.run(patrol, { args }), []);
  assert.ok(scenario.time > 120);
  assert.ok(distance(scenario.pose, places.desk) < 0.05);
  assert.equal(scenario.contacts, 0);
});

test('it goes on without a place that stays shut', async () => {
  const scenario = new Scenario({ map, places, start, obstacles: [shutDoor] });
  assert.deepEqual(await scenario.run(patrol, { args }), ['office']);
});

test('it gives up when a motor fails', async () => {
  const scenario = new Scenario({ map, places, start });
  scenario.after(3, () => scenario.setFaults('left_motor_dead'));
  await assert.rejects(scenario.run(patrol, { args }), { reason: 'wheel_fault' });
});
