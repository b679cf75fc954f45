import type { Reason } from './reasons.ts';

/** How a goal or a motion ended. `reached` is the only success. */
export interface Outcome {
  readonly reason: Reason;
  readonly message: string;
  /** Metres from the goal, if the robot cannot stand there and has made use of the planner's `tolerance`. */
  readonly offset?: number;
}

/** Why the robot cannot move: a name for programs, and a sentence with the remedy for people. */
export interface Fault {
  readonly code: Reason;
  readonly message: string;
}

/** Something that is wrong with the robot or its set-up. Some findings hold the robot, and others only deserve a warning. */
export interface Finding {
  readonly code:
    | Reason
    | 'clock_offset'
    | 'cmd_vel_type'
    | 'no_base'
    | 'no_clock'
    | 'no_odom_transform'
    | 'no_stack'
    | 'overloaded'
    | 'qos_mismatch'
    | 'second_publisher'
    | 'sim_time_unused'
    | 'wheel_slip'
    | 'wrong_namespace';
  readonly message: string;
}

export function outcomeOf({ code, message }: Fault): Outcome {
  return { reason: code, message };
}

export const REACHED: Outcome = { reason: 'reached', message: 'Reached the goal.' };
export const CANCELLED: Outcome = { reason: 'cancelled', message: 'It was cancelled.' };

/** The success of a robot, or of a path, that ends some metres from a goal where there is no room. */
export function reachedNear(metres: number): Outcome {
  return {
    reason: 'reached',
    message: `Ended ${metres.toFixed(2)} m from the goal, because the robot has no room there. The planner's tolerance allows that.`,
    offset: Number(metres.toFixed(3)),
  };
}

export const RELOCATED: Outcome = {
  reason: 'lost',
  message: 'The robot was lost on the way, so the path no longer holds. Send a new one.',
};

export const STUCK: Outcome = {
  reason: 'stuck',
  message: 'The robot cannot get past something close by. Clear the space around it.',
};

export const LOW_OBSTACLE: Outcome = {
  reason: 'low_obstacle',
  message:
    'The robot ran into something too low or too clear for the lidar to see, and found no way round it. Move it.',
};

export function blindSide(side: 'ahead' | 'behind'): Fault {
  return {
    code: 'lidar_blind',
    message: `The lidar sees nothing ${side}, so the robot cannot drive that way. Uncover it, or move what stands right against it.`,
  };
}
