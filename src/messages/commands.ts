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

const MOTIONS = ['stop', 'follow', 'spin', 'back_up', 'advance', 'retreat'] as const;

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
