import type { Grid } from '../maps/grid.ts';
import { compose } from '../math/pose.ts';
import { DiagnosticArray } from '../messages/standard.ts';
import { PLANNER_NAMES } from '../planning/planners.ts';
import { BEST_EFFORT, type Cancel, type RosNode } from '../ros/node.ts';
import { declareParameters, fixed, text, whole, type ValuesOf } from '../ros/parameters.ts';
import type { Command, Flat, GridName, View } from '../web/protocol.ts';
import type { ConsoleSource } from '../web/server/server.ts';
import { buildView, type RobotState } from '../web/view/build-view.ts';
import { toFlat } from '../web/view/encoding.ts';
import { Layers } from '../web/view/layers.ts';
import { Controls } from './console/controls.ts';
import { subscribeToLayers } from './console/layer-topics.ts';
import { subscribeToUpdatedMap } from './inputs/map-topic.ts';
import {
  AMCL_STATUS,
  EXPLORER_STATUS,
  GUARD_STATUS,
  MAP_SERVER_STATUS,
  PLANNER_STATUS,
  SIMULATION_STATUS,
  TRACKER_STATUS,
} from '../messages/channels.ts';
import { GoalClient } from '../robot/goal-client.ts';
import { StatusListener } from '../ros/status.ts';
import { BODY_PARAMETERS, DRIVE_PARAMETERS, LIDAR_PARAMETERS, bodyRadiusOf } from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';

export const parameters = {
  ...BODY_PARAMETERS,
  ...LIDAR_PARAMETERS,
  max_vel_x: DRIVE_PARAMETERS.max_vel_x,
  max_vel_theta: DRIVE_PARAMETERS.max_vel_theta,
  host: fixed(
    text(
      '127.0.0.1',
      'The address on which the browser console listens. Set it to 0.0.0.0 to reach the console from ' +
        'another computer. You then need the token in the printed link.',
    ),
  ),
  port: fixed(
    whole(
      8642,
      0,
      65_525,
      'The TCP port of the browser console. If it is taken, the next free one of ten is used. Change it ' +
        'if another program needs this port.',
    ),
  ),
};

/** Serves the browser console. */
export async function start(node: RosNode): Promise<void> {
  const { ConsoleServer, sharedToken } = await import('../web/server/server.ts');
  const source = new ConsoleNode(node);
  const server = await ConsoleServer.listen({ ...source.values, token: sharedToken() });
  server.attach(source);
  node.onShutdown(() => server.close());
  node.log.info(`The console is at ${server.link}`);
}

/** The console's side towards ROS: topics and services, like any other node's. */
export class ConsoleNode implements ConsoleSource {
  readonly values: ValuesOf<typeof parameters>;
  readonly #node: RosNode;
  readonly #session: string;
  readonly #sensors: ScanSynchronizer;
  readonly #goals: GoalClient;
  readonly #layers: Layers;
  readonly #controls: Controls;
  readonly #guard: StatusListener<typeof GUARD_STATUS.blank>;
  readonly #amcl: StatusListener<typeof AMCL_STATUS.blank>;
  readonly #explorer: StatusListener<typeof EXPLORER_STATUS.blank>;
  readonly #planner: StatusListener<typeof PLANNER_STATUS.blank>;
  readonly #tracker: StatusListener<typeof TRACKER_STATUS.blank>;
  readonly #mapServer: StatusListener<typeof MAP_SERVER_STATUS.blank>;
  readonly #simulation: StatusListener<typeof SIMULATION_STATUS.blank>;
  #findings: View['findings'] = [];
  #scan: Flat = [];
  /** Set while a page is open. */
  #unsubscribe: Cancel | undefined;

  constructor(node: RosNode, session = String(node.now())) {
    const { values } = declareParameters(node, parameters);
    this.values = values;
    this.#node = node;
    this.#session = session;
    this.#sensors = new ScanSynchronizer(node, values, ({ sweep, odomFromBase }) => {
      const { mapFromOdom } = this.#sensors.frames;
      this.#scan =
        this.#unsubscribe && mapFromOdom ? toFlat(sweep.outline, compose(mapFromOdom, odomFromBase)) : [];
    });
    this.#goals = new GoalClient(node);
    this.#layers = new Layers(() => this.#sensors.frames.mapFromOdom);
    subscribeToUpdatedMap(node, (original, updated) => this.#layers.setMap(original, updated));
    this.#controls = new Controls(node, this.#goals, {
      topSpeed: () => ({ v: values.max_vel_x, w: values.max_vel_theta }),
      map: () => this.#layers.updatedMap,
    });
    this.#guard = new StatusListener(node, GUARD_STATUS);
    this.#amcl = new StatusListener(node, AMCL_STATUS);
    this.#explorer = new StatusListener(node, EXPLORER_STATUS);
    this.#planner = new StatusListener(node, PLANNER_STATUS);
    this.#tracker = new StatusListener(node, TRACKER_STATUS);
    this.#mapServer = new StatusListener(node, MAP_SERVER_STATUS);
    this.#simulation = new StatusListener(node, SIMULATION_STATUS);
    node.subscribe(DiagnosticArray, 'diagnostics', BEST_EFFORT, ({ status }) => {
      if (status.at(0)?.name !== 'trundle: overall') return;
      this.#findings = status
        .slice(1)
        .map(({ name, message }) => ({ code: name.replace('trundle: ', ''), message }));
    });
  }

  obey(command: Command): void {
    this.#controls.obey(command);
  }

  /** With the last page goes the stop button, so a goal that came from a page ends too. */
  setWatched(watched: boolean): void {
    if (watched) this.#unsubscribe ??= subscribeToLayers(this.#node, this.#layers);
    if (watched || !this.#unsubscribe) return;
    if (this.#controls.isCommanding) this.#controls.cancel();
    this.#controls.teammates.cancel();
    this.#unsubscribe();
    this.#unsubscribe = undefined;
  }

  grids(): Partial<Record<GridName, Grid>> {
    return this.#layers.grids;
  }

  view(): View {
    const robot: RobotState = {
      session: this.#session,
      setup: {
        mapName: this.#mapServer.last?.name ?? '',
        planner: this.#planner.last?.planner ?? '',
        planners: this.#planner.last?.planners ? this.#planner.last.planners.split(' ') : PLANNER_NAMES,
        radius: bodyRadiusOf(this.values),
        maxSpeed: this.values.max_vel_x,
        maxTurnRate: this.values.max_vel_theta,
      },
      mapFromBase: this.#sensors.frames.mapFromBase,
      velocity: this.#sensors.odometer.trail.velocity,
      trackingError: this.#tracker.current?.error ?? 0,
      isEmergencyStopped: this.#guard.last?.emergency_stop === 'engaged',
      localization: this.#amcl.current?.state,
      navigator: this.#goals.status,
      explorer: this.#explorer.current,
      simulation: this.#simulation.last,
      findings: this.#findings,
      scan: this.#scan,
      teammates: this.#controls.teammates.view(),
      goals: this.#controls.goals,
      notice: this.#controls.notice,
    };
    return buildView(robot, this.#layers);
  }
}
