// The commands that Trundle's nodes give each other. They travel as records: see ros/records.ts.

export type RecordFields = Readonly<Record<string, string | number | boolean | readonly number[]>>;

/** A topic of records with typed fields. */
export interface RecordTopic<F extends RecordFields> {
  readonly topic: string;
  /** The fields, each with the value that stands for "none". */
  readonly blank: F;
  /** The values that some text fields may have. A record with any other is dropped. */
  readonly choices?: { readonly [Name in keyof F]?: readonly F[Name][] };
}

const MOTIONS = ['stop', 'follow', 'spin', 'back_up', 'advance', 'retreat', 'assist'] as const;

/** What the navigator tells the local planner to do. The robot stops when it is not repeated. */
export type MotionCommand = {
  /** A new motion has a new id. */
  readonly id: number;
  readonly motion: (typeof MOTIONS)[number];
  readonly paused: boolean;
  /** For `follow`: the id of the path on `active_plan`, and the controller's name unless it is the usual one. */
  readonly plan: number;
  readonly controller: string;
  /** For the other motions: radians or metres, and m/s. */
  readonly amount: number;
  readonly speed: number;
  /** The x, y and yaw of a goal that a restarted navigator should take up again. */
  readonly resumable_goal: readonly number[];
};

export const MOTION_COMMAND: RecordTopic<MotionCommand> = {
  topic: 'navigator/motion_command',
  blank: {
    id: NaN,
    motion: 'stop',
    paused: false,
    plan: NaN,
    controller: '',
    amount: 0,
    speed: 0,
    resumable_goal: [],
  },
  choices: { motion: MOTIONS },
};

const MISSION_KINDS = ['go', 'spin', 'drive', 'stop'] as const;

/** What a mission asks of the navigator. It repeats this ten times a second, and the robot stops when it does not. */
export type MissionCommand = {
  /** Each connection has a name of its own, and numbers its commands from 1. */
  readonly mission: string;
  readonly number: number;
  readonly kind: (typeof MISSION_KINDS)[number];
  /** For `go`: x, y and yaw of each pose in the map frame. A yaw of NaN means the direction of travel. */
  readonly poses: readonly number[];
  /** For `spin` and `drive`: signed radians or metres, and m/s. */
  readonly amount: number;
  readonly speed: number;
  readonly is_cancelled: boolean;
  /** Whether a navigator has answered this command before. */
  readonly was_answered: boolean;
};

export const MISSION_COMMAND: RecordTopic<MissionCommand> = {
  topic: 'navigator/mission_command',
  blank: {
    mission: '',
    number: 0,
    kind: 'stop',
    poses: [],
    amount: 0,
    speed: 0,
    is_cancelled: false,
    was_answered: false,
  },
  choices: { kind: MISSION_KINDS },
};

/** The answer to each mission command. `reason` is empty until the command has ended. */
export const MISSION_REPLY = {
  topic: 'navigator/mission_reply',
  blank: {
    mission: '',
    number: 0,
    reason: '',
    message: '',
    remaining: 0,
    seconds: 0,
    recoveries: 0,
    offset: 0,
  },
};

/** A plugin's node has failed, which ends the present goal. */
export const PLUGIN_FAILURE = { topic: 'navigator/plugin_failure', blank: { message: '' } };
