import { InputError } from '../formats/input-error.ts';
import { readMap } from '../formats/map-file.ts';
import { findPlace, placeKey, readPlaces } from '../formats/places-file.ts';
import type { Grid } from '../maps/grid.ts';
import { bearing, distance, type Pose } from '../math/pose.ts';
import { toReason, type Reason } from '../navigation/reasons.ts';
import type { GoalResult } from '../robot/goal-client.ts';
import type { Mission, Robot } from '../robot/robot.ts';
import type { Target } from '../robot/types.ts';
import { LocalGraph, type LogLine } from '../ros/in-process/graph.ts';
import { resolveName } from '../ros/node.ts';
import { FAULT_EXAMPLES, FAULT_NAMES, type FaultName, type Faults } from '../sim/faults.ts';
import type { Shape } from '../sim/shapes.ts';
import type { Obstacle } from '../sim/world.ts';
import { checkKeys } from './check-keys.ts';
import { toSections } from './create-stack.ts';
import { mapPath } from './inputs.ts';
import { extendNodes } from './nodes.ts';
import { chooseStart, simulatedRadius } from './scene.ts';
import { forNode, initialPoseValues, readPreset } from './settings.ts';
import { connectToSimulation } from './simulated-mission.ts';
import { MODULES } from './all-nodes.ts';
import { Simulation } from './simulation.ts';
import type { ParametersByNode, Stack } from './stack.ts';
import { checkGivenValues } from './user-parameters.ts';

export interface ScenarioOptions {
  /** The map that the robot holds: a grid, a YAML file, `house`, or `turtlebot3_world`, which is the default. */
  readonly map?: Grid | string;
  /** The truth, where it differs from the map. */
  readonly world?: Grid | string;
  /** Things that are in the world but not on the map. */
  readonly obstacles?: readonly (Shape | Obstacle)[];
  /** Named places, besides those in the map's places file. */
  readonly places?: Readonly<Record<string, Pose>>;
  /** Where the robot starts. By default it is an open spot. */
  readonly start?: Pose;
  /** What the robot is told about its start. By default it is the truth, and with `unknown` it must find itself. */
  readonly initialPose?: Pose | 'unknown';
  /** `burger`, which is the default, `waffle`, `waffle_pi`, `jackal`, or the path of a preset file. */
  readonly robot?: string;
  /** What is wrong with the robot from the start. */
  readonly faults?: Faults | FaultName;
  readonly parameters?: ParametersByNode;
  /** A stack with your own parts, from `createStack`. */
  readonly stack?: Stack;
  /** Whether the robot starts with no map, and makes one. */
  readonly slam?: boolean;
  /** One seed always gives one run. The default is 1. */
  readonly seed?: number;
}

/** Seconds between looks at the truth, and that the stack gets to start. */
const [SAMPLING, START_UP] = [0.05, 5];
const MAX_LOG_LINES = 10_000;

/** The whole stack and a simulated robot in a world of your making. It needs no ROS, and its clock is virtual. */
export class Scenario {
  /** The parts underneath, for whatever this class does not offer. */
  readonly simulation: Simulation;
  /** What the nodes have logged, up to the last 10,000 lines. */
  readonly log: LogLine[] = [];
  /** Every reason for which the robot has been held since it started. */
  readonly holds: Set<Reason> = new Set();
  /** Metres that the robot has truly moved. */
  travelled = 0;
  /** Seconds for which its wheels have turned against something. */
  pushed = 0;
  readonly #places: Map<string, Pose>;
  #sampled: Pose;

