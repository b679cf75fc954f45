import type { Pose, Velocity } from '../../math/pose.ts';
import { USUAL_SPEED_SHARE, type NAVIGATOR_STATUS, type SIMULATION_STATUS } from '../../messages/channels.ts';
import type { View } from '../protocol.ts';
import { toTriple } from './encoding.ts';
import type { Layers } from './layers.ts';

/** The speed regulators that are worth a word. Bends and the approach to a goal explain themselves. */
const SLOWED_BY: Partial<Record<string, string>> = {
  people: ' Slowing for people.',
  blind_corner: ' Slowing for a blind corner.',
  narrows: ' Slowing for a narrow place.',
  speed_zone: ' Slowing for a speed limit.',
  latency: ' Slowing because control runs late.',
  sight: ' Slowing because the lidar sees little.',
};

type NavigatorReport = typeof NAVIGATOR_STATUS.blank & { readonly ready: boolean; readonly message: string };

/** What is known of the robot at one moment. A node that is silent has no report. */
export interface RobotState extends Pick<
  View,
  'session' | 'setup' | 'findings' | 'teammates' | 'scan' | 'goals' | 'notice'
> {
  readonly mapFromBase: Pose | undefined;
  readonly velocity: Velocity;
  /** How far the robot is from its trajectory, in metres. */
  readonly trackingError: number;
  readonly isEmergencyStopped: boolean;
  readonly localization: string | undefined;
  readonly navigator: NavigatorReport | undefined;
  readonly explorer: { readonly state: string; readonly message: string } | undefined;
  readonly simulation: typeof SIMULATION_STATUS.blank | undefined;
}

export function buildView(robot: RobotState, layers: Layers): View {
  const { mapFromBase: pose, localization: state, explorer, simulation } = robot;
  const [v, w, error] = toTriple({ x: robot.velocity.v, y: robot.velocity.w, yaw: robot.trackingError });
  return {
    session: robot.session,
    ...layers.drawn,
    ...(robot.navigator?.goal ? {} : { plan: [], choice: [], candidates: { safe: [], unsafe: [] } }),
    status: statusOf(robot),
    // The status says so already, beside the button that releases it.
    findings: robot.findings.filter(({ code }) => code !== 'emergency_stop'),
    setup: robot.setup,
    robot: pose ? { pose: toTriple(pose), v, w: Math.abs(w) < 0.02 ? 0 : w, error } : null,
    doubt: state === 'lost' || state === 'ambiguous' ? { state, hypotheses: layers.hypotheses } : null,
    explorer: explorer
      ? { isRunning: !['idle', 'done', 'stopped'].includes(explorer.state), sentence: explorer.message }
      : null,
    teammates: robot.teammates,
    scan: robot.scan,
    goals: robot.goals,
    simulation: simulation
      ? {
          paused: simulation.paused,
          speed: simulation.speed,
          scene: simulation.scene,
          scenes: simulation.scenes.split('\n'),
        }
      : null,
    notice: robot.notice,
  };
}

function statusOf({ navigator: status, isEmergencyStopped, setup }: RobotState): View['status'] {
  const still = { remaining: 0, secondsLeft: 0, outcome: '' };
  if (isEmergencyStopped)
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
    secondsLeft: Math.round(status.remaining / (USUAL_SPEED_SHARE * setup.maxSpeed)),
    outcome: status.goal ? '' : status.ended_message,
  };
}
