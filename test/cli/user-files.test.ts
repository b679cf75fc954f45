// Files that people bring, through the commands. The commands run in this process, which saves starting each.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { main } from '../../src/cli/main.ts';
import { readMap } from '../../src/formats/map-file.ts';
import { readPlaces } from '../../src/formats/places-file.ts';
import { readQueries } from '../../src/formats/queries.ts';
import { toHeader, toOccupancyGrid } from '../../src/messages/convert.ts';
import { LaserScan, OccupancyGrid } from '../../src/messages/standard.ts';
import { NO_EXTENSIONS } from '../../src/plugins/plugin.ts';
import { LATCHED } from '../../src/ros/node.ts';
import { createStack } from '../../src/stack/create-stack.ts';
import { loadLocalSettings, loadSettings } from '../../src/stack/inputs.ts';
import { planProcesses } from '../../src/stack/processes.ts';
import { parseRosArguments } from '../../src/stack/ros-arguments.ts';
import { overridesFor } from '../../src/stack/settings.ts';
import { Simulation } from '../../src/stack/simulation.ts';
import { startNodes } from '../../src/stack/start-nodes.ts';
import { scratch } from '../support/files.ts';
import { nav2File, translated, userFile } from '../support/nav2-files.ts';

// Each command adds a listener.
process.stdout.setMaxListeners(0);
afterEach(() => void (vi.restoreAllMocks(), vi.unstubAllEnvs()));

async function trundle(...words) {
  const [out, errors] = ['log', 'error'].map((name) =>
    vi
      .spyOn(console, name)
      .mockClear()
      .mockImplementation(() => undefined),
  );
  const status = await main(words);
  const [stdout, stderr] = [out, errors].map(({ mock }) => mock.calls.join('\n'));
  return { status, stdout, stderr, ...(words.includes('--json') && JSON.parse(stdout)) };
}

const ROOM = userFile('room.yaml');
const START = { x: 1, y: 1.5, yaw: 0 };
const sim = (params, goal, ...more) =>
  trundle('sim', '--map', ROOM, '--params', params, '--start', '1,1.5,0', '--goal', goal, '--json', ...more);
const plan = (params, ...more) =>
  trundle(
    'plan',
    '--map',
    ROOM,
    '--params',
    params,
    '--from',
    '1,1.5,0',
    '--to',
    '5,1.5,0',
    '--json',
    ...more,
  );
const up = (params, more = {}) =>
  planProcesses({ map: ROOM, params, namespace: '/', guard: 'here', ...more }, [], () => undefined);
async function simulation(params) {
  const settings = await loadSettings({ params }, { masks: 'ros', onNote: () => undefined });
  return new Simulation({ map: readMap(ROOM).grid, start: START, settings });
}

const FILTER = {
  global_costmap: {
    filters: ['keepout_filter'],
    keepout_filter: { plugin: 'nav2_costmap_2d::KeepoutFilter' },
  },
};
const ZONE_FROM_TOPIC = {
  collision_monitor: { polygons: ['near'], near: { action_type: 'stop', polygon_sub_topic: 'zone' } },
};

