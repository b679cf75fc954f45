import type { RosNode } from '../../ros/node.ts';
import {
  AMCL_STATUS,
  FLEET_STATUS,
  GUARD_STATUS,
  LOCAL_PLANNER_STATUS,
  PLANNER_STATUS,
  SLAM_STATUS,
  statusOf,
  TRACKER_STATUS,
} from '../../messages/channels.ts';
import type { GuardView } from '../../navigation/context.ts';
import { toReason } from '../../navigation/reasons.ts';
import type { Fault } from '../../navigation/outcome.ts';
import { StatusListener } from '../../ros/status.ts';

/** Other software may give the map and the pose, so these nodes are missed only once they have been heard. */
const REPLACEABLE = new Set(['map_server', 'ekf', 'amcl', 'slam']);
/** What these lack does not keep the robot from a spin or a back-up. */
const NEED_MAP = new Set(['map_server', 'amcl', 'slam', 'planner']);

/** What the other nodes report. */
export class NodeHealthMonitor {
  readonly guard: StatusListener<typeof GUARD_STATUS.blank>;
  readonly amcl: StatusListener<typeof AMCL_STATUS.blank>;
  /** It only advises, so its silence is no fault. */
  readonly fleet: StatusListener<typeof FLEET_STATUS.blank>;
  readonly planner: StatusListener<typeof PLANNER_STATUS.blank>;
  readonly localPlanner: StatusListener<typeof LOCAL_PLANNER_STATUS.blank>;
  /** In the order in which their troubles are worth telling. */
  readonly members: ReadonlyMap<string, StatusListener<{ state: string }>>;

  constructor(node: RosNode) {
    this.guard = new StatusListener(node, GUARD_STATUS);
    this.amcl = new StatusListener(node, AMCL_STATUS);
    this.fleet = new StatusListener(node, FLEET_STATUS);
    this.planner = new StatusListener(node, PLANNER_STATUS);
    this.localPlanner = new StatusListener(node, LOCAL_PLANNER_STATUS);
    this.members = new Map<string, StatusListener<{ state: string }>>([
      ['guard', this.guard],
      ['map_server', new StatusListener(node, statusOf('map_server'))],
      ['ekf', new StatusListener(node, statusOf('ekf'))],
      ['amcl', this.amcl],
      ['slam', new StatusListener(node, SLAM_STATUS)],
      ['planner', this.planner],
      ['local_planner', this.localPlanner],
      ['tracker', new StatusListener(node, TRACKER_STATUS)],
    ]);
  }

  /** The reasons that the nodes give not to move. Silence is one. */
  faults(needsPose: boolean): Fault[] {
    const faults: Fault[] = [];
    for (const [name, { current, last }] of this.members) {
      if (!current && (last || !REPLACEABLE.has(name))) faults.push(nodeDown(name, last !== undefined));
      else if (current?.ready === false && (needsPose || !NEED_MAP.has(name)))
        faults.push({ code: toReason(current.state), message: current.message });
    }
    // A blind lidar also puts the pose in doubt, and is the cause.
    const isBlind = faults.some(({ code }) => code === 'lidar_blind');
    return faults.filter(({ code }) => !isBlind || (code !== 'lost' && code !== 'ambiguous'));
  }
}

export function nodeDown(name: string, wasHeard: boolean): Fault {
  const cause = wasHeard ? `The ${name} node has stopped answering` : `Waiting for the ${name} node`;
  return {
    code: 'node_down',
    message: `${cause}. If it does not come, start it with "trundle node ${name}".`,
  };
}

export function guardViewOf(status: typeof GUARD_STATUS.blank | undefined): GuardView {
  if (!status) return { state: '', faults: 0 };
  const { state, faults, fault, fault_message: message, may_be_held: mayBeHeld, warning } = status;
  const during = { v: status.fault_v, w: status.fault_w };
  return {
    state,
    zone: status.zone || undefined,
    faults,
    fault: fault ? { code: toReason(fault), message, mayBeHeld, during } : undefined,
    warning: warning
      ? { code: warning === 'wheel_slip' ? warning : toReason(warning), message: status.warning_message }
      : undefined,
  };
}
