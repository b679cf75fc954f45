import { InputError } from '../../formats/input-error.ts';
import { writeMap } from '../../formats/map-file.ts';
import type { Grid } from '../../maps/grid.ts';
import { diagonal, rowsOf } from '../../math/matrix3.ts';
import { STILL, type Velocity } from '../../math/pose.ts';
import { MAP_FRAME, toHeader, toPoseStamped, toPoseWithCovariance, toTwist } from '../../messages/convert.ts';
import {
  Bool,
  Empty,
  PoseStamped,
  PoseWithCovarianceStamped,
  SetBool,
  Trigger,
  Twist,
  type Nothing,
  type Verdict,
} from '../../messages/standard.ts';
import { NEWEST, RELIABLE, type Client, type Publisher, type RosNode } from '../../ros/node.ts';
import { SetParameters, toValueMessage } from '../../ros/parameter-services.ts';
import type { ParameterValue } from '../../ros/parameters.ts';
import type { Command, Triple, View } from '../../web/protocol.ts';
import { fromTriple } from '../../web/view/encoding.ts';
import { wasInterrupted, type GoalClient } from '../../robot/goal-client.ts';
import { Teammates } from './teammates.ts';

/** What RViz claims for a clicked pose. */
const CLICK_COVARIANCE = rowsOf(diagonal(0.25, 0.25, 0.0685));

/** Turns the page's commands into messages and calls. */
export class Controls {
  /** The goals from the page that are still to reach, the present one first. */
  goals: readonly Triple[] = [];
  notice: View['notice'] = null;
  readonly teammates: Teammates;
  readonly #node: RosNode;
  readonly #client: GoalClient;
  readonly #robot: { topSpeed(): Velocity; map(): Grid | undefined };
  readonly #initialPoses: Publisher<PoseWithCovarianceStamped>;
  readonly #stops: Publisher<Bool>;
  readonly #teleop: Publisher<Twist>;
  readonly #carries: Publisher<PoseStamped>;
  readonly #obstacles: Publisher<PoseStamped>;
  readonly #canceller: Client<Nothing, Verdict>;
  readonly #relocalizer: Client<Nothing, Nothing>;
  readonly #explorer: Client<Bool, Verdict>;
  #exploresForPage = false;
  readonly #setters: Record<'planner' | 'simulation', (name: string, value: ParameterValue) => void>;
  #driving: Velocity | undefined;

