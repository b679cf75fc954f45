import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { until } from '../../src/cli/support/connect.ts';
import { BaseListener, Program, python, simulator, trundle, useNewDomain } from '../support/processes.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

async function diagnose(...flags) {
  const { code, findings } = await trundle('doctor', '--json', ...flags).result();
  expect(code).toBe(findings.length > 0 ? 1 : 0);
  return Object.fromEntries(findings.map((finding) => [finding.code, finding.message]));
}

it('runs on a 10 Hz best-effort /clock, takes wrong stamps, and starts over when time does', async () => {
  const stack = trundle('up', '--map', 'turtlebot3_world', '--use-sim-time');
  await stack.logs(/\/clock stands still/);
  expect(await diagnose()).toHaveProperty('no_clock');
  simulator('turtlebot3_world', { publish_clock: true, lidar: 'gazebo', stamped_cmd_vel: false });
  const near = (x, y) => [expect.closeTo(x, 1), expect.closeTo(y, 1)];
  expect((await python('sim_time_client.py').result()).trips).toMatchObject([
    { reason: 'reached', at: near(-1.4, -0.5) },
    { reason: 'time_reset' },
    { reason: 'reached', at: near(-1.5, -0.4) },
  ]);
  expect(await diagnose()).toEqual({});
});

it('leaves a 1 kHz /clock to the guard alone, and still stops the base when the guard dies', async () => {
  python('publish_clock.py', '1000');
  simulator('turtlebot3_world');
  const base = new BaseListener();
  const stack = trundle(
    'up',
    '--map',
    'turtlebot3_world',
    '--start=-2,-0.5,0',
    '--use-sim-time',
    '--composed',
  );
  await stack.logs(/Ready for a goal/);
  expect((await python('list_clock_subscribers.py').result()).nodes).toEqual(['guard']);
  const goal = trundle('goal', '-0.5,-0.5,0', '--json');
  await base.waitForSpeed();
  process.kill(stack.pidOf('guard'), 'SIGKILL');
  expect(await until(() => base.isStill)).toBe(true);
  expect(await goal.result()).toMatchObject({ reached: true });
});

it.each([
  [0.5, /0\.\d s ahead/],
  [-365 * 86_400, /365 days behind/],
])(
  'drives a namespaced robot whose clock is %f s off the simulated one, and reports it',
  async (clock_offset, report) => {
    simulator('turtlebot3_world', { publish_clock: true, clock_offset }, '-r', '__ns:=/tb1');
    const stack = trundle(
      'up',
      '--map',
      'turtlebot3_world',
      '--start=-2,-0.5,0',
      '--use-sim-time',
      '--namespace',
      'tb1',
      '--composed',
    );
    await stack.logs(/Ready for a goal/);
    expect(await trundle('goal', '-1.5,-0.4,1', '--namespace', 'tb1', '--json').result()).toMatchObject({
      reached: true,
    });
    expect((await diagnose('--namespace', 'tb1')).clock_offset).toMatch(report);
    if (clock_offset > 0)
      expect(await diagnose()).toMatchObject({
        wrong_namespace: expect.stringContaining('--namespace /tb1'),
        no_stack: expect.any(String),
      });
  },
);

it('sees a wrong command type and unused simulated time in the real graph', async () => {
  simulator('turtlebot3_world', { publish_clock: true });
  const guard = trundle('node', 'guard', '--ros-args', '-p', 'cmd_vel_type:=twist', '-p', 'max_velx:=0.1');
  await guard.logs(/Did you mean max_vel_x/);
  expect(Object.keys(await diagnose())).toEqual(
    expect.arrayContaining(['cmd_vel_type', 'sim_time_unused', 'node_down']),
  );
});

it('drives by keyboard through the guard alone, and stops on quitting', async () => {
  simulator('house');
  const base = new BaseListener();
  trundle('up', '--guard', 'only');
  const teleop = trundle('teleop');
  await teleop.logs(/Drive with the keys/);
  expect(await until(() => (teleop.child.stdin.write('w'), base.commands.at(-1)?.v > 0.2), 30)).toBe(true);
  teleop.child.stdin.write('q');
  expect(await teleop.exited).toBe(0);
  expect(await until(() => base.isStill)).toBe(true);
});

it('sees the base through a Fast DDS discovery server', async () => {
  const port = String(21_000 + Number(process.env.ROS_DOMAIN_ID));
  new Program('fast-discovery-server', ['-i', '0', '-l', '127.0.0.1', '-p', port]);
  vi.stubEnv('ROS_DISCOVERY_SERVER', `127.0.0.1:${port}`);
  onTestFinished(() => vi.unstubAllEnvs());
  trundle('up', '--map', 'turtlebot3_world', '--start', '-2,-0.5,0', '--composed');
  const base = simulator('turtlebot3_world');
  await expect.poll(diagnose, { timeout: 120_000 }).toEqual({});
  // Only a doctor that sees the whole graph can tell that the base is gone.
  await base.interrupt();
  await expect.poll(diagnose, { timeout: 60_000 }).toHaveProperty('no_base');
});