describe('safety settings', () => {
  it("keeps out of a zone under the tutorial's names, and `plan` does under the new ones", async () => {
    expect((await sim(userFile('keepout-tutorial-names.yaml'), '5,1.5,0')).goals[0].reason).toBe('no_path');
    expect((await plan(userFile('keepout-new-names.yaml'))).reason).toBe('no_path');
  });

  it('takes no door that the larger of two footprints does not pass', async () => {
    const gap = ['--map', userFile('gap.yaml')];
    expect((await plan(userFile('odom-topic.yaml'), ...gap)).status).toBe(0);
    expect((await sim(userFile('two-footprints.yaml'), '5,1.5,0', ...gap)).goals[0].reason).toBe('no_path');
  });

  it('drives at the m/s that an absolute speed mask gives', async () => {
    const run = await simulation(userFile('speed-absolute.yaml'));
    run.waitUntilReady();
    run.send({ x: 5, y: 1.5, yaw: 0 });
    run.graph.run(3);
    expect(run.robot.base.velocity.v).toBeCloseTo(0.1, 1);
  });

  it.each([
    ['two-lidars.yaml', 'low_scan'],
    ['costmap-scan-topic.yaml', '/scan_filtered'],
    ['slam-scan-topic.yaml', '/scan_filtered'],
    ['amcl-scan-topic.yaml', 'front/scan'],
    ['robot-namespace.yaml', '/scan'],
    ['odom-topic.yaml', 'platform/odom'],
  ])('with %s, the simulator publishes %s, and the guard takes it', async (name, topic) => {
    const run = await simulation(userFile(name));
    expect(run.waitUntilReady()).toBe(true);
    expect(run.user.publishersOf(topic).map(({ node }) => node)).toEqual(['/simulator']);
    expect(run.user.subscribersOf(topic).map(({ node }) => node)).toContain('/guard');
    expect(run.user.publishersOf(topic)[0].type === LaserScan.name).toBe(topic.includes('scan'));
  });

  it.each(['platform/odom', '/odometry/filtered'])(
    'drives on the odometry from %s alone',
    async (odom_topic) => {
      const run = await simulation(nav2File({ bt_navigator: { odom_topic } }));
      run.waitUntilReady();
      expect(run.drive({ x: 1.2, y: 1.5, yaw: 0 }, 20).reason).toBe('reached');
      expect([run.user.subscribersOf('odom'), run.user.publishersOf(odom_topic).length]).toEqual([[], 1]);
    },
  );
});

describe('a zone that cannot be honoured', () => {
  const WAIVER = /--allow-missing-zones/;

  it('stops every start', async () => {
    const file = nav2File(ZONE_FROM_TOPIC);
    const mission = scratch({ 'm.js': 'export default () => {}' })('m.js');
    for (const result of [
      await sim(file, '2,1.5,0'),
      await plan(file),
      await trundle('run', mission, '--sim', '--params', file, '--json'),
    ])
      expect(result).toMatchObject({
        status: 2,
        error: expect.stringMatching(/line 6: .*near cannot be honoured[^]*--allow-missing-zones/),
      });
    await expect(up(file)).rejects.toThrow(WAIVER);
    await expect(createStack().start({ map: ROOM, params: file })).rejects.toThrow(WAIVER);
    await expect(up(file, { guard: 'only' })).rejects.toThrow(WAIVER);
    await expect(
      startNodes(['guard'], { extensions: NO_EXTENSIONS, rosArguments: ['--params-file', file] }),
    ).rejects.toThrow(WAIVER);
  });

  it('can be waived, which every process is told', async () => {
    const file = nav2File({ ...ZONE_FROM_TOPIC, keepout_mask_server: { yaml_filename: 'gone.yaml' } });
    const { status, stderr } = await plan(file, '--allow-missing-zones');
    expect([status, stderr.match(/Starting without/g).length]).toEqual([0, 2]);
    const processes = await up(file, { allowMissingZones: true });
    expect(processes.every(({ commandLine }) => commandLine.includes('--allow-missing-zones'))).toBe(true);
    expect(processes.find(({ name }) => name === 'map_server').commandLine).toContain(
      'map_server:keepout_mask:=""',
    );
  });

  it('includes a mask that is missing, unless the flag gives another or only the guard runs', async () => {
    const file = nav2File({ filter_mask_server: { yaml_filename: 'gone.yaml' } });
    expect((await plan(file)).error).toMatch(/gone.yaml does not exist/);
    expect((await plan(file, '--keepout', userFile('strip.yaml'))).reason).toBe('no_path');
    expect(await up(file, { guard: 'only' })).toHaveLength(1);
  });

  it('includes a mask while mapping, and a filter whose mask cannot come', async () => {
    await expect(up(userFile('keepout-new-names.yaml'), { map: undefined, slam: true })).rejects.toThrow(
      /While mapping/,
    );
    expect((await plan(nav2File(FILTER))).error).toMatch(/names no mask. Give it with --keepout/);
    expect((await plan(nav2File(FILTER), '--keepout', userFile('strip.yaml'))).reason).toBe('no_path');
  });

  it("on ROS, holds the robot until another server's mask has come", async () => {
    const run = await simulation(nav2File({ ...FILTER, info: { type: 0, mask_topic: '/theirs' } }));
    expect(run.waitUntilReady(3)).toBe(false);
    const trip = run.send({ x: 5, y: 1.5, yaw: 0 });
    run.graph.run(2);
    expect(run.goals.status.message).toMatch(/Waiting for the keep-out mask on \/theirs/);
    expect(run.robot.base.pose.x).toBe(START.x);
    run.user
      .publisher(OccupancyGrid, '/theirs', LATCHED)
      .publish(toOccupancyGrid(toHeader(0, 'map'), readMap(userFile('strip.yaml')).grid));
    run.graph.run(60, () => trip.result !== undefined);
    expect(trip.result.reason).toBe('no_path');
  });
});

