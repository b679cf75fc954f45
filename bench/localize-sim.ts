// Kidnapping and crowds, with the whole stack in the simulator.
// npx tsx bench/localize-sim.ts DATA [--map tb3_world]… [--lidar LDS-01] [--kidnappings 100] [--seed 1] [--crowd-minutes 60]
import { parseArgs } from 'node:util';
import { distance, formatPoint, wrapAngle, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { fromPoseMessage } from '../src/messages/convert.ts';
import { PoseWithCovarianceStamped } from '../src/messages/standard.ts';
import { AMCL_STATUS } from '../src/messages/channels.ts';
import { StatusListener } from '../src/ros/status.ts';
import { LATCHED } from '../src/ros/node.ts';
import { DenseCrowd } from '../src/sim/people.ts';
import { Places } from '../src/sim/places.ts';
import { forNode, readPreset } from '../src/stack/settings.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { mean, publicMap, quantile } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    map: { type: 'string', multiple: true, default: ['tb3_world', 'willow', 'nav2_warehouse'] },
    lidar: { type: 'string', default: 'LDS-01' },
    localizer: { type: 'string', default: 'amcl' },
    kidnappings: { type: 'string', default: '100' },
    'crowd-minutes': { type: 'string', default: '60' },
    seed: { type: 'string', default: '1' },
    verbose: { type: 'boolean' },
  },
});
const settings = [
  ...readPreset('burger'),
  forNode('simulator', { lidar: flags.lidar }),
  forNode('amcl', { localizer: flags.localizer }),
];

for (const name of flags.map) {
  const map = publicMap(positionals[0], name);
  const places = new Places(map, 0.105);
  const random = new Random(Number(flags.seed), name);
  const place = (from?: Pose, apart = 0): Pose => places.random(random, from, apart) ?? place();
  const simulation = new Simulation({ map, start: place(), settings, seed: Number(flags.seed) });
  const { graph, robot, user } = simulation;
  const amcl = new StatusListener(user, AMCL_STATUS);
  const isSure = (): boolean => amcl.last?.state === 'localized';
  let isRight = false;
  user.subscribe(PoseWithCovarianceStamped, 'amcl_pose', LATCHED, (message) => {
    const pose = fromPoseMessage(message.pose.pose) as Pose;
    isRight =
      distance(pose, robot.base.pose) < 0.3 && Math.abs(wrapAngle(pose.yaw - robot.base.pose.yaw)) < 0.175;
  });
  const roam = (seconds: number, each = (): void => undefined): void => {
    for (const end = graph.time + seconds; graph.time < end;) {
      const trip = simulation.send(place(robot.base.pose, 2));
      while (!trip.result && graph.time < end) {
        graph.run(0.1);
        each();
      }
    }
  };
  simulation.waitUntilReady();

  const kidnappings = Array.from({ length: Number(flags.kidnappings) }, (_, i) => {
    // Each begins with the robot driving, and sure of its true pose.
    if (!isSure() || !isRight) simulation.givePose(robot.base.pose);
    graph.run(2);
    simulation.send(place(robot.base.pose, 2));
    graph.run(random.uniform(1, 4));
    const to = place(robot.base.pose, name === 'tb3_world' ? 2 : 5);
    simulation.send(place(to, 2));
    robot.carryTo(to);
    const began = graph.time;
    const noticed = graph.run(3, () => !isSure());
    let misled = false;
    const found = graph.run(120 - (graph.time - began), () => {
      misled ||= noticed && isSure() && !isRight;
      return isSure() && isRight;
    });
    const seconds = found ? graph.time - began : Infinity;
    if (flags.verbose && (seconds > 30 || misled || !noticed)) {
      const room = simulation.world.clearance(to, 4).toFixed(1);
      const { state, hypotheses } = amcl.last ?? {};
      const { reason, ended_reason } = simulation.goals.status ?? {};
      console.log(
        `    ${i} at ${formatPoint(to)}, ${room} m from a wall: noticed ${noticed}, misled ${misled}, ${seconds.toFixed(0)} s, ${state}, ${hypotheses} hypotheses, ${reason}, ${ended_reason}`,
      );
    }
    return { noticed, misled, seconds };
  });
  const count = (test: (one: (typeof kidnappings)[number]) => boolean): number =>
    kidnappings.filter(test).length;
  console.log(
    `${name}: of ${kidnappings.length} kidnappings, ${count((one) => one.noticed)} noticed within 3 s; ` +
      `${count((one) => one.seconds <= 30)} recovered within 30 s and ${count((one) => one.seconds <= 120)} within 120 s; ` +
      `${count((one) => one.misled)} then sure of a wrong place; ${robot.base.contacts} contacts`,
  );

  simulation.givePose(robot.base.pose);
  graph.run(3);
  const throng = new DenseCrowd(simulation.world, random, 0.4);
  const hidden: number[] = [];
  let [alarms, wasSure] = [0, true];
  roam(60 * Number(flags['crowd-minutes']), () => {
    hidden.push(throng.step(robot.base.pose, 0.1));
    if (wasSure && !isSure()) alarms++;
    wasSure = isSure();
  });
  console.log(
    `  ${flags['crowd-minutes']} minutes among people who hide ${(100 * mean(hidden)).toFixed(0)} % of the beams ` +
      `(at most ${(100 * quantile(hidden, 1)).toFixed(0)} %): ${alarms} false alarms`,
  );
}
