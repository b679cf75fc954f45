import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { MAPPING, NAVIGATION, NODE_NAMES } from '../../src/stack/nodes.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { scratch, TRUNDLE } from '../support/files.ts';
import { Program, python, simulator, useNewDomain } from '../support/processes.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

const near = (...values) => values.map((value) => expect.closeTo(value, 0.7));
const [SUCCEEDED, CANCELED, ABORTED] = [4, 5, 6];

it(
  "builds with colcon, and the installed stack serves all of Nav2's interface",
  { timeout: 500_000 },
  async () => {
    const path = scratch();
    const source = path('src/trundle');
    mkdirSync(source, { recursive: true });
    for (const name of readdirSync(shippedFile('')).filter(
      (entry) => !/^(\.|node_modules$|dist$)/.test(entry),
    )) {
      cpSync(shippedFile(name), `${source}/${name}`, { recursive: true });
    }
    for (const flags of [[], ['--symlink-install']]) {
      execFileSync('colcon', ['build', ...flags], { cwd: path() });
      expect(readdirSync(path('install/trundle/lib/trundle')).sort()).toEqual(
        [...NODE_NAMES, 'app', 'trundle'].sort(),
      );
      expect(existsSync(path('install/trundle/share/trundle/launch/navigation.launch.py'))).toBe(true);
    }
    expect(existsSync(`${source}/node_modules`)).toBe(false);

    const stack = new Program(path('install/trundle/lib/trundle/trundle'), [
      'up',
      '--map',
      'turtlebot3_world',
      '--composed',
    ]);
    simulator('turtlebot3_world');
    await stack.logs(/Started stack/, 200);
    const seen = await python('nav2_client.py', path()).result();
    const arrived = (...place) => ({ status: SUCCEEDED, code: 0, at: near(...place) });
    expect(seen).toMatchObject({
      navigate_to_pose: arrived(-1.5, -0.5, 0),
      remaining: expect.closeTo(0, 1),
      navigate_through_poses: arrived(-1.9, 0.4, 1.57),
      follow_waypoints: arrived(-1.9, 0.6, -1.57),
      missed: [[0, 204]],
      compute_path_to_pose: arrived(-1.9, 0.6, -1.57),
      follow_path: arrived(-1.9, 0, -1.57),
      spin: { status: SUCCEEDED, at: [...near(-1.9, 0), expect.closeTo(0, 0.3)] },
      backup: { status: SUCCEEDED, at: [...near(-2.05, 0), expect.closeTo(0, 0.3)] },
      panel: [expect.closeTo(0, 0.5), SUCCEEDED],
      compute_path_through_poses: arrived(-1.9, 0.6, -1.57),
      smooth_path: arrived(-1.9, 0.6, -1.57),
      drive_on_heading: { status: SUCCEEDED, at: [...near(-1.95, 0), expect.closeTo(0, 0.3)] },
      wait: { status: SUCCEEDED },
      assisted_teleop: SUCCEEDED,
      follow_gps_waypoints: { status: ABORTED, code: 600 },
      dock_robot: { status: ABORTED, code: 999 },
      docked: false,
      routed: ABORTED,
      cancelled: 1,
      preempted: [ABORTED, CANCELED],
      refused: [ABORTED, 204, expect.stringContaining('outside the map')],
      local: [true, true],
      global: [true, true],
      saved: true,
      loaded: [0, true],
      notLoaded: 3,
      described: true,
      speedRange: 3,
      navigation: [false, true, false, true],
      localization: [false, true, false, true],
      unseen: [],
    });
    expect(stack.log).not.toContain('Internal error');
  },
);

/** Calls a function of the module that holds the launch files' logic. */
function launchLogic(name, ...values) {
  const code =
    'import json, sys, trundle_arguments as t; print(json.dumps(getattr(t, sys.argv[1])(*json.loads(sys.argv[2]))))';
  return JSON.parse(
    execFileSync('python3', ['-B', '-c', code, name, JSON.stringify(values)], {
      cwd: shippedFile('launch'),
      stdio: 'pipe',
    }),
  );
}

it('turns launch arguments into processes', () => {
  const processes = (values, ...flags) => launchLogic('processes_for', TRUNDLE, values, flags);
  const names = (...request) => processes(...request).map(({ name }) => name);
  expect(names({ map: 'house', composed: 'False', params_file: '', rviz: 'true' })).toEqual(NAVIGATION);
  expect(names({ map: 'house', composed: 'True' }, '--sim')).toEqual(['guard', 'stack', 'simulator']);
  expect(names({ graph: '' }, '--slam')).toEqual(MAPPING);
  expect(names({ map: 'house', composed: 'true', guard: 'elsewhere' })).toEqual(['stack']);
  expect(
    processes({ namespace: 'tb1', use_sim_time: 'true', robot: 'waffle' }, '--guard=only'),
  ).toMatchObject([
    { command: expect.arrayContaining(['guard', 'waffle', '__ns:=/tb1', 'use_sim_time:=true']) },
  ]);
  const plugins = ['planner', 'regulator'].map((name) => shippedFile(`examples/${name}.ts`));
  expect(
    processes({ map: 'house', composed: 'true', plugin: plugins.join(', '), planner: 'wavefront' }),
  ).toMatchObject([
    { command: expect.not.arrayContaining(['--plugin']) },
    { command: expect.arrayContaining([...plugins, 'planner:planner:="wavefront"']) },
  ]);
  expect(() => processes({ map: '' })).toThrow(/no map to navigate on/);
  expect(() => processes({ use_sim_time: 'maybe' })).toThrow(/true or false/);
});

it("starts in Gazebo where TurtleBot3's own launch files do", () => {
  expect([
    launchLogic('gazebo_start', 'turtlebot3_house', '', '1'),
    launchLogic('gazebo_start', 'empty_world', '', ''),
  ]).toEqual([
    ['-2.0', '1'],
    ['0.0', '0.0'],
  ]);
  expect(launchLogic('gazebo_values', { map: '', start: '' }, 'turtlebot3_world', '-2.0', '1')).toEqual({
    map: 'turtlebot3_world',
    start: '-2.0,1,0',
  });
  expect(launchLogic('gazebo_values', { map: 'mine.yaml', start: '' }, 'turtlebot3_world', '0', '0')).toEqual(
    { map: 'mine.yaml', start: '' },
  );
  expect(launchLogic('rviz_arguments', 'tb1')).toEqual(['-r', '__ns:=/tb1']);
});
