import { Polyline } from '../../../src/math/polyline.ts';
import { compose, distance } from '../../../src/math/pose.ts';
import { toTwist } from '../../../src/messages/convert.ts';
import { Empty, OccupancyGrid, Trigger, Twist } from '../../../src/messages/standard.ts';
import { LATCHED, RELIABLE, resolveName } from '../../../src/ros/node.ts';
import { LIDAR_NAMES } from '../../../src/sim/lidar.ts';
import { DenseCrowd } from '../../../src/sim/people.ts';
import { box, distanceToShape } from '../../../src/sim/shapes.ts';

export const pick = (random, options) => options[random.index(options.length)];

/** What is odd about a robot for as long as it runs, as the simulator's parameters. */
export function drawQuirks(random) {
  const now = (chance, values) => (random.uniform() < chance ? values : {});
  return {
    lidar: pick(random, [...LIDAR_NAMES, 'LDS-01', 'LDS-02', 'LDS-01']),
    stamped_cmd_vel: random.uniform() < 0.5,
    prefix_frames: random.uniform() < 0.5,
    publish_clock: random.uniform() < 0.25,
    ...now(0.3, { clock_offset: pick(random, [0.5, -0.5, 365 * 86_400]) }),
    ...now(0.15, { lidar_yaw: Math.PI }),
    ...now(0.15, { lidar_x: 0.04, lidar_y: -0.03 }),
    ...now(0.15, { lidar_upside_down: true }),
    ...now(0.2, { lag: 0.2, dead_band: 0.01 }),
  };
}

function intercept({ simulation: { graph, user } }, topics, interceptor) {
  const names = topics.map((topic) => resolveName(user.namespace, topic));
  for (const name of names) graph.interceptors.set(name, interceptor);
  return () => names.forEach((name) => graph.interceptors.delete(name));
}

function rewrite(scene, topic, change) {
  let [count, previous] = [0, undefined];
  return intercept(scene, [topic], (message, send) => {
    send({ ...message, ...change(message, count++, previous ?? message) });
    previous = message;
  });
}

const roomAround = ({ simulation: { world } }, point, limit) => world.clearance(point, limit);
const isAlone = ({ crowd }, point, metres) =>
  crowd.people.every((person) => distance(person, point) > metres);

/** A carried robot keeps its speed, and needs up to half a second for a scan and for braking. */
function hasRoomToStop({ simulation: { world, robot } }, place) {
  const { velocity, model } = robot.base;
  return world.clearance(compose(place, { x: 0.5 * velocity.v, y: 0, yaw: 0 }), 1) > model.radius;
}

/** Whoever drives by hand looks out for people, and does it in the open. */
function driveByHand(scene, velocity) {
  const { user, robot } = scene.simulation;
  if (!isAlone(scene, robot.base.pose, 3) || roomAround(scene, robot.base.pose, 0.6) < 0.6) return undefined;
  const keys = user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
  const cancel = user.every(0.1, () => isAlone(scene, robot.base.pose, 2) && keys.publish(toTwist(velocity)));
  return () => (cancel(), keys.close());
}

function putDown(scene, shape) {
  const { world, robot } = scene.simulation;
  if (distanceToShape(shape, robot.base.pose) < 0.8 || distanceToShape(shape, scene.goal) < 0.6)
    return undefined;
  const thing = world.add(shape);
  return () => world.obstacles.delete(thing);
}

const call = ({ simulation: { user } }, type, name) => user.client(type, name).call({}, () => undefined);

/**
 * What can befall a robot on its way. Each has the least and most seconds that it lasts, and a function that begins it
 * and gives one that ends it; or nothing, where it cannot happen just now.
 */
