import { InputError } from '../formats/input-error.ts';
import type { SavedGraph } from '../formats/graph-file.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import type { TimedPose } from '../formats/tum.ts';
import type { Grid } from '../maps/grid.ts';
import { diagonal, rowsOf } from '../math/matrix3.ts';
import type { Pose } from '../math/pose.ts';
import * as mapServer from '../nodes/map-server.ts';
import { GoalClient, type GoalResult } from '../robot/goal-client.ts';
import * as simulator from '../nodes/simulator.ts';
import * as slam from '../nodes/slam.ts';
import { LocalGraph } from '../ros/in-process/graph.ts';
import { LocalNode } from '../ros/in-process/local-node.ts';
import type { SimulatedRobot } from '../sim/robot.ts';
import { World } from '../sim/world.ts';
import type { Extensions, NodeDefinition } from '../plugins/plugin.ts';
import { placesPublisher } from '../robot/places.ts';
import { MODULES } from './all-nodes.ts';
import { extendNodes, MAPPING, NAVIGATION, type NodeName } from './nodes.ts';
import { forNode, initialPoseValues, overridesFor, readPreset } from './settings.ts';
import { PoseWithCovarianceStamped, SetBool, Trigger } from '../messages/standard.ts';
import { subscribeToMap } from '../nodes/inputs/map-topic.ts';
import { MAP_FRAME, toHeader, toPoseWithCovariance } from '../messages/convert.ts';
import { RELIABLE, type Publisher } from '../ros/node.ts';
import { EXPLORER_STATUS } from '../messages/channels.ts';
import { StatusListener } from '../ros/status.ts';

export interface SimulationOptions {
  /** What the robot holds, and the truth if that differs. With `slam` it holds nothing, and either is the truth. */
  readonly map: Grid;
  readonly slam?: boolean;
  readonly world?: Grid;
  readonly start: Pose;
  readonly seed?: number;
  /** A preset and any values on top of it. By default a Burger. */
  readonly settings?: readonly ParameterSection[];
  readonly namespace?: string;
  /** The nodes that start at once, besides the simulator. By default all. */
  readonly nodes?: readonly NodeName[];
  readonly graph?: LocalGraph;
  /** What plugins add. Their nodes start at once. */
  readonly extensions?: Extensions;
  /** The map's named places, by their names in lower case. */
  readonly places?: ReadonlyMap<string, Pose>;
}

/** The whole stack and a simulated robot in one process, on a virtual clock. One seed always gives one run. */
export class Simulation {
  readonly graph: LocalGraph;
  readonly world: World;
  readonly robot: SimulatedRobot;
  /** A node for the user's side: it sends the goals. */
  readonly user: LocalNode;
  readonly goals: GoalClient;
  readonly nodes = new Map<string, LocalNode>();
  /** The SLAM node's work, once it runs. */
  slam: { readonly poseGraph: SavedGraph | undefined } | undefined;
  stopRecording: () => void = () => undefined;
  #poses: Publisher<PoseWithCovarianceStamped> | undefined;
  readonly #options: SimulationOptions;
  readonly #definitions: ReadonlyMap<string, NodeDefinition>;
  readonly #settings: readonly ParameterSection[];

  constructor(options: SimulationOptions) {
    const { map, start, seed = 1 } = options;
    this.#options = options;
    this.#definitions = extendNodes(MODULES, options.extensions);
    this.graph = options.graph ?? new LocalGraph();
    this.world = new World(options.world ?? map);
    this.#settings = [
      // The one thing that the stack is told: where it starts, as a person would tell it.
      forNode(options.slam ? 'slam' : 'amcl', initialPoseValues(start)),
      forNode('planner', { growing_map: options.slam === true }),
      ...(options.settings ?? readPreset('burger')),
      forNode('/**', { seed }),
      forNode('simulator', { x_pose: start.x, y_pose: start.y, yaw_pose: start.yaw }),
    ];
    this.robot = simulator.start(this.createNode('simulator'), this.world);
    for (const name of options.nodes ?? (options.slam ? MAPPING : NAVIGATION)) this.start(name);
    this.user = new LocalNode(this.graph, 'user', options.namespace);
    this.goals = new GoalClient(this.user);
    if (options.places) placesPublisher(this.user)(options.places);
    for (const name of Object.keys(options.extensions?.nodes ?? {})) this.start(name);
  }

  /** Starts a node, or starts it again after a kill. */
  start(name: string): void {
    const definition = this.#definitions.get(name);
    if (!definition)
      throw new InputError(
        `There is no node "${name}". Choose from ${[...this.#definitions.keys()].join(', ')}.`,
      );
    const node = this.createNode(name);
    if (name === 'map_server') mapServer.start(node, this.#options.map);
    else if (name === 'slam') this.slam = slam.start(node);
    else definition.start(node);
  }

  /** Runs until the navigator can take a goal. Tells whether it can. */
  waitUntilReady(seconds = 20): boolean {
    return this.graph.run(seconds, () => this.goals.status?.ready === true);
  }

  /** Sends a goal. The result appears when it ends, or has taken `seconds`. */
  send(goal: Pose, seconds = 3600): { result?: GoalResult } {
    const trip: { result?: GoalResult } = {};
    this.goals.send(goal, (result) => (trip.result ??= result));
    this.graph.after(seconds, () => {
      trip.result ??= {
        reached: false,
        reason: 'timeout',
        message: `Still under way after ${seconds} s.`,
        seconds,
      };
    });
    return trip;
  }

  /** Tells the robot where it is, as a click in RViz does. */
  givePose(pose: Pose): void {
    const covariance = rowsOf(diagonal(0, 0, 0));
    this.#poses ??= this.user.publisher(PoseWithCovarianceStamped, 'initialpose', RELIABLE);
    this.#poses.publish(toPoseWithCovariance(toHeader(0, MAP_FRAME), pose, covariance));
  }

  /** Sends a goal and runs until there is a result. */
  drive(goal: Pose, seconds?: number): GoalResult {
    const trip = this.send(goal, seconds);
    while (!trip.result) this.graph.run(60, () => trip.result !== undefined);
    return trip.result;
  }

  /** Sets the explorer off, and gives its status. */
  explore(): StatusListener<typeof EXPLORER_STATUS.blank> {
    this.user.client(SetBool, 'explorer/explore').call({ data: true }, () => undefined);
    return new StatusListener(this.user, EXPLORER_STATUS);
  }

  /** The map as the stack has it now, with any loops closed. */
  latestMap(): Grid | undefined {
    let map: Grid | undefined;
    this.user.client(Trigger, 'slam/save_graph').call({}, () => undefined);
    subscribeToMap(this.user, (grid) => (map = grid));
    this.graph.run(0);
    return map;
  }

  /** Starts recording the true trajectory, with times from now. The list grows as the simulation runs. */
  record(): TimedPose[] {
    const startedAt = this.graph.time;
    const trajectory = [{ time: 0, ...this.robot.base.pose }];
    this.stopRecording = this.user.every(0.05, () => {
      this.robot.advanceTo(this.graph.time);
      trajectory.push({ time: this.graph.time - startedAt, ...this.robot.base.pose });
    });
    return trajectory;
  }

  createNode(name: string): LocalNode {
    const { namespace = '/' } = this.#options;
    const node = new LocalNode(this.graph, name, namespace, overridesFor(this.#settings, namespace, name));
    this.nodes.set(name, node);
    return node;
  }
}
