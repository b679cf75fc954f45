// Tracking, kidnapping and crowds, with the whole stack in the simulator.
// npx tsx bench/localize-sim.ts DATA [--map tb3_world]… [--lidar LDS-01] [--kidnappings 100] [--crowd-minutes 60]
import { parseArgs } from 'node:util';
import { distance, formatPoint, wrapAngle, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { fromPoseMessage } from '../src/messages/convert.ts';
import { PoseWithCovarianceStamped } from '../src/messages/standard.ts';
import { AMCL_STATUS } from '../src/nodes/shared/channels.ts';
import { Watch } from '../src/nodes/shared/report.ts';
import { LATCHED } from '../src/ros/node.ts';
import { Throng } from '../src/sim/people.ts';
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
  const random = new Random(1, name);
  const place = (from?: Pose, apart = 0): Pose => places.random(random, from, apart) ?? place();
  const simulation = new Simulation({ map, start: place(), settings });
  const { graph, robot, user } = simulation;
  const amcl = new Watch(user, AMCL_STATUS);
  const isSure = (): boolean => amcl.last?.state === 'localized';
  let [errors, isRight] = [[] as number[], false];
  user.subscribe(PoseWithCovarianceStamped, 'amcl_pose', LATCHED, (message) => {
    const pose = fromPoseMessage(message.pose.pose) as Pose;
    errors.push(distance(pose, robot.base.pose));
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
  errors = [];
  roam(600);
  console.log(
    `${name}: RMSE ${Math.sqrt(mean(errors.map((error) => error ** 2))).toFixed(4)} m over ten minutes`,
  );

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
    const found = graph.run(30 - (graph.time - began), () => isSure() && isRight);
    if (flags.verbose && !(noticed && found))
      console.log(
        `    ${i} at ${formatPoint(to)}: ${noticed ? 'noticed' : 'unnoticed'}, ${amcl.last?.state}, ${amcl.last?.hypotheses} hypotheses`,
      );
    return { noticed, found, misled: noticed && !found && isSure(), seconds: graph.time - began };
  });
  const count = (test: (one: (typeof kidnappings)[number]) => boolean): number =>
    kidnappings.filter(test).length;
  console.log(
    `  of ${kidnappings.length} kidnappings: ${count((one) => one.noticed)} noticed within 3 s; ` +
      `${count((one) => one.noticed && one.found)} of those recovered within 30 s (median ${quantile(
        kidnappings.map((one) => one.seconds),
        0.5,
      ).toFixed(1)} s), ` +
      `${count((one) => one.misled)} at a wrong place; ${robot.base.contacts} contacts`,
  );

  simulation.givePose(robot.base.pose);
  graph.run(3);
  const throng = new Throng(simulation.world, random, 0.4);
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