export const FAULTS = {
  'a viewer joins': [
    [2, 6],
    ({ simulation: { user } }) => {
      const topics = ['map', 'global_costmap/costmap', 'local_costmap/costmap'];
      const cancels = topics.map((topic) => user.subscribe(OccupancyGrid, topic, LATCHED, () => undefined));
      return () => cancels.forEach((cancel) => cancel());
    },
  ],
  'scans stop': [[0.3, 8], (scene) => intercept(scene, ['scan'], () => undefined)],
  'odometry stops': [[0.3, 8], (scene) => intercept(scene, ['odom'], () => undefined)],
  'a node dies': [
    [1, 5],
    ({ simulation, random, nodes }) => {
      const name = pick(random, nodes);
      simulation.nodes.get(name).kill();
      return () => simulation.start(name);
    },
  ],
  'the computer is slow': [
    [5, 15],
    ({ simulation: { graph, user }, nodes }) =>
      user.every(0.33, () => {
        for (const name of nodes)
          graph.stalledUntil.set(resolveName(user.namespace, name), graph.time + 0.8 * 0.33);
      }),
  ],
  'messages lag': [
    [5, 15],
    (scene) =>
      intercept(
        scene,
        pick(scene.random, [['scan'], ['tf', '/tf'], ['odom', 'tf', '/tf']]),
        (message, send) => send(message, scene.random.uniform(0.25, 0.35)),
      ),
  ],
  'old messages come again': [
    [5, 20],
    (scene) =>
      intercept(scene, ['scan', 'odom'], (message, send) => {
        send(message);
        if (scene.random.uniform() < 0.1) send(message, 3);
      }),
  ],
  'the clock is set back': [
    [0, 0],
    ({ simulation: { graph }, quirks }) => (quirks.publish_clock ? undefined : () => (graph.epoch -= 100)),
  ],
  'the simulation is restarted': [
    [0, 0],
    (scene) => {
      if (!scene.quirks.publish_clock || !isAlone(scene, scene.simulation.robot.setup.start, 1.5))
        return undefined;
      return () => call(scene, Empty, 'reset_simulation');
    },
  ],
  'the beams change': [
    [10, 30],
    (scene) =>
      rewrite(scene, 'scan', ({ ranges, angle_min, angle_increment }, count) => ({
        angle_min: angle_min + (count % 5) * angle_increment,
        ranges: ranges.slice(count % 5, ranges.length - (count % 2)),
      })),
  ],
  'no return is marked otherwise': [
    [10, 30],
    (scene) => {
      const none = pick(scene.random, [0, NaN, Infinity, -Infinity, 100]);
      return rewrite(scene, 'scan', ({ ranges }) => ({
        range_min: 0,
        range_max: 100,
        ranges: ranges.map((range) => (range > 0 && range < Infinity ? range : none)),
      }));
    },
  ],
  'it is spun by hand': [[3, 6], (scene) => driveByHand(scene, { v: 0, w: 1.5 })],
  'it is asked for too much': [[1, 2], (scene) => driveByHand(scene, { v: 0.3, w: 2.5 })],
  'odometry is garbled': [
    [10, 30],
    (scene) =>
      rewrite(scene, 'odom', ({ pose, twist }, count, previous) =>
        [
          { pose: { ...pose, covariance: Array(36).fill(1e12) } },
          { pose: { pose: { ...pose.pose, orientation: { x: 0, y: 0, z: 0, w: 0 } } } },
          { twist: { twist: { ...twist.twist, angular: { z: 126 } } } },
          { header: previous.header },
        ].at(count % 2 ? 9 : (count / 2) % 4),
      ),
  ],
  'odometry is reset': [[0, 0], (scene) => () => call(scene, Trigger, 'reset_odometry')],
  'a door is shut': [
    [5, 25],
    (scene) => {
      const way = new Polyline(scene.route);
      const door = scene.doors.find((one) => distance(way.at(way.project(one)), one) < 0.5);
      return door && putDown(scene, box(door.x, door.y, door.width, 0.05, door.yaw));
    },
  ],
  'a box is in the way': [
    [10, 40],
    (scene) => {
      const way = new Polyline(scene.route);
      const place = way.at(way.project(scene.simulation.robot.base.pose) + scene.random.uniform(1.2, 2.5));
      if (roomAround(scene, place, 0.8) < 0.8) return undefined;
      return putDown(scene, box(place.x, place.y, 0.3, 0.4, scene.random.uniform(0, 3)));
    },
  ],
  'it is carried off': [
    [0, 0],
    (scene) => {
      const place = scene.drawPlace(5);
      const isFair = isAlone(scene, place, 1.5) && hasRoomToStop(scene, place);
      return isFair ? () => scene.simulation.robot.carryTo(place) : undefined;
    },
  ],
  'people hide its view': [
    [5, 20],
    ({ simulation: { world, robot, user }, random }) => {
      const others = new Set(world.obstacles);
      const throng = new DenseCrowd(world, random, 0.4);
      const cancel = user.every(0.1, () => throng.step(robot.base.pose, 0.1));
      return () => {
        cancel();
        for (const one of world.obstacles) if (!others.has(one)) world.obstacles.delete(one);
      };
    },
  ],
};