  /** It runs until the robot is ready, or for five seconds. */
  constructor(options: ScenarioOptions = {}) {
    checkKeys('The scenario', options, [
      'map',
      'world',
      'obstacles',
      'places',
      'start',
      'initialPose',
      'robot',
      'faults',
      'parameters',
      'stack',
      'slam',
      'seed',
    ]);
    const { stack, initialPose, slam, seed } = options;
    const source = options.map ?? options.world ?? 'turtlebot3_world';
    const map = toGrid(source);
    const world = options.world ? toGrid(options.world) : map;
    const given = [...(stack?.settings ?? []), ...toSections(options.parameters ?? {})];
    checkGivenValues(given, extendNodes(MODULES, stack?.extensions));
    const told =
      initialPose === 'unknown' ? { set_initial_pose: false } : initialPose && initialPoseValues(initialPose);
    const preset = readPreset(options.robot ?? stack?.robot ?? 'burger');
    const settings = [...preset, forNode(slam ? 'slam' : 'amcl', told ?? {}), ...given];
    const start = (this.#sampled = chooseStart(world, simulatedRadius(settings), options.start));
    const places = (this.#places =
      typeof source === 'string' ? readPlaces(mapPath(source), map) : new Map<string, Pose>());
    for (const [name, pose] of Object.entries(options.places ?? {})) places.set(placeKey(name), pose);

    const graph = new LocalGraph();
    graph.onLog = (line) => this.log.push(line) > MAX_LOG_LINES && this.log.shift();
    const { extensions } = stack ?? {};
    this.simulation = new Simulation({ map, world, start, settings, seed, slam, graph, extensions, places });
    for (const obstacle of options.obstacles ?? []) this.add(obstacle);
    if (options.faults) this.setFaults(options.faults);
    this.simulation.waitUntilReady(START_UP);
    this.simulation.user.every(SAMPLING, () => this.#sample());
  }

  /** Simulated seconds since the start. */
  get time(): number {
    return this.simulation.graph.time;
  }

  /** Where the robot truly is. The stack never sees this. */
  get pose(): Pose {
    return this.simulation.robot.base.pose;
  }

  /** How often the robot has touched something. Being walked into counts too. */
  get contacts(): number {
    return this.simulation.robot.base.contacts;
  }

  /** Sends a goal as a click in RViz does, and runs until it ends or has taken `seconds`. */
  drive(goal: Target, seconds = 600): GoalResult {
    const to = typeof goal === 'string' ? findPlace(this.#places, goal) : goal;
    return this.simulation.drive({ x: to.x, y: to.y, yaw: to.yaw ?? bearing(this.pose, to) }, seconds);
  }

  /** Runs a mission to its end, and gives its result. It fails if that takes more than `seconds` of simulated time. */
  async run<Result>(
    mission: Mission<Result>,
    { args = [], seconds = 3600 }: { args?: readonly string[]; seconds?: number } = {},
  ): Promise<Result> {
    const end = this.time + seconds;
    let giveUp: (error: Error) => void;
    const overdue = new Promise<never>((_, reject) => (giveUp = reject));
    const robot = connectToSimulation(this.simulation, () => {
      if (this.time >= end)
        giveUp(
          new Error(
            `The mission still runs after ${seconds} simulated seconds. Allow more with { seconds }.`,
          ),
        );
    });
    try {
      return await Promise.race([mission(robot, args), overdue]);
    } finally {
      await robot.close();
    }
  }

  /** Gives the robot as a mission would get it. The simulation then runs by itself until you close that. */
  connect(): Robot {
    return connectToSimulation(this.simulation);
  }

  /** Lets some seconds pass, or fewer if a condition comes to hold. It tells whether the condition did. */
  advance(seconds: number, until?: () => boolean): boolean {
    return this.simulation.graph.run(seconds, until);
  }

  /** Does something once, after some simulated seconds. */
  after(seconds: number, action: () => void): void {
    this.simulation.graph.after(seconds, action);
  }

  /** Puts something into the world, and gives a function that takes it away again. */
  add(thing: Shape | Obstacle): () => void {
    const obstacle = 'shape' in thing ? thing : { shape: thing };
    const { obstacles } = this.simulation.world;
    obstacles.add(obstacle);
    return () => void obstacles.delete(obstacle);
  }

  /** Replaces what is wrong with the robot. `none` mends it. */
  setFaults(faults: Faults | FaultName): void {
    if (typeof faults === 'string' && !FAULT_NAMES.includes(faults))
      throw new InputError(`There is no fault "${faults}". Choose from ${FAULT_NAMES.join(', ')}.`);
    if (typeof faults !== 'string')
      checkKeys('The fault', faults, [
        'deadSectors',
        'rangeScale',
        'frozen',
        'parts',
        'speckle',
        'ghosts',
        'tilt',
        'lidarYaw',
        'lidarFlipped',
        'motorGains',
        'encoderGains',
        'motorsSwapped',
        'gyroGain',
        'gyroBias',
      ]);
    this.simulation.robot.faults = typeof faults === 'string' ? FAULT_EXAMPLES[faults] : faults;
  }

  /** Carries the robot elsewhere, without telling it. */
  carryTo(pose: Pose): void {
    this.simulation.robot.carryTo((this.#sampled = pose));
  }

  /** Sees each message of a topic on its way. It may send it on changed, late or twice, or not at all. */
  intercept<Message>(
    topic: string,
    change: (message: Message, send: (message: Message, delay?: number) => void) => void,
  ): void {
    this.simulation.graph.interceptors.set(resolveName('/', topic), (message, send) =>
      change(message as Message, send),
    );
  }

  /** Kills a node as SIGKILL would, and gives a function that starts it again. */
  kill(name: string): () => void {
    const { nodes } = this.simulation;
    const node = nodes.get(name);
    if (!node) throw new InputError(`No node "${name}" runs. Choose from ${[...nodes.keys()].join(', ')}.`);
    node.kill();
    return () => this.simulation.start(name);
  }

  #sample(): void {
    const { robot, goals } = this.simulation;
    const step = distance(this.pose, this.#sampled);
    const isTurning = robot.base.wheelSpeeds.some((speed) => Math.abs(speed) > 0.01);
    if (isTurning && this.pose === this.#sampled) this.pushed += SAMPLING;
    this.travelled += step;
    this.#sampled = this.pose;
    if (goals.status?.reason) this.holds.add(toReason(goals.status.reason));
  }
}

function toGrid(source: Grid | string): Grid {
  return typeof source === 'string' ? readMap(mapPath(source)).grid : source;
}
