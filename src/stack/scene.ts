import { basename } from 'node:path';
import { InputError } from '../formats/input-error.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import { cellAtInMap, type Grid } from '../maps/grid.ts';
import { formatPoint, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { BODY_PARAMETERS, bodyRadiusOf } from '../nodes/parameters/robot.ts';
import { resolveParameters } from '../ros/parameters.ts';
import { Places, spreadOut } from '../sim/places.ts';
import { box, disc, type Shape } from '../sim/shapes.ts';
import { World } from '../sim/world.ts';
import { overridesFor } from './settings.ts';
import { loadMap, mapPath, SHIPPED_START } from './inputs.ts';
import { findPlace, readPlaces } from '../formats/places-file.ts';
import { INITIAL_POSE_PARAMETERS, initialPoseOf } from '../nodes/inputs/initial-pose.ts';
import { warn } from './terminal.ts';

export interface SceneFlags {
  map?: string;
  world?: string;
  start?: Pose;
  goal?: (Pose | string)[];
  seed: number;
}

export interface Scene {
  name: string;
  map: Grid;
  world: Grid;
  start: Pose;
  goals: Pose[];
  obstacles: Shape[];
  places: ReadonlyMap<string, Pose>;
}

const TOUR_LENGTH = 5;

/** What `trundle sim` shows when it is given nothing: a round of turtlebot3_world, with things left in the way. */
const DEMO = {
  goals: [
    { x: 1.9, y: -0.55, yaw: 1.57 },
    { x: 0.55, y: 1.9, yaw: 3.14 },
    { x: -1.9, y: 0.6, yaw: -1.57 },
    { x: 0.55, y: -1.9, yaw: 3.14 },
    { x: -1.5, y: -1.6, yaw: 2.2 },
  ],
  obstacles: [box(0, -0.55, 0.3, 0.45, 0.3), disc(-1.1, 1.65, 0.15)],
};

/** The maps, start and goals of a simulated run, with whatever the flags leave open filled in. */
export function loadScene(flags: SceneFlags, settings: readonly ParameterSection[]): Scene {
  const map = loadMap(flags.map ?? flags.world ?? 'turtlebot3_world');
  const name = basename(flags.map ?? flags.world ?? 'turtlebot3_world', '.yaml');
  const world = flags.world && flags.map ? loadMap(flags.world) : map;
  const radius = simulatedRadius(settings);
  const start = chooseStart(world, radius, flags.start ?? startFromSettings(world, settings));
  const places = readPlaces(mapPath(flags.map ?? flags.world ?? name), map);
  const common = { name, map, world, start, places };
  const given = flags.goal?.map((goal) => (typeof goal === 'string' ? findPlace(places, goal) : goal));
  if (given) return { ...common, goals: given, obstacles: [] };
  if (!flags.map && !flags.world && start === SHIPPED_START && radius <= 0.25) return { ...common, ...DEMO };

  const floor = new Places(world, radius);
  const random = new Random(flags.seed, 'tour');
  const goals: Pose[] = [];
  while (goals.length < TOUR_LENGTH) {
    const goal = floor.random(random, goals.at(-1) ?? start, 2);
    if (!goal)
      throw new InputError(
        `There is no room for a tour from ${formatPoint(start)}. Give --goal, or another --start.`,
      );
    goals.push(goal);
  }
  return { ...common, goals, obstacles: [] };
}

/** The starting pose that a parameter file gives, if the robot fits there. */
export function startFromSettings(world: Grid, settings: readonly ParameterSection[]): Pose | undefined {
  const given = overridesFor(settings, '/', 'amcl');
  const pose = initialPoseOf(resolveParameters(INITIAL_POSE_PARAMETERS, given));
  if (!pose || !Object.keys(given).some(isPoseName)) return undefined;
  if (fits(world, pose, simulatedRadius(settings))) return pose;
  warn(
    `The robot does not fit at the parameter file's initial_pose, ${formatPoint(pose)}, so it starts elsewhere.`,
  );
  return undefined;
}

/** Once the start is chosen, the simulation tells it to the robot. A file's pose must not contradict that. */
export function withoutInitialPose(settings: readonly ParameterSection[]): ParameterSection[] {
  return settings.map(({ pattern, values }) => ({
    pattern,
    values: Object.fromEntries(Object.entries(values).filter(([name]) => !isPoseName(name))),
  }));
}

function isPoseName(name: string): boolean {
  return name.startsWith('initial_pose.');
}

function fits(world: Grid, pose: Pose, radius: number): boolean {
  return cellAtInMap(world, pose) >= 0 && new World(world).clearance(pose, radius) >= radius;
}

/** The given start if the robot fits there; without one, the usual start, or else an open spot. */
export function chooseStart(world: Grid, radius: number, given: Pose | undefined): Pose {
  if (given && fits(world, given, radius)) return given;
  if (!given && fits(world, SHIPPED_START, radius + 0.1)) return SHIPPED_START;
  const open = new Places(world, radius).roomiest();
  if (open && !given) return open;
  const size = `a radius of ${Number(radius.toPrecision(3))} m`;
  if (!open && new Places(world, world.resolution / 2).roomiest())
    throw new InputError(
      `The robot, with ${size}, is too big for this map. Give a map with more room, or check the robot's size and the map's resolution.`,
    );
  if (given)
    throw new InputError(
      `The robot does not fit at ${formatPoint(given)}, with ${size}. Give a --start on the map's open floor.`,
    );
  throw new InputError('The robot fits nowhere on this map. Check its resolution and "negate".');
}

/** Likewise for `count` robots, the others spread out at random. */
export function chooseStarts(world: Grid, radius: number, given: Pose | undefined, count: number): Pose[] {
  const first = chooseStart(world, radius, given);
  const starts =
    count > 1 ? spreadOut(new Places(world, radius), first, count, new Random(1, 'fleet')) : [first];
  if (starts.length === count) return starts;
  throw new InputError(`There is no room for ${count} robots a metre apart. Give fewer, or a larger map.`);
}

export function simulatedRadius(settings: readonly ParameterSection[]): number {
  return bodyRadiusOf(resolveParameters(BODY_PARAMETERS, overridesFor(settings, '/', 'simulator')));
}
