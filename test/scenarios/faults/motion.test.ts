import { describe, expect, it } from 'vitest';
import { distance } from '../../../src/math/pose.ts';
import { toPoseStamped, toTwist } from '../../../src/messages/convert.ts';
import { PoseStamped, Trigger, Twist } from '../../../src/messages/standard.ts';
import { RELIABLE } from '../../../src/ros/node.ts';
import { FAULT_EXAMPLES } from '../../../src/sim/faults.ts';
import { box, disc } from '../../../src/sim/shapes.ts';
import {
  at,
  call,
  expectArrival,
  findings,
  GOAL,
  ready,
  resultOf,
  room,
  setOff,
  simulate,
  START,
  twoRooms,
} from '../../support/scenes.ts';

const AHEAD = at(4, START.y);
const low = (shape, height = 0.06) => ({ ...shape, height });
const countOf = (simulation, words) => simulation.log.filter(({ text }) => text.includes(words)).length;

describe('something that the lidar cannot see holds the body', () => {
  it.each([
    ['a 6 cm box', low(box(2.5, 1.5, 0.2, 0.3)), 'burger'],
    ['a shoe that catches one corner', low(disc(2.5, 1.66, 0.05), 0.08), 'waffle'],
    ['a slanting pane of glass', { ...box(2.5, 1.5, 0.02, 0.4, 0.4), material: 'glass' }, 'burger'],
  ])('it stops within 1.5 s, backs off and goes round %s', (_, shape, robot) => {
    const simulation = ready({ robot });
    const { base } = simulation.robot;
    simulation.world.add(shape);
    expect(simulation.drive(AHEAD, 200).reason).toBe('reached');
    expect(distance(base.pose, AHEAD)).toBeLessThan(0.05);
    expect(base.log.longestPush).toBeGreaterThan(0);
    expect(base.log.longestPush).toBeLessThan(1.5);
  });

  it('remembers the place on the next trip', () => {
    const simulation = ready();
    const { robot, graph } = simulation;
    simulation.world.add(low(box(2.5, 1.5, 0.1, 0.1)));
    expect(simulation.drive(AHEAD).reached).toBe(true);
    const bumps = countOf(simulation, 'Backing off');
    expect(simulation.drive(at(1, 1.5, 3)).reached).toBe(true);
    graph.run(1);
    expect([bumps > 0, countOf(simulation, 'Backing off')]).toEqual([true, bumps]);
    expect(distance(robot.base.pose, START)).toBeLessThan(0.05);
  });

  it('names it when it fills the only door', () => {
    const simulation = ready({ map: twoRooms(0.5) });
    simulation.world.add(low(box(3, 1.5, 0.1, 0.5), 0.04));
    expect(simulation.drive(at(5, 1.5)).reason).toBe('low_obstacle');
    expect(simulation.robot.base.log.longestPush).toBeLessThan(1.5);
  });

  it('does not claim a goal that lies just behind it', () => {
    const simulation = ready();
    simulation.world.add(low(box(3.95, 1.5, 0.2, 0.4)));
    expect(simulation.drive(AHEAD).reason).toBe('low_obstacle');
  });

  it('is not stopped by a threshold, or by a rug on which the wheels slip', () => {
    const simulation = ready();
    simulation.world.add(low(box(2, 1.5, 0.1, 3), 0.012));
    simulation.world.patches.add({ shape: box(3, 1.5, 0.8, 3), traction: 0.7 });
    expectArrival(simulation, AHEAD);
    expect(countOf(simulation, 'Backing off')).toBe(0);
  });
});