it('gives each robot of a simulated fleet its own sections', async () => {
  const params = nav2File({
    '/robot2/controller_server': { FollowPath: { vx_max: 0.1 } },
    local_costmap: { robot_radius: 0.2 },
  });
  vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const settings = await loadLocalSettings({ params, robots: 2 });
  const [first, second] = ['/robot1', '/robot2'].map((namespace) =>
    overridesFor(settings, namespace, 'guard'),
  );
  expect([first.max_vel_x, second.max_vel_x, first.robot_radius, second.robot_radius]).toEqual([
    0.22, 0.1, 0.2, 0.2,
  ]);
});

describe('the starting pose', () => {
  const firstPose = async (params, ...more) => {
    const path = scratch();
    const result = await trundle(
      'sim',
      '--map',
      ROOM,
      '--params',
      params,
      '--out',
      path('run'),
      '--json',
      ...more,
    );
    return { ...result, start: readFileSync(path('run.tum'), 'utf8').split(' ').slice(1, 3).map(Number) };
  };

  it('comes from --start before the file', async () => {
    const { status, start } = await firstPose(
      userFile('far-initial-pose.yaml'),
      '--start',
      '1,1.5,0',
      '--goal',
      '1.1,1.5,0',
    );
    expect([status, start]).toEqual([0, [1, 1.5]]);
  });

  it('comes from a list in the file without that flag', async () => {
    const { status, start } = await firstPose(userFile('initial-pose-list.yaml'), '--goal', '1.1,2.05,0.5');
    expect([status, start]).toEqual([0, [1, 2]]);
    expect((await translated({ amcl: { initial_pose: [1, 2, 0.5] } })).of('amcl')['initial_pose.yaw']).toBe(
      0.5,
    );
  });
});

describe('what ROS takes', () => {
  it("reads rcl's booleans, in files and on the command line, but leaves a name a name", async () => {
    const { of } = await translated('yaml11-booleans.yaml');
    expect([of('amcl').set_initial_pose, of('planner').allow_unknown]).toEqual([true, false]);
    expect(parseRosArguments(['-p', 'use_imu:=off']).parameters[0].values).toEqual({ use_imu: false });
    expect((await translated({ '/**': { scan_topic: 'n' } })).values.scan_topic).toBe('n');
  });

  it('refuses a topic that would end a node', async () => {
    for (const nodes of [{ amcl: { scan_topic: '<other>/scan' } }, { '/**': { odom_topic: 'a b' } }])
      await expect(up(nav2File(nodes))).rejects.toThrow(/must be the name of a topic/);
  });

  it('resolves $(find-pkg-share …) and $(env …), or names them as the cause', async () => {
    const file = userFile('keepout-substitution.yaml');
    expect((await plan(file)).error).toMatch(
      /\$\(find-pkg-share my_robot\) cannot be resolved.*Source its workspace/,
    );
    const path = scratch();
    for (const folder of ['ament_index/resource_index/packages', 'my_robot/maps'])
      mkdirSync(path(`share/${folder}`), { recursive: true });
    writeFileSync(path('share/ament_index/resource_index/packages/my_robot'), '');
    for (const name of ['strip.yaml', 'strip.pgm'])
      writeFileSync(path(`share/my_robot/maps/${name}`), readFileSync(userFile(name)));
    vi.stubEnv('AMENT_PREFIX_PATH', `/nowhere:${path()}`);
    expect((await plan(file)).reason).toBe('no_path');
    expect((await translated({ '/**': { max_vel_x: '$(env NO_SUCH_SPEED 0.1)' } })).values.max_vel_x).toBe(
      0.1,
    );
  });

  it('expands a tilde in flags, as a launch file passes them, and in files', async () => {
    vi.stubEnv('HOME', userFile(''));
    const flags = ['--map=~/room.yaml', '--from=1,1.5,0', '--to=5,1.5,0', '--json'];
    for (const more of [
      '--keepout=~/strip.yaml',
      '--params=~/keepout-new-names.yaml',
      `--params=${nav2File({ map_server: { keepout_mask: '~/strip.yaml' } })}`,
    ])
      expect((await trundle('plan', ...flags, more)).reason).toBe('no_path');
  });

  it("reads the RViz panel's waypoints as places", () => {
    const places = readPlaces(userFile('waypoints-room.yaml'), readMap(ROOM).grid);
    expect(Object.fromEntries(places)).toEqual({
      waypoint0: { x: 3, y: 1.5, yaw: 0 },
      waypoint1: { x: 5, y: 2, yaw: expect.closeTo(Math.PI / 2) },
    });
    const path = scratch({ 'm.places.yaml': 'waypoints: {a: {pose: [1, 2]}}' });
    expect(() => readPlaces(path('m.yaml'), readMap(ROOM).grid)).toThrow(/write "a" as "pose: \[X, Y, Z\]"/);
  });
});

