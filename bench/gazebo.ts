// Drives ROBOTIS's models in Gazebo, and scores each goal by Gazebo's truth. It needs ROS 2: see docs/benchmarks.md.
// npx tsx bench/gazebo.ts DATA [--robot burger] [--world turtlebot3_world] [--goals 30] [--step 0.001] [--speed 1]
//   [--map FILE] [--box] [--composed] [--log FILE]. If the map is not there, the robot first makes it on a tour of the house.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { until } from '../src/cli/support/connect.ts';
import { readMap } from '../src/formats/map-file.ts';
import { distance, wrapAngle, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { GoalClient, type GoalResult } from '../src/robot/goal-client.ts';
import { RosContext } from '../src/ros/rclnodejs/context.ts';
import { Places } from '../src/sim/places.ts';
import { box } from '../src/sim/shapes.ts';
import { shippedFile } from '../src/stack/settings.ts';
import { Gazebo } from '../test/support/gazebo/gazebo.ts';
import { watchTouch } from '../test/support/gazebo/touch.ts';
import { Program, trundle, useNewDomain } from '../test/support/processes.ts';
import { dataFolder, machine, mean, quantile } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    robot: { type: 'string', default: 'burger' },
    world: { type: 'string', default: 'turtlebot3_world' },
    goals: { type: 'string', default: '30' },
    seed: { type: 'string', default: '1' },
    speed: { type: 'string', default: '1' },
    step: { type: 'string', default: '0.001' },
    map: { type: 'string', default: shippedFile('maps/turtlebot3_world.yaml') },
    box: { type: 'boolean' },
    composed: { type: 'boolean' },
    log: { type: 'string' },
  },
});
const isHouse = flags.world === 'turtlebot3_house';
const START = { x: -2, y: isHouse ? 1 : -0.5, yaw: 0 };
/** The goals by which a user would map turtlebot3_house. */
const HOUSE_TOUR = [
  [-0.8, 2.2],
  [-1, 4],
  [-4, 3.6],
  [-6.3, 3.2],
  [-6.3, 0.3],
  [-6.5, -2],
  [-6.3, 2],
  [-4.2, 2.6],
  [-3.8, 0.8],
  [-0.6, 0.4],
  [2.2, 0.4],
  [4.5, 1],
  [6.2, 0.8],
  [6.1, -1.2],
  [6.4, 1],
  [6.4, 3.9],
  [3.3, 4.2],
  [1.2, 4.4],
  [1, 3],
  [3.2, 4],
  [3.2, 1],
  [0.5, 0.4],
  [-2, 1],
];
/** Each goal lies between these many metres from the last, with this much room round it, and where the robot has been least. */
const [NEAREST, FURTHEST, ROOM] = [1, 3, 0.35];

const models = resolve(dataFolder(positionals[0]), 'gazebo');
const world = readFileSync(join(models, `worlds/${flags.world}.world`), 'utf8')
  .replace(/(?<=<max_step_size>)[^<]*/, flags.step)
  .replace(/(?<=<real_time_factor>)[^<]*/, flags.speed);
useNewDomain();
process.on('SIGINT', () => void Program.stopAll().then(() => process.exit(1)));
Gazebo.install();
const gazebo = await new Gazebo().start({ world, start: START, model: flags.robot, models });
const context = await RosContext.open();
const goals = new GoalClient(context.createNode('bench'));
const truth = (): Pose & { time: number } => gazebo.truth;

async function up(...commandLine: string[]): Promise<Program> {
  const stack = trundle(
    'up',
    '--use-sim-time',
    '--robot',
    flags.robot,
    ...commandLine,
    ...(flags.composed ? ['--composed'] : []),
  );
  await stack.logs(/Ready for a goal/, 600);
  await until(() => goals.isConnected);
  return stack;
}

async function drive(goal: Pose): Promise<GoalResult & { error: number; yawError: number }> {
  const began = truth().time;
  const result = await new Promise<GoalResult>((done) => goals.send(goal, done));
  const seconds = truth().time - began;
  await gazebo.wait(0.3);
  const [error, yawError] = [distance(truth(), goal), Math.abs(wrapAngle(truth().yaw - goal.yaw))];
  const place = `${goal.x.toFixed(2)}, ${goal.y.toFixed(2)}`;
  console.log(
    `  ${place}: ${result.reason} in ${seconds.toFixed(0)} s, ${error.toFixed(3)} m and ${yawError.toFixed(3)} rad off`,
  );
  if (flags.log) writeFileSync(flags.log, [...Program.running].map(({ log }) => log).join(''));
  return { ...result, seconds, error, yawError };
}

async function makeMap(): Promise<void> {
  const stack = await up('--slam', `--start=${START.x},${START.y},0`);
  for (const [x, y] of HOUSE_TOUR) await drive({ x, y, yaw: Math.atan2(y - truth().y, x - truth().x) });
  await trundle('map', 'save', flags.map.replace(/\.yaml$/, ''), '--json').result();
  await stack.interrupt();
}

async function driveToGoals(): Promise<void> {
  const [places, random] = [
    new Places(readMap(flags.map).grid, ROOM - 0.1),
    new Random(Number(flags.seed), 'goals'),
  ];
  const [runs, began, wallBegan] = [[], truth().time, performance.now()];
  for (const visited: Pose[] = [truth()]; runs.length < Number(flags.goals);) {
    const drawn = Array.from({ length: 40 }, () => places.random(random) as Pose);
    const novelty = (goal: Pose): number => Math.min(...visited.map((place) => distance(place, goal)));
    const [goal] = drawn
      .filter((one) => distance(one, truth()) >= NEAREST && distance(one, truth()) <= FURTHEST)
      .sort((a, b) => novelty(b) - novelty(a));
    if (!goal) continue;
    visited.push(goal);
    runs.push(await drive(goal));
  }
  const errors = runs.map(({ error }) => error);
  console.log(
    `${runs.filter(({ reached, error }) => reached && error <= 0.05).length} of ${runs.length} reached within 0.05 m; ` +
      `mean ${mean(errors).toFixed(3)} m, worst ${quantile(errors, 1).toFixed(3)} m and ${Math.max(...runs.map((run) => run.yawError)).toFixed(3)} rad; ` +
      `${((1000 * (truth().time - began)) / (performance.now() - wallBegan)).toFixed(2)} × real time`,
  );
}

/** In turtlebot3_world, along the lane in which the robot starts. */
async function passBox(): Promise<void> {
  const low = { ...box(-1.4, -0.5, 0.2, 0.2), height: 0.06 };
  await gazebo.add(low, 'low');
  const touch = watchTouch(gazebo, low);
  await drive({ x: 0.5, y: -0.5, yaw: 0 });
  console.log(`It touched the 6 cm box ${touch.count} times, for at most ${touch.longest.toFixed(1)} s`);
}

try {
  console.log(`${flags.robot} in ${flags.world}, with steps of ${flags.step} s; ${machine()}`);
  if (!existsSync(flags.map)) await makeMap();
  await up('--map', flags.map);
  if (flags.box) await passBox();
  if (Number(flags.goals) > 0) await driveToGoals();
} finally {
  await context.close();
  await Program.stopAll();
}
process.exit();