  constructor(node: RosNode, client: GoalClient, robot: { topSpeed(): Velocity; map(): Grid | undefined }) {
    this.#node = node;
    this.teammates = new Teammates(node);
    this.#client = client;
    this.#robot = robot;
    this.#initialPoses = node.publisher(PoseWithCovarianceStamped, 'initialpose', RELIABLE);
    this.#stops = node.publisher(Bool, 'emergency_stop', RELIABLE);
    this.#teleop = node.publisher(Twist, 'cmd_vel_teleop', NEWEST);
    this.#carries = node.publisher(PoseStamped, 'simulator/carry', RELIABLE);
    this.#obstacles = node.publisher(PoseStamped, 'simulator/toggle_obstacle', RELIABLE);
    this.#canceller = node.client(Trigger, 'navigator/cancel');
    this.#relocalizer = node.client(Empty, 'reinitialize_global_localization');
    this.#explorer = node.client(SetBool, 'explorer/explore');
    this.#setters = { planner: this.#setterFor('planner'), simulation: this.#setterFor('simulation') };
    node.every(0.1, () => this.#driving && this.#teleop.publish(toTwist(this.#driving)));
  }

  obey(command: Command): void {
    switch (command.type) {
      case 'go':
        return this.#client.isConnected
          ? this.#tour(command.poses)
          : this.#say('The navigator is not running.');
      case 'cancel':
        this.teammates.cancel();
        return this.cancel();
      case 'drive':
        return this.#drive(command.forward, command.left);
      case 'stop':
        if (this.#stops.subscriberCount() === 0)
          this.#say('No guard is listening, so the robot was NOT stopped.');
        this.teammates.stop(command.engaged);
        return this.#stops.publish({ data: command.engaged });
      case 'pose':
        return this.#initialPoses.publish(
          toPoseWithCovariance(toHeader(0, MAP_FRAME), fromTriple(command.pose), CLICK_COVARIANCE),
        );
      case 'relocalize':
        return this.#relocalizer.isReady()
          ? this.#relocalizer.call({}, () => undefined)
          : this.#say('There is no amcl to ask.');
      case 'send':
        return this.teammates.send(command.robot, fromTriple(command.pose));
      case 'explore':
        this.#exploresForPage = command.on;
        return this.#explorer.isReady()
          ? this.#explorer.call({ data: command.on }, () => undefined)
          : this.#say('There is no explorer: start with --slam.');
      case 'save':
        return this.#save();
      case 'planner':
        return this.#setters.planner('planner', command.name);
      case 'carry':
        return this.#carries.publish(toPoseStamped(0, MAP_FRAME, fromTriple(command.pose)));
      case 'obstacle':
        return this.#obstacles.publish(toPoseStamped(0, MAP_FRAME, fromTriple([command.x, command.y, 0])));
      case 'scene':
        return this.#setters.simulation('scene', command.name);
      case 'pause':
        return this.#setters.simulation('paused', command.paused);
      case 'speed':
        return this.#setters.simulation('speed', command.speed);
    }
  }

  /** Whether the robot is doing something that a page asked for. */
  get isCommanding(): boolean {
    return this.goals.length > 0 || this.#exploresForPage;
  }

  cancel(): void {
    this.#exploresForPage = false;
    if (this.#explorer.isReady()) this.#explorer.call({ data: false }, () => undefined);
    this.goals = [];
    this.#client.forget();
    if (this.#canceller.isReady()) this.#canceller.call({}, () => undefined);
  }

  #tour(goals: readonly Triple[]): void {
    this.goals = goals;
    if (goals.length === 0) return;
    this.#client.send(fromTriple(goals[0]), (result) => {
      if (this.goals !== goals) return;
      if (wasInterrupted(result)) return this.#tour([]);
      if (!result.reached && goals.length > 1) this.#say(`Skipped a waypoint. ${result.message}`);
      this.#tour(goals.slice(1));
    });
  }

  #drive(forward: number, left: number): void {
    const { v, w } = this.#robot.topSpeed();
    const moving = forward !== 0 || left !== 0;
    // Otherwise the goal would set the robot off again when the driver lets go.
    if (moving && !this.#driving) this.cancel();
    this.#driving = moving ? { v: forward * v, w: (left * w) / 2 } : undefined;
    this.#teleop.publish(toTwist(this.#driving ?? STILL));
  }

  /** The name is the time, never anything from the page. */
  #save(): void {
    const map = this.#robot.map();
    if (!map) return this.#say('There is no map to save yet.');
    try {
      this.#say(
        `Saved ${writeMap(`trundle-map-${Math.floor(this.#node.now())}`, map).join(' and ')} in the folder where Trundle was started.`,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#say(error.message);
    }
  }

  #setterFor(owner: string): (name: string, value: ParameterValue) => void {
    const client = this.#node.client(SetParameters, `${owner}/set_parameters`);
    return (name, value) => {
      if (!client.isReady()) return this.#say(`There is no ${owner} to tell.`);
      const kind = typeof value === 'number' ? 'double' : typeof value === 'boolean' ? 'bool' : 'string';
      client.call(
        { parameters: [{ name, value: toValueMessage(kind, value) }] },
        ({ results: [{ reason }] }) => reason && this.#say(reason),
      );
    };
  }

  #say(text: string): void {
    this.notice = { text, number: (this.notice?.number ?? 0) + 1 };
  }
}
