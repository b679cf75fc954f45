import type { Grid } from '../maps/grid.ts';
import { compose } from '../math/pose.ts';
import { DiagnosticArray } from '../messages/standard.ts';
import { PLANNER_NAMES } from '../planning/planners.ts';
import { BEST_EFFORT, type RosNode } from '../ros/node.ts';
import { declareParameters, fixed, text, whole, type ValuesOf } from '../ros/parameters.ts';
import type { Command, Flat, GridName, View } from '../web/protocol.ts';
import type { ConsoleSource } from '../web/server/server.ts';
import { Controls } from './console/controls.ts';
import { Scenery, toFlat, toTriple } from './console/scenery.ts';
import {
  AMCL_STATUS,
  EXPLORER_STATUS,
  GUARD_STATUS,
  MAP_SERVER_STATUS,
  PLANNER_STATUS,
  SIMULATION_STATUS,
  TRACKER_STATUS,
  USUAL_SPEED_SHARE,
} from '../messages/channels.ts';
import { GoalClient } from '../robot/goal-client.ts';
import { StatusListener } from '../ros/status.ts';
import { BODY_PARAMETERS, DRIVE_PARAMETERS, LIDAR_PARAMETERS, bodyRadiusOf } from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';

/** The speed regulators that are worth a word. Bends and the approach to a goal explain themselves. */
const SLOWED_BY: Partial<Record<string, string>> = {
  people: ' Slowing for people.',
  blind_corner: ' Slowing for a blind corner.',
  narrows: ' Slowing for a narrow place.',
  speed_zone: ' Slowing for a speed limit.',
  latency: ' Slowing because control runs late.',
  sight: ' Slowing because the lidar sees little.',
};

export const parameters = {
  ...BODY_PARAMETERS,
  ...LIDAR_PARAMETERS,
  max_vel_x: DRIVE_PARAMETERS.max_vel_x,
  max_vel_theta: DRIVE_PARAMETERS.max_vel_theta,
  host: fixed(text('127.0.0.1', 'The address to listen on. Any other than this needs a token.')),
  port: fixed(whole(8642, 0, 65_525, 'The port, or the next free one of ten.')),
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
  readonly #session: string;
  readonly #sensors: ScanSynchronizer;
  readonly #goals: GoalClient;
  readonly #scenery: Scenery;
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
  #watched = false;

  constructor(node: RosNode, session = String(node.now())) {
    const { values } = declareParameters(node, parameters);
    this.values = values;
    this.#session = session;
    this.#sensors = new ScanSynchronizer(node, values, ({ sweep, odomFromBase }) => {
      const { mapFromOdom } = this.#sensors.frames;
      this.#scan =
        this.#watched && mapFromOdom ? toFlat(sweep.outline, compose(mapFromOdom, odomFromBase)) : [];
    });
    this.#goals = new GoalClient(node);
    this.#scenery = new Scenery(node, this.#sensors.frames);
    this.#controls = new Controls(node, this.#goals, {
      topSpeed: () => ({ v: values.max_vel_x, w: values.max_vel_theta }),
      map: () => this.#scenery.updatedMap,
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
    if (this.#watched && !watched && this.#controls.isCommanding) this.#controls.cancel();
    if (this.#watched && !watched) this.#controls.teammates.cancel();
    this.#scenery.setWatched((this.#watched = watched));
  }

  grids(): Partial<Record<GridName, Grid>> {
    return this.#scenery.grids;
  }

  view(): View {
    const radius = bodyRadiusOf(this.values);
    const { max_vel_x: maxSpeed, max_vel_theta: maxTurnRate } = this.values;
    const pose = this.#sensors.frames.mapFromBase;
    const [v, w, error] = toTriple({
      x: this.#sensors.odometer.trail.velocity.v,
      y: this.#sensors.odometer.trail.velocity.w,
      yaw: this.#tracker.current?.error ?? 0,
    });
    const simulation = this.#simulation.last;
    const explorer = this.#explorer.current;
    const state = this.#amcl.current?.state;
    return {
      session: this.#session,
      ...this.#scenery.drawn,
      ...(this.#goals.status?.goal ? {} : { plan: [], choice: [], candidates: { safe: [], unsafe: [] } }),
      status: this.#status(),
      // The status says so already, beside the button that releases it.
      findings: this.#findings.filter(({ code }) => code !== 'emergency_stop'),
      setup: {
        mapName: this.#mapServer.last?.name ?? '',
        planner: this.#planner.last?.planner ?? '',
        planners: PLANNER_NAMES,
        radius,
        maxSpeed,
        maxTurnRate,
      },
      robot: pose ? { pose: toTriple(pose), v, w: Math.abs(w) < 0.02 ? 0 : w, error } : null,
      doubt:
        state === 'lost' || state === 'ambiguous' ? { state, hypotheses: this.#scenery.hypotheses } : null,
      explorer: explorer
        ? { isRunning: !['idle', 'done', 'stopped'].includes(explorer.state), sentence: explorer.message }
        : null,
      teammates: this.#controls.teammates.view(),
      scan: this.#scan,
      goals: this.#controls.goals,
      simulation: simulation
        ? {
            paused: simulation.paused,
            speed: simulation.speed,
            scene: simulation.scene,
            scenes: simulation.scenes.split('\n'),
          }
        : null,
      notice: this.#controls.notice,
    };
  }

  #status(): View['status'] {
    const { status } = this.#goals;
    const guard = this.#guard.last;
    const still = { remaining: 0, secondsLeft: 0, outcome: '' };
    if (guard?.emergency_stop === 'engaged')
      return { ...still, sentence: 'Stopped: the emergency stop is engaged.', mood: 'stopped' };
    if (!status)
      return {
        ...still,
        sentence: 'The navigator is not answering, so the robot stands still.',
        mood: 'waiting',
      };
    const byHand = status.reason === 'teleop';
    return {
      sentence: byHand ? 'Driving by hand.' : `${status.message}${SLOWED_BY[status.slowed_by] ?? ''}`,
      mood: byHand || status.state === 'driving' ? 'driving' : status.ready ? 'idle' : 'waiting',
      remaining: Math.round(status.remaining * 10) / 10,
      secondsLeft: Math.round(status.remaining / (USUAL_SPEED_SHARE * this.values.max_vel_x)),
      outcome: status.goal ? '' : status.ended_message,
    };
  }
}
