import { expect, onTestFinished } from 'vitest';
import { distance, wrapAngle } from '../../src/math/pose.ts';
import { LocalGraph } from '../../src/ros/in-process/graph.ts';
import { BEST_EFFORT } from '../../src/ros/node.ts';
import { forNode, readPreset } from '../../src/stack/settings.ts';
import { Simulation } from '../../src/stack/simulation.ts';
import { DiagnosticArray } from '../../src/messages/standard.ts';
import { at, room, ROOM, twoRooms } from './rooms.ts';

export { at, room, ROOM, twoRooms };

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
