import { expect, onTestFinished } from 'vitest';
import { distance, wrapAngle } from '../../src/math/pose.ts';
import { LocalGraph } from '../../src/ros/in-process/graph.ts';
import { BEST_EFFORT } from '../../src/ros/node.ts';
import { box } from '../../src/sim/shapes.ts';
import { forNode, readPreset } from '../../src/stack/settings.ts';
import { Simulation } from '../../src/stack/simulation.ts';
import { DiagnosticArray } from '../../src/messages/standard.ts';
import { room } from './rooms.ts';

export const at = (x, y, yaw = 0) => ({ x, y, yaw });

export { room };

/** Two rooms, 6 × 3 m together, joined by a door at (3, 1.5). */
export function twoRooms(door, resolution = 0.05) {
  const wall = (3 - door) / 2;
  return room(6, 3, [box(3, wall / 2, 0.1, wall), box(3, 3 - wall / 2, 0.1, wall)], resolution);
}

export const ROOM = room(5, 3, [box(4.6, 2.7, 0.8, 0.6), box(0.2, 0.2, 0.4, 0.4)]);
export const START = at(1, 1.5);
export const GOAL = at(4, 1, 1);

/** A simulation that keeps its log, and fails the test if any node throws. `parameters` are by node name. */
export function simulate({ robot = 'burger', parameters = {}, graph = new LocalGraph(), ...options } = {}) {
  const log = [];
  graph.onLog = (line) => log.push(line);
  onTestFinished(() => expect(log.filter(({ text }) => text.startsWith('Internal error'))).toEqual([]));
  const settings = [
    ...readPreset(robot),
    ...Object.entries(parameters).map(([name, values]) => forNode(name, values)),
  ];
  return Object.assign(new Simulation({ map: ROOM, start: START, settings, graph, ...options }), { log });
}

export function ready(options = {}) {
  const simulation = simulate(options);
  expect(simulation.waitUntilReady()).toBe(true);
  return simulation;
}

/** Collects a topic's messages. */
export function listen(simulation, type, topic, qos = BEST_EFFORT) {
  const messages = [];
  simulation.user.subscribe(type, topic, qos, (message) => messages.push(message));
  return messages;
}

/** Sends a goal, and runs until the robot is at speed. */
export function setOff(simulation, goal = GOAL) {
  const trip = simulation.send(goal);
  expect(simulation.graph.run(20, () => simulation.robot.base.velocity.v > 0.15)).toBe(true);
  return trip;
}

export function resultOf(simulation, trip, seconds = 300) {
  simulation.graph.run(seconds, () => trip.result !== undefined);
  return trip.result;
}

/** Judges by the simulator's truth. */
export function expectArrival(simulation, goal = GOAL, result = simulation.drive(goal, 300)) {
  const { pose, contacts } = simulation.robot.base;
  expect(result).toMatchObject({ reached: true, reason: 'reached' });
  expect(distance(pose, goal)).toBeLessThan(0.05);
  expect(Math.abs(wrapAngle(pose.yaw - goal.yaw))).toBeLessThan(0.15);
  expect(contacts).toBe(0);
  return result;
}

export const isCommandedStill = ({ robot }) => robot.base.command.v === 0 && robot.base.command.w === 0;

/** The base gets zero within `seconds`, and nothing else for a while after. */
export function expectStop(simulation, seconds) {
  simulation.graph.run(seconds);
  expect(simulation.graph.run(2, () => !isCommandedStill(simulation))).toBe(false);
}

/** Calls a service, and runs until it answers. */
export function call(simulation, type, name, request = {}) {
  let response;
  simulation.user.client(type, name).call(request, (answer) => (response = answer));
  simulation.graph.run(30, () => response !== undefined);
  return response;
}

/** What `diagnostics` says a few seconds from now: messages by their codes. */
export function findings(simulation) {
  const reports = listen(simulation, DiagnosticArray, 'diagnostics');
  simulation.graph.run(3);
  return Object.fromEntries(
    reports
      .at(-1)
      .status.slice(1)
      .map(({ name, message }) => [name.replace('trundle: ', ''), message]),
  );
}
