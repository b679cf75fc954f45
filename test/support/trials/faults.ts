import { Polyline } from '../../../src/math/polyline.ts';
import { bearing, compose, distance } from '../../../src/math/pose.ts';
import { toPoseStamped } from '../../../src/messages/convert.ts';
import { PoseStamped } from '../../../src/messages/standard.ts';
import { RELIABLE } from '../../../src/ros/node.ts';
import { box, disc, distanceToShape } from '../../../src/sim/shapes.ts';
import { addCrowd } from '../crowds.ts';
import { FAULTS, pick } from '../endurance/faults.ts';
import { chair } from './rooms.ts';

const either = (random, value) => (random.index(2) ? [value, 1] : [1, value]);
const sign = (random) => (random.index(2) ? 1 : -1);

/** Spoils the robot: from being switched on, or some way into the trip. */
const spoil = (causes, draw, { fromStart = 0.5, mayEnd = false } = {}) => ({
  causes,
  fromStart,
  begin(trial) {
    const { robot, graph } = trial.simulation;
    robot.faults = draw(trial.random, trial);
    if (mayEnd && trial.random.uniform() < 0.8)
      graph.after(trial.random.uniform(3, 30), () => (robot.faults = {}));
  },
});

/** Puts things on the route ahead of the robot, facing along it. */
const onRoute = (causes, draw) => ({
  causes,
  begin(trial) {
    const { world, robot } = trial.simulation;
    const way = new Polyline(trial.route.map(trial.inWorld));
    const station = way.project(robot.base.pose) + trial.random.uniform(0.9, 1.8);
    const place = { ...way.at(station), yaw: bearing(way.at(station - 0.1), way.at(station + 0.1)) };
    for (const thing of draw(trial.random, place)) {
      if (distanceToShape(thing.shape ?? thing, robot.base.pose) < 0.6) continue;
      if (thing.traction) world.patches.add(thing);
      else world.add(thing);
    }
  },
});

const across = ({ x, y, yaw }, length, width, more) => ({ ...box(x, y, length, width, yaw), ...more });
const BLOCKED = ['blocked', 'goal_blocked', 'stuck'];

/** The passing faults of the endurance shifts, by the rows that they stand for. */
const PASSING = {
  2: ['a viewer joins'],
  5: ['scans stop', 'odometry stops', 'a node dies'],
  6: ['the computer is slow'],
  9: ['messages lag'],
  10: ['old messages come again', 'the clock is set back'],
  11: ['the beams change'],
  12: ['no return is marked otherwise'],
  14: ['it is spun by hand'],
  16: ['odometry is garbled', 'odometry is reset'],
  21: ['a door is shut'],
  24: ['a box is in the way'],
  25: ['it is asked for too much'],
  26: ['it is carried off', 'people hide its view'],
};

/**
 * What can be wrong in a trial, by the rows of the field faults. `causes` are the reasons that a failed goal may truthfully
 * give. `room` changes how the room and its map are drawn, and `begin` strikes once the robot is under way, or with the chance
 * `fromStart` before it is switched on.
 */
