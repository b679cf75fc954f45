import { execFileSync } from 'node:child_process';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { NAVIGATION } from '../../src/stack/nodes.ts';
import { scratch } from '../support/files.ts';
import { BaseListener, Program, python, simulator, trundle, useNewDomain } from '../support/processes.ts';
import { endStack, killEach, startLongDrive } from '../support/stopping.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

const openFiles = (pid) => execFileSync('ls', ['-l', `/proc/${pid}/fd`], { encoding: 'utf8' }).split('\n');

it.each([
  ['Twist', false],
  ['TwistStamped', true],
])('drives a %s base to a goal clicked as in RViz', async (_, stamped_cmd_vel) => {
  const stack = trundle('up', '--map', 'turtlebot3_world');
  simulator('turtlebot3_world', { stamped_cmd_vel });
  const seen = await python('click_like_rviz.py').result();
  const goal = [-0.55, 0.55, 1];
  expect(seen.map).toEqual([132, 120, [-1, 0, 100]]);
  expect(seen.planEnd).toEqual(goal.map((value) => expect.closeTo(value, 6)));
  expect(seen.amcl).toEqual(seen.truth.map((value) => expect.closeTo(value, 1)));
  expect(seen.links).toEqual(
    expect.arrayContaining(['map > odom', 'odom > base_footprint', 'base_link > base_scan']),
  );
  await stack.logs(/Reached the goal/);
  expect(await stack.interrupt()).toBe(0);
  expect(stack.log).not.toMatch(/ERROR|ended \(/);
});

it('leaves the base with zero when any one process is killed, resumes when it is back, and leaves zero on Ctrl-C', async () => {
  const drive = await startLongDrive();
  // A node that listened on a shared-memory port would, rarely, come back deaf.
  expect(openFiles(drive.stack.pidOf('planner'))).not.toContainEqual(expect.stringMatching(/_port\d+_el/));
  const delays = await killEach(drive);
  expect(Object.keys(delays).filter((name) => delays[name] < Infinity)).toEqual(NAVIGATION);
  expect(await endStack(drive, 'Ctrl-C')).toBeLessThan(Infinity);
  expect(await drive.stack.exited).toBe(0);
});

it.each(['SIGTERM to "up"', 'SIGKILL to "up"'])(
  'leaves the base with zero, and no process behind, on %s',
  async (ending) => {
    expect(await endStack(await startLongDrive(), ending)).toBeLessThan(Infinity);
  },
);

it('obeys "goal" and "stop", with a parameter file that rclnodejs would misread', async () => {
  const file = scratch({
    'p.yaml': '/**/local_planner:\n  ros__parameters:\n    max_vel_x: 0.15\n    acc_lim_x: 1\n',
  })('p.yaml');
  const base = new BaseListener();
  const stack = trundle('up', '--map', 'house', '--sim', '--params', file);
  await stack.logs(/Ready for a goal/);
  expect(await trundle('goal', '40,0,0', '--json').result()).toMatchObject({
    code: 1,
    reached: false,
    reason: 'goal_outside_map',
  });

  const interrupted = trundle('goal', '4,-0.5,0', '--json');
  await base.waitForSpeed();
  await interrupted.interrupt();
  expect(await interrupted.result()).toMatchObject({ code: 1, reason: 'cancelled' });

  const stopped = trundle('goal', '4,-0.5,0', '--json');
  await stack.logs(/New goal: 4,[^]*New goal: 4,/);
  await base.waitForSpeed();
  expect(await trundle('stop', '--json').result()).toMatchObject({ code: 0, engaged: true });
  expect(await stopped.result()).toMatchObject({ code: 1, reason: 'emergency_stop' });
  expect(base.isStill).toBe(true);

  expect(await trundle('stop', '--release', '--json').result()).toMatchObject({ code: 0, engaged: false });
  expect(await trundle('goal', '-1.2,-0.3,0', '--json').result()).toMatchObject({ code: 0, reached: true });
  const speeds = base.commands
    .map(({ v }) => v)
    .filter((v) => v > 0.1)
    .sort();
  expect(speeds[speeds.length >> 1]).toBeCloseTo(0.15, 1);
});
