/** How a goal or a motion ended. `reached` is the only success. */
export interface Outcome {
  readonly reason: string;
  readonly message: string;
}

/** Why the robot cannot move: a name for programs, and a sentence with the remedy for people. */
export interface Fault {
  readonly code: string;
  readonly message: string;
}

export function outcomeOf({ code, message }: Fault): Outcome {
  return { reason: code, message };
}

export const REACHED: Outcome = { reason: 'reached', message: 'Reached the goal.' };
export const CANCELLED: Outcome = { reason: 'cancelled', message: 'It was cancelled.' };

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