describe('command, wheels, gyro and scans disagree', () => {
  it.each([
    ['left_motor_dead', 'wheel_fault', /left wheel does not turn/],
    ['right_motor_reversed', 'wheel_fault', /right wheel turns the wrong way/],
    ['motors_swapped', 'wheel_fault', /swapped/],
    ['left_encoder_reversed', 'odometry_fault', /encoders/],
    ['lidar_backwards', 'lidar_mounting', /turned about 1[78]\d°/],
    ['lidar_upside_down', 'lidar_mounting', /upside down/],
  ])('with %s the goal ends as %s, without contact, and doctor says the same', (fault, reason, words) => {
    const simulation = simulate({ parameters: { simulator: { fault } } });
    simulation.waitUntilReady(10);
    expect(simulation.drive(GOAL, 300)).toMatchObject({ reason, message: expect.stringMatching(words) });
    expect(findings(simulation)[reason]).toMatch(words);
    expect(simulation.robot.base.contacts).toBe(0);
    expect(distance(simulation.robot.base.pose, START)).toBeLessThan(0.5);
  });

  it.each([
    ['a weak motor', FAULT_EXAMPLES.right_motor_weak, 'wheel_fault'],
    ['a gyro that drifts', { gyroBias: 0.08 }, 'gyro_fault'],
    ['encoders that count a quarter too much', { encoderGains: [1.25, 1.25] }, 'wheel_slip'],
  ])('it carries on with %s, and doctor names it', (_, faults, code) => {
    const simulation = ready();
    simulation.robot.faults = faults;
    const trip = simulation.send(GOAL);
    simulation.graph.run(60, () => simulation.robot.base.pose.x > 3);
    expect(findings(simulation)).toHaveProperty(code);
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });

  it('blames the lidar only if backing off does not help, once it has driven straight', () => {
    const simulation = ready();
    const trip = setOff(simulation);
    simulation.graph.run(4);
    simulation.robot.faults = { lidarYaw: 0.25 };
    simulation.graph.run(30, () => trip.result);
    expect(countOf(simulation, 'Backing off')).toBe(1);
    expect(resultOf(simulation, trip).reason).toBe('lidar_mounting');
  });

  it('drives again once the motor is mended', () => {
    const simulation = ready();
    const trip = setOff(simulation);
    simulation.robot.faults = FAULT_EXAMPLES.left_motor_dead;
    expect(resultOf(simulation, trip).reason).toBe('wheel_fault');
    simulation.robot.faults = {};
    expectArrival(simulation);
    expect(findings(simulation)).toEqual({});
  });
});

describe('a script replaces the goal again and again', () => {
  it.each([
    ['the same, ten times a second', 10, () => AHEAD],
    [
      'jittering, thirty times a second',
      30,
      (time) => at(4 + 0.004 * Math.sin(50 * time), 1.5 + 0.004 * Math.cos(70 * time)),
    ],
    ['moving sideways for ten seconds', 10, (time) => at(4, 0.5 + 0.1 * Math.min(10, time))],
  ])('it drives on without a stop: %s', (_, rate, goalAt) => {
    const simulation = ready();
    const { user, graph, robot } = simulation;
    const [goals, began] = [user.publisher(PoseStamped, 'goal_pose', RELIABLE), graph.time];
    user.every(1 / rate, () => goals.publish(toPoseStamped(0, 'map', goalAt(graph.time - began))));
    graph.run(4);
    expect(graph.run(20, () => robot.base.pose.x > 3.7 || robot.base.velocity.v < 0.1)).toBe(true);
    expect(robot.base.pose.x).toBeGreaterThan(3.7);
    graph.run(6);
    expect(distance(robot.base.pose, AHEAD)).toBeLessThan(0.05);
  });
});

describe('the guard, driven by hand', () => {
  function hold(simulation, velocity, seconds) {
    const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
    const release = simulation.user.every(0.1, () => keys.publish(toTwist(velocity)));
    simulation.graph.run(seconds);
    release();
  }

  it("refuses a spin that would swing a Waffle's rear corner into a wall", () => {
    const simulation = ready({ robot: 'waffle', map: room(4, 3), start: at(2, 0.2) });
    hold(simulation, { v: 0, w: 1.5 }, 8);
    expect(simulation.robot.base.contacts).toBe(0);
  });

  it('still knows of a post in its blind zone after the odometry is reset', () => {
    const simulation = ready({ parameters: { simulator: { lidar: 'LDS-02' } } });
    simulation.world.add(disc(1.8, 1.5, 0.03));
    hold(simulation, { v: 0.15, w: 0 }, 8);
    // The lidar sits 0.032 m behind the axle, and measures nothing within 0.16 m.
    expect(1.8 - 0.03 - (simulation.robot.base.pose.x - 0.032)).toBeLessThan(0.16);
    simulation.graph.run(1);
    call(simulation, Trigger, 'reset_odometry');
    simulation.graph.run(1);
    hold(simulation, { v: 0.15, w: 0 }, 5);
    expect(simulation.robot.base.contacts).toBe(0);
  });
});
