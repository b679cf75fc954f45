import { describe, expect, it } from 'vitest';
import { writeMap } from '../../../src/formats/map-file.ts';
import { toSeconds, toTime, toTwist } from '../../../src/messages/convert.ts';
import * as nav2 from '../../../src/messages/nav2.ts';
import { EmptyMessage, Twist } from '../../../src/messages/standard.ts';
import { RELIABLE } from '../../../src/ros/node.ts';
import { scratch } from '../../support/files.ts';
import { act, begin } from '../../support/nav2.ts';
import { at, expectStop, ready, setOff, START } from '../../support/scenes.ts';

const drive = (simulation, x, speed) =>
  act(simulation, nav2.DriveOnHeading, 'drive_on_heading', {
    target: { x, y: 0, z: 0 },
    speed,
    time_allowance: toTime(20),
  });

it('drives on its heading either way, and not into a wall', () => {
  const simulation = ready();
  const { base } = simulation.robot;
  expect([drive(simulation, 0.3, 0.2).status, base.pose.x]).toEqual(['succeeded', expect.closeTo(1.3, 1.5)]);
  expect([drive(simulation, -0.5, -0.2).status, base.pose.x]).toEqual([
    'succeeded',
    expect.closeTo(0.8, 1.5),
  ]);
  expect([drive(simulation, -2, -0.2).result.error_code, base.contacts]).toEqual([723, 0]);
});

it('stands for the time of a wait, and counts it down', () => {
  const simulation = ready();
  setOff(simulation);
  const waiting = begin(simulation, nav2.Wait, 'wait', { time: toTime(3) });
  expectStop(simulation, 0.2);
  const { status, result, feedback } = waiting.end();
  expect([status, toSeconds(result.total_elapsed_time)]).toEqual(['succeeded', expect.closeTo(3, 0.8)]);
  expect([feedback[0], feedback.at(-1)].map(({ time_left }) => Math.round(toSeconds(time_left)))).toEqual([
    3, 0,
  ]);
});

it('keeps to the time allowed even while the robot is held, and names the hold', () => {
  const simulation = ready();
  simulation.nodes.get('tracker').kill();
  simulation.graph.run(1);
  const { result } = act(simulation, nav2.Spin, 'spin', { target_yaw: 1, time_allowance: toTime(2) });
  expect(result).toMatchObject({
    error_code: 701,
    error_msg: expect.stringContaining('tracker'),
    total_elapsed_time: { sec: 2 },
  });
});

describe('assisted teleoperation', () => {
  const assist = (simulation) =>
    begin(simulation, nav2.AssistedTeleop, 'assisted_teleop', { time_allowance: toTime(0) });
  function push(simulation, velocity) {
    const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
    return simulation.user.every(0.1, () => keys.publish(toTwist(velocity)));
  }

  it("drives the driver's curve, stops with the driver, and succeeds on preempt_teleop", () => {
    const simulation = ready();
    const action = assist(simulation);
    const letGo = push(simulation, { v: 0.1, w: 0.3 });
    simulation.graph.run(3);
    expect(simulation.robot.base.velocity).toEqual({
      v: expect.closeTo(0.1, 1.5),
      w: expect.closeTo(0.3, 1),
    });
    letGo();
    expectStop(simulation, 0.35);
    expect(action.status).toBeUndefined();
    simulation.user.publisher(EmptyMessage, 'preempt_teleop', RELIABLE).publish({});
    expect(action.end().status).toBe('succeeded');
  });

  it('stops before a wall, and backs away from it', () => {
    const simulation = ready({ start: at(0.7, 1.5, 3) });
    const { base } = simulation.robot;
    assist(simulation);
    const letGo = push(simulation, { v: 5, w: 0 });
    simulation.graph.run(7);
    expect([base.pose.x < 0.25, base.contacts]).toEqual([true, 0]);
    letGo();
    push(simulation, { v: -0.2, w: 0 });
    simulation.graph.run(3);
    expect(base.pose.x).toBeGreaterThan(0.4);
  });

  it('holds a driver out of a keep-out zone, also after it has ended, until they let go', () => {
    const zone = {
      width: 10,
      height: 60,
      resolution: 0.05,
      origin: at(1.8, 0),
      cells: new Int8Array(600).fill(100),
    };
    const [keepout_mask] = writeMap(scratch()('mask'), zone);
    const simulation = ready({ parameters: { map_server: { keepout_mask } } });
    const { base } = simulation.robot;
    // The driver is already under way when the action begins.
    const letGo = push(simulation, { v: 0.2, w: 0 });
    simulation.graph.run(0.5);
    const action = assist(simulation);
    simulation.graph.run(8);
    expect(base.pose.x).toBeGreaterThan(START.x + 0.55);
    action.cancel();
    expectStop(simulation, 0.1);
    expect([action.status, base.pose.x < 1.76]).toEqual(['canceled', true]);
    letGo();
    simulation.graph.run(1.2);
    push(simulation, { v: -0.1, w: 0 });
    simulation.graph.run(1);
    expect(base.command.v).toBe(-0.1);
  });
});
