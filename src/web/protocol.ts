// What the console's page and server say to each other. Everything is in the map frame, in metres and radians.

export type Triple = readonly [x: number, y: number, yaw: number];
/** x and y of each point in turn. */
export type Flat = readonly number[];

export interface GridLayout {
  readonly width: number;
  readonly height: number;
  readonly resolution: number;
  readonly origin: Triple;
}

/** In `changes`, 1 is a mapped thing that has gone, and 2 one that has appeared. */
export const GRID_NAMES = ['map', 'terrain', 'globalCostmap', 'localCostmap', 'changes'] as const;
export type GridName = (typeof GRID_NAMES)[number];

/** The side of the squares in which grids are sent, in cells. */
export const TILE = 128;

/** A binary message is the length of this as 4 bytes, this as JSON, and the tile's cells. */
export interface TileHeader {
  readonly grid: GridName;
  readonly layout: GridLayout;
  readonly column: number;
  readonly row: number;
}

/** All that the page shows besides the grids. A text message holds the parts that have changed; null is "none". */
export interface View {
  status: {
    sentence: string;
    mood: 'idle' | 'driving' | 'waiting' | 'stopped';
    remaining: number;
    secondsLeft: number;
    outcome: string;
  } | null;
  findings: readonly { code: string; message: string }[];
  setup: {
    mapName: string;
    planner: string;
    planners: readonly string[];
    radius: number;
    maxSpeed: number;
    maxTurnRate: number;
  };
  robot: { pose: Triple; v: number; w: number; error: number } | null;
  /** The covariance of the position: xx, xy, yy. */
  uncertainty: readonly number[] | null;
  scan: Flat;
  /** x, y and yaw of each in turn. */
  particles: Flat;
  /** While the robot is not sure where it is: why, and each place that it may be in, as for the particles. */
  doubt: { state: string; hypotheses: Flat } | null;
  plan: Flat;
  goals: readonly Triple[];
  /** Pairs of points: the arcs that DWA could take, those that it could not, and the pose graph's edges. */
  candidates: { safe: Flat; unsafe: Flat };
  choice: Flat;
  graph: { steps: Flat; loops: Flat };
  /** Null where there is no explorer. */
  explorer: { isRunning: boolean; sentence: string } | null;
  /** Pairs of points. */
  exploration: { frontiers: Flat; route: Flat };
  /** The fleet's other robots. */
  teammates: readonly { name: string; pose: Triple | null; sentence: string }[];
  truth: Triple | null;
  obstacles: Flat;
  simulation: { paused: boolean; speed: number; scene: string; scenes: readonly string[] } | null;
  /** The answer to the last command that had one. */
  notice: { text: string; number: number } | null;
  /** Changes when the console is given another robot, and all that the page holds is void. */
  session: string;
}

export type Command =
  | { type: 'go'; poses: readonly Triple[] }
  | { type: 'pose' | 'carry'; pose: Triple }
  | { type: 'obstacle'; x: number; y: number }
  /** Shares of top speed, from −1 to 1. It holds for a moment, and must be repeated. */
  | { type: 'drive'; forward: number; left: number }
  | { type: 'stop'; engaged: boolean }
  | { type: 'cancel' | 'relocalize' | 'save' }
  | { type: 'planner' | 'scene'; name: string }
  | { type: 'explore'; on: boolean }
  | { type: 'send'; robot: string; pose: Triple }
  | { type: 'pause'; paused: boolean }
  | { type: 'speed'; speed: number };

/** The page answers each text message with this, and gets nothing more until it has. */
export const ACKNOWLEDGEMENT = 'ack';
