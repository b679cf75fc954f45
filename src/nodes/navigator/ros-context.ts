import type { Point, Pose } from '../../math/pose.ts';
import { fromPath, MAP_FRAME, toHeader, toPath } from '../../messages/convert.ts';
import { Empty, Path, type Nothing } from '../../messages/standard.ts';
import type {
  GuardView,
  Manoeuvre,
  NavigationContext,
  NavigationOptions,
  Route,
  Routine,
} from '../../navigation/context.ts';
import type { Fault, Outcome } from '../../navigation/outcome.ts';
import { toReason } from '../../navigation/reasons.ts';
import { LATCHED, RELIABLE, type Client, type Publisher, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import { idOf, TOPICS } from '../../messages/channels.ts';
import { MOTION_COMMAND, type MotionCommand } from '../../messages/commands.ts';
import { guardViewOf, NodeHealthMonitor } from '../status/node-health-monitor.ts';
import { startCommanding } from '../status/motion-commands.ts';
import { bodyOf, type SENSING_PARAMETERS } from '../parameters/robot.ts';
import { ScanSynchronizer } from '../inputs/scan-synchronizer.ts';

/** Seconds after which a request that the planner has not taken up is sent again. */
const RESEND = 1;

type Values = NavigationOptions & ValuesOf<typeof SENSING_PARAMETERS>;

/** The navigation context over ROS: it reads the other nodes' reports, asks the planner, and orders the local planner. */
export class RosNavigationContext implements NavigationContext {
  readonly health: NodeHealthMonitor;
  readonly sensors: ScanSynchronizer;
  readonly options: Values;
  time = 0;
  losses = 0;
  view: NavigationContext['view'];
  activePath: readonly Pose[] = [];
  readonly #requests: Publisher<Path>;
  readonly #activePlans: Publisher<Path>;
  readonly #avoidedPlaces: Publisher<Path>;
  readonly #clearers: readonly Client<Nothing, Nothing>[];
  readonly #sendCommand: () => void;
  #command = MOTION_COMMAND.blank;
  #avoided: readonly Point[] = [];
  #resumableGoal: Pose | undefined;
  #lastId = -Infinity;
  #avoidedAt = NaN;
  #reply: Path | undefined;

  constructor(node: RosNode, values: Values) {
    this.options = values;
    this.health = new NodeHealthMonitor(node);
    this.sensors = new ScanSynchronizer(
      node,
      values,
      ({ sweep }) =>
        (this.view = { sweep, isProven: this.view?.isProven === true || sweep.points.length > 0 }),
      { isWanted: () => this.health.amcl.last?.ready === false },
    );
    this.sensors.odometer.onReset(({ time }) => {
      if (time) this.#lastId = -Infinity;
    });
    this.#requests = node.publisher(Path, TOPICS.planRequest, RELIABLE);
    this.#activePlans = node.publisher(Path, TOPICS.activePlan, LATCHED);
    this.#avoidedPlaces = node.publisher(Path, TOPICS.avoid, LATCHED);
    this.#clearers = ['planner/clear', 'local_planner/clear'].map((name) => node.client(Empty, name));
    this.#sendCommand = startCommanding(node, () => this.#command);
    node.subscribe(Path, 'plan', RELIABLE, (plan) => {
      if (idOf(plan.header) === this.#lastId) this.#reply = plan;
    });
    this.#publishAvoided();
  }

  get body(): NavigationContext['body'] {
    return bodyOf(this.options);
  }

  get pose(): Pose {
    const pose = this.sensors.frames.mapFromBase;
    if (!pose) throw new Error('A routine asked for the pose while the robot was not localized');
    return pose;
  }

  get odomFromBase(): Pose {
    return this.sensors.odometer.trail.latest;
  }

  get velocity(): NavigationContext['velocity'] {
    return this.sensors.odometer.trail.velocity;
  }

  get motion(): NavigationContext['motion'] {
    const status = this.health.localPlanner.last;
    return status?.order === this.#command.id
      ? { state: status.state, remaining: status.remaining, slowedBy: status.slowed_by }
      : undefined;
  }

  get pluginFailure(): Outcome | undefined {
    const status = this.health.localPlanner.last;
    return status?.failed_order === this.#command.id
      ? { reason: 'plugin_failed', message: status.failure_message }
      : undefined;
  }

  get surroundings(): NavigationContext['surroundings'] {
    const { localPlanner, planner, guard } = this.health;
    return {
      people: localPlanner.last?.people ?? 0,
      obstacles: planner.last?.obstacles ?? 0,
      isBlindAhead: [localPlanner, guard].some(({ last }) => last?.blind_ahead),
      isFencedIn: localPlanner.last?.fenced_in === true,
    };
  }

  get tolerance(): NavigationContext['tolerance'] {
    const status = this.health.localPlanner.last;
    return { metres: status?.xy_goal_tolerance ?? 0, radians: status?.yaw_goal_tolerance ?? 0 };
  }

  get guard(): GuardView {
    return guardViewOf(this.health.guard.last);
  }

  get localization(): NavigationContext['localization'] {
    const status = this.health.amcl.current;
    return { fit: status?.fit, sigma: status?.sigma ?? 0, disambiguationHeading: status?.telling_way };
  }

  get traffic(): NavigationContext['traffic'] {
    const status = this.health.fleet.current;
    const { refuge_x: x = NaN, refuge_y: y = NaN } = status ?? {};
    return {
      refuge: Number.isFinite(x + y) ? { x, y } : undefined,
      isWorthWaiting: status?.worth_waiting === true,
    };
  }

  get isPlanOutdated(): boolean {
    return (
      this.#command.motion === 'follow' && this.health.planner.last?.outdated_plan === this.#command.plan
    );
  }

  get avoided(): readonly Point[] {
    return this.#avoided;
  }

  set avoided(places: readonly Point[]) {
    const isSame =
      places.length === this.#avoided.length && places.every((place, i) => place === this.#avoided[i]);
    this.#avoided = [...places];
    if (!isSame) this.#publishAvoided();
  }

  fault(needsPose: boolean): Fault | undefined {
    const fault = this.health.faults(needsPose).at(0) ?? this.sensors.odometer.fault();
    if (fault || !needsPose || this.sensors.frames.mapFromBase) return fault;
    return {
      code: 'not_localized',
      message: 'Waiting for the transform map → odom. Start a localizer, and give it the pose.',
    };
  }

  *plan(goals: readonly Pose[]): Routine<Route | Outcome> {
    // Two topics need not keep their order, so a change of the avoided places is given a tick to arrive.
    if (this.#avoidedAt === this.time) yield;
    for (;;) {
      const id = this.#newId();
      const sentAt = this.time;
      this.#requests.publish(toPath(toHeader(id, MAP_FRAME), [this.pose, ...goals]));
      for (let taken = false; taken || this.time - sentAt < RESEND;) {
        yield;
        const path = this.#reply && idOf(this.#reply.header) === id ? fromPath(this.#reply) : undefined;
        if (path?.length) return { id, path };
        const status = this.health.planner.last;
        taken = status?.request === id;
        if (taken && status?.failure)
          return { reason: toReason(status.failure), message: status.failure_message };
      }
    }
  }

  follow(route: Route | readonly Pose[], controller = ''): void {
    const { id: plan, path } = 'path' in route ? route : { id: this.#newId(), path: route };
    this.activePath = path;
    this.#activePlans.publish(toPath(toHeader(plan, MAP_FRAME), path));
    const id = this.#command.motion === 'follow' && this.motion?.state !== 'done' ? this.#command.id : plan;
    this.#give({ id, motion: 'follow', controller, plan });
  }

  manoeuvre(motion: Manoeuvre, amount: number, speed = 0): void {
    this.#give({ id: this.#newId(), motion, amount, speed });
  }

  /** Has the local planner drive as a person asks. */
  assistDriver(): void {
    this.#give({ id: this.#newId(), motion: 'assist' });
  }

  stop(): void {
    this.#give({ id: NaN, motion: 'stop' });
  }

  setPaused(paused: boolean): void {
    if (paused !== this.#command.paused) this.#give({ paused });
  }

  setResumableGoal(goal: Pose | undefined): void {
    if (goal === this.#resumableGoal) return;
    this.#resumableGoal = goal;
    this.#give({ resumable_goal: goal ? [goal.x, goal.y, goal.yaw] : [] });
  }

  forgetObstacles(): void {
    for (const client of this.#clearers) if (client.isReady()) client.call({}, () => undefined);
  }

  #publishAvoided(): void {
    this.#avoidedAt = this.time;
    const poses = this.#avoided.map(({ x, y }) => ({ x, y, yaw: 0 }));
    this.#avoidedPlaces.publish(toPath(toHeader(this.sensors.odometer.now(), MAP_FRAME), poses));
  }

  /** A stamp that is unique, even on a clock that ticks ten times a second. */
  #newId(): number {
    return (this.#lastId = idOf(
      toHeader(Math.max(this.sensors.odometer.now(), this.#lastId + 1e-5), MAP_FRAME),
    ));
  }

  #give(change: Partial<MotionCommand>): void {
    this.#command = { ...this.#command, ...change };
    this.#sendCommand();
  }
}