export const TRIAL_FAULTS = [
  ...Object.entries(PASSING).flatMap(([row, names]) =>
    names.map((name) => [
      Number(row),
      name,
      {
        causes:
          name === 'it is carried off'
            ? ['lost', 'ambiguous']
            : ['21', '24', '26'].includes(row)
              ? BLOCKED
              : [],
        begin(trial) {
          const [[least, most], begin] = FAULTS[name];
          const end = begin(trial);
          if (end) trial.simulation.graph.after(trial.random.uniform(least, most), end);
        },
      },
    ]),
  ),
  [3, 'it is not told its pose', { causes: ['ambiguous'], room: { hasPose: false } }],
  [15, 'the room is a long corridor', { causes: ['unconfirmed'], room: { corridor: 12 } }],
  [17, "the map's files are saved badly", { causes: [], room: { isSavedBadly: true } }],
  [
    19,
    'the goal is in the furniture',
    { causes: ['goal_occupied', 'goal_unmapped', 'goal_too_close'], room: { isGoalSolid: true } },
  ],
  [20, 'it starts beside a wall', { causes: [], room: { isBesideWall: true } }],
  [
    21,
    'a door is shut for good',
    {
      causes: BLOCKED,
      begin: ({ doors: [door], simulation: { world, robot } }) =>
        door &&
        distance(door, robot.base.pose) > 1.2 &&
        world.add(box(door.x, door.y, door.width, 0.04, door.yaw)),
    },
  ],
  [
    27,
    'it has no map',
    { causes: ['goal_too_close', 'goal_blocked', 'goal_occupied'], room: { slam: true } },
  ],

  [
    28,
    'the lidar is covered',
    spoil(['lidar_blind'], () => ({ deadSectors: [{ centre: 0, width: 7 }] }), {
      fromStart: 0.2,
      mayEnd: true,
    }),
  ],
  [
    28,
    'the lidar is blind ahead',
    spoil(
      ['lidar_blind'],
      (random, { quirks }) => ({
        deadSectors: [
          { centre: random.uniform(-0.1, 0.1) - (quirks.lidar_yaw ?? 0), width: random.uniform(0.8, 3) },
        ],
      }),
      { fromStart: 0.2, mayEnd: true },
    ),
  ],
  [
    28,
    'the lidar is frozen',
    spoil(['lidar_blind'], () => ({ frozen: true }), { fromStart: 0.2, mayEnd: true }),
  ],
  [
    28,
    'a cloth hangs round the lidar',
    spoil(
      ['lidar_blind'],
      (random) => ({ ghosts: [{ centre: 0, width: 7, range: random.uniform(0.05, 0.17) }] }),
      { fromStart: 0.2, mayEnd: true },
    ),
  ],
  [29, 'walls are glass, mirrors, dark or glossy', { causes: [], room: { isTricky: true } }],
  [
    29,
    'walls are like that, and it is not told its pose',
    { causes: ['ambiguous', 'lost'], room: { isTricky: true, hasPose: false } },
  ],
  [
    29,
    'a sector of the lidar is dead',
    spoil([], (random, { quirks }) => ({
      deadSectors: [
        {
          centre: Math.PI + random.uniform(-1, 1) - (quirks.lidar_yaw ?? 0),
          width: random.uniform(0.3, 2.1),
        },
      ],
    })),
  ],
  [
    30,
    'the lidar sees posts on the body',
    spoil(
      [],
      (random, { radius }) => ({
        parts: [0.3, -0.8].flatMap((x) =>
          [1, -1].map((side) => disc(x * radius, 0.55 * side * radius, random.uniform(0.003, 0.008))),
        ),
      }),
      { fromStart: 1 },
    ),
  ],
  [
    30,
    'an antenna or a cable sticks out',
    spoil(
      [],
      (random, { radius }) => ({
        parts: [0, 1]
          .map(() =>
            compose(
              { x: 0, y: 0, yaw: random.uniform(-3, 3) },
              { x: radius + random.uniform(0, 0.08), y: 0, yaw: 0 },
            ),
          )
          .map(({ x, y }) => disc(x, y, 0.005)),
      }),
      { fromStart: 0.8 },
    ),
  ],
  [
    31,
    'the sun shines on the lidar',
    spoil([], (random) => ({
      speckle: {
        centre: random.uniform(-3, 3),
        width: random.uniform(1, 3),
        share: random.uniform(0.01, 0.12),
        burst: pick(random, [1, 1, 2]),
      },
    })),
  ],
  [
    31,
    'the lidar is tilted, and sees the floor',
    spoil([], (random, { lidarHeight }) => ({
      tilt: {
        towards: pick(random, [0, 0, random.uniform(-3, 3)]),
        angle: lidarHeight / random.uniform(0.9, 2.5),
      },
    })),
  ],
  [
    31,
    "the lidar's window is dirty",
    spoil([], (random) => ({
      ghosts: [0, 1].map(() => ({
        centre: random.uniform(-3, 3),
        width: random.uniform(0.02, 0.6),
        range: random.uniform(0.5, 1.2),
      })),
    })),
  ],
  [
    31,
    'a chair stands in the way, in the sun',
    {
      causes: BLOCKED,
      begin(trial) {
        onRoute([], (random, place) =>
          chair({ ...place, yaw: random.uniform(0, 3) }, random.uniform(0.008, 0.02)),
        ).begin(trial);
        trial.simulation.robot.faults = { speckle: { centre: 0, width: 7, share: 0.02 } };
      },
    },
  ],
  [
    32,
    'something low lies in the way',
    onRoute(['low_obstacle'], (random, place) => [
      across(
        { ...place, yaw: place.yaw + random.uniform(-0.6, 0.6) },
        random.uniform(0.04, 0.3),
        random.uniform(0.06, 0.9),
        { height: random.uniform(0.03, 0.1) },
      ),
    ]),
  ],
  [
    32,
    'a pane of glass is not on the map',
    // It glints when a beam meets it head on.
    onRoute(['low_obstacle', 'blocked', 'goal_blocked'], (random, place) => [
      across({ ...place, yaw: place.yaw + random.uniform(-0.6, 0.6) }, 0.02, random.uniform(0.4, 0.9), {
        material: 'glass',
      }),
    ]),
  ],
  [
    32,
    'a threshold lies across the way',
    onRoute([], (random, place) => [
      across(place, random.uniform(0.04, 0.12), 3, { height: random.uniform(0.005, 0.015) }),
    ]),
  ],
  [
    32,
    'the wheels slip on a rug',
    onRoute([], (random, place) => [
      { shape: across(place, random.uniform(0.5, 1), 2), traction: random.uniform(0.55, 0.9) },
    ]),
  ],
  [33, 'a motor is dead', spoil(['wheel_fault'], (random) => ({ motorGains: either(random, 0) }))],
  [
    33,
    'a motor is weak',
    spoil(['wheel_fault'], (random) => ({ motorGains: either(random, random.uniform(0.55, 0.85)) })),
  ],
  [33, 'both motors are dead', spoil(['not_moving'], () => ({ motorGains: [0, 0] }))],
  [
    33,
    'the motors are wired wrongly',
    spoil(
      ['wheel_fault'],
      (random) =>
        pick(random, [{ motorGains: either(random, -1) }, { motorGains: [-1, -1] }, { motorsSwapped: true }]),
      { fromStart: 1 },
    ),
  ],
  [
    33,
    'an encoder is wrong',
    spoil(
      ['odometry_fault'],
      (random) => ({ encoderGains: pick(random, [either(random, -1), [-1, -1], [0, 0], [1.25, 1.25]]) }),
      { fromStart: 0.7 },
    ),
  ],
  [
    33,
    'the gyro is wrong',
    spoil(['gyro_fault'], (random) =>
      pick(random, [
        { gyroGain: 0 },
        { gyroGain: -1 },
        { gyroBias: sign(random) * random.uniform(0.02, 0.2) },
      ]),
    ),
  ],
  [
    33,
    'the lidar is mounted wrongly',
    spoil(
      ['lidar_mounting'],
      (random) =>
        pick(random, [
          { lidarYaw: Math.PI },
          { lidarYaw: sign(random) * random.uniform(0.2, 2) },
          { lidarFlipped: true },
        ]),
      { fromStart: 1 },
    ),
  ],
  [34, 'furniture has moved since mapping', { causes: BLOCKED, room: { moved: 0.3 } }],
  [34, 'the map is bent and out of scale', { causes: [], room: { isWarped: true } }],
  [
    35,
    'a script sends the goal again and again',
    {
      causes: [],
      begin(trial) {
        const { user, robot } = trial.simulation;
        const goals = user.publisher(PoseStamped, 'goal_pose', RELIABLE);
        const stop = user.every(1 / pick(trial.random, [5, 10, 30]), () => {
          if (distance(robot.base.pose, trial.goal) < 0.3) stop();
          goals.publish(
            toPoseStamped(0, 'map', { ...trial.goal, x: trial.goal.x + trial.random.gaussian(0.005) }),
          );
        });
      },
    },
  ],
  [
    36,
    'people walk about',
    {
      causes: BLOCKED,
      fromStart: 1,
      begin: (trial) =>
        (trial.crowd = addCrowd(trial.simulation, trial.random, 1 + trial.random.index(2), trial.floor)),
    },
  ],
].map(([row, name, fault]) => ({ row, name, ...fault }));