describe('the cause that is named', () => {
  const queriesOf = (line) => readQueries(scratch({ 'q.csv': `${line}\n1,1.5,0,5,1.5,0` })('q.csv'));

  it("is a spreadsheet's error, which is no comment", () => {
    expect(() => readQueries(userFile('error-cell.csv'))).toThrow(/Line 1 /);
    for (const line of [
      '#N/A;1;0;5;1;0',
      '"#NAME?",#REF!,0,5,1,0',
      '#WERT!;1,5;0;5;1,5;0',
      '####\t1\t0\t5\t1\t0',
      '#VALUE!,1,0',
    ])
      expect(() => queriesOf(line), line).toThrow(/Line 1 /);
    for (const line of [
      '#1,1.5,0,5,1.5,0',
      '#X,Y,YAW,X,Y,YAW',
      '#TODO!',
      '####',
      '## 1,1,0 2,2,0',
      '#NOTE! 2 rooms',
    ])
      expect(queriesOf(line), line).toHaveLength(1);
  });

  it('is a robot that is too big for the map', async () => {
    const { error } = await trundle('sim', '--params', userFile('big-robot.yaml'), '--json');
    expect(error).toMatch(/radius of 0.75 m, is too big for this map/);
  });

  it('is in a warning of its own, beside a short table', async () => {
    const tuning = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`weight_${i}`, i]));
    const { stderr } = await plan(
      nav2File({
        controller_server: { FollowPath: { ...tuning, vx_max: 0.1, vx_min: 0.05, min_speed_theta: 0.3 } },
      }),
    );
    expect(stderr).toMatch(
      /controller_server +1 +2 +300\nwarning: .*vx_min.*\nwarning: .*min_speed_theta.*$/,
    );
    expect(stderr.length).toBeLessThan(700);
  });
});

describe('trundle params', () => {
  it('shows what applies, from which line, and what does not', async () => {
    const file = userFile('two-robots.yaml');
    expect(
      await trundle('params', file, '--namespace', 'small', '--robot', 'waffle', '--json'),
    ).toMatchObject({
      status: 0,
      starts: true,
      values: [
        { name: 'max_vel_x', value: 0.2, lines: [3] },
        { name: 'scan_topic', value: '/small/scan', lines: [5] },
      ],
      parameters: ['applied', 'applied', 'unused', 'unused'].map((fate) => ({ fate })),
    });
    const { stdout } = await trundle('params', userFile('two-goal-checkers.yaml'));
    expect(stdout).toMatch(
      /5 +controller_server +general_goal_checker.xy_goal_tolerance +general_goal_checker is not listed[^]*xy_goal_tolerance +4 +0.05/,
    );
  });

  it('fails for a file that would stop the start', async () => {
    expect(await trundle('params', nav2File(ZONE_FROM_TOPIC), '--json')).toMatchObject({
      status: 1,
      starts: false,
      refusals: [expect.stringContaining('near')],
    });
  });
});
