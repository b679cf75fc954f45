import type { Matrix3 } from '../../math/matrix3.ts';
import { wrapAngle, type Point, type Pose, type Velocity } from '../../math/pose.ts';
import {
  addOuter,
  correct,
  PROPAGATORS,
  type FilterName,
  type Gaussian,
  type Process,
  type Reading,
} from './kalman.ts';

const [X, Y, YAW, V, W, BIAS] = [0, 1, 2, 3, 4, 5];
/** Spectral densities: of linear and angular acceleration, and of the gyro bias's drift. */
export const JITTER = { linear: 0.05, angular: 0.5, bias: 1e-9 };
const GYRO_SIGMA = 0.003;
/** No ground robot is this fast (m/s, rad/s). A TurtleBot3 reports 126 rad/s when its heading wraps. */
const MAX_SPEED = 10;
const MAX_TURN_RATE = 15;
/** Seconds of silence after which the last velocity is no longer assumed to have held. */
const MAX_COAST = 0.5;
/** A measurement may come this many seconds late. */
const MEMORY = 2;
/** χ² gates. Those on rates let the hardest start and stop through. A sensor refused so often in a row is believed. */
const GATES = {
  speed: { chiSquared: 50, patience: 2 },
  turn: { chiSquared: 144, patience: 2 },
  gyro: { chiSquared: 144, patience: 2 },
  fix: { chiSquared: 16, patience: 8 },
};
type Sensor = keyof typeof GATES;

/** An absolute position, with its covariance as xx, xy and yy, and perhaps a heading. */
export interface Fix extends Point {
  readonly covariance: readonly [number, number, number];
  readonly heading?: { readonly yaw: number; readonly variance: number };
}

export interface MotionFilterOptions {
  readonly filter?: FilterName;
  /** Of the first pose. With it the filter estimates a global pose; without, odometry, which must never jump. */
  readonly covariance?: Matrix3;
}

interface Measurement {
  readonly time: number;
  readonly sensor: Sensor;
  readonly read: (state: readonly number[]) => Reading[];
}

interface State {
  readonly time: number;
  /** The length of the last prediction. */
  readonly seconds: number;
  readonly belief: Gaussian;
  /** In a row, by sensor; and in all. */
  readonly refusals: Readonly<Partial<Record<Sensor, number>>>;
  readonly outliers: number;
}

/**
 * Pose, velocity and gyro bias from wheels, a gyro and any absolute fixes, by an extended or an unscented Kalman
 * filter. The rate sensors' own covariances are ignored, because a TurtleBot3 reports zeros.
 */
export class MotionFilter {
  readonly #options: MotionFilterOptions;
  /** The recent measurements in order of time, each with the state before it. */
  readonly #history: { measurement: Measurement; before: State }[] = [];
  #state: State;

  constructor(time: number, { x, y, yaw }: Pose, options: MotionFilterOptions = {}) {
    const covariance = new Array<number>(36).fill(0);
    options.covariance?.forEach((value, i) => (covariance[6 * Math.floor(i / 3) + (i % 3)] = value));
    [covariance[7 * V], covariance[7 * W], covariance[7 * BIAS]] = [1, 1, 0.01 ** 2];
    this.#options = options;
    this.#state = {
      time,
      seconds: 0,
      belief: { mean: [x, y, yaw, 0, 0, 0], covariance },
      refusals: {},
      outliers: 0,
    };
  }

  get time(): number {
    return this.#state.time;
  }

  get pose(): Pose {
    const [x, y, yaw] = this.#state.belief.mean;
    return { x, y, yaw: wrapAngle(yaw) };
  }

  get velocity(): Velocity {
    return { v: this.#state.belief.mean[V], w: this.#state.belief.mean[W] };
  }

  get gyroBias(): number {
    return this.#state.belief.mean[BIAS];
  }

  /** Over x, y, yaw, v, w and the bias. */
  get covariance(): number[][] {
    return [X, Y, YAW, V, W, BIAS].map((row) => this.#state.belief.covariance.slice(6 * row, 6 * row + 6));
  }

  /** How many measurements the gates have refused. */
  get outliers(): number {
    return this.#state.outliers;
  }

  addWheels(time: number, { v, w }: Velocity): void {
    if (Math.abs(v) < MAX_SPEED) this.#addRate(time, 'speed', [0, 0, 0, 1, 0, 0], v, 0.001, 0.02);
    if (!(Math.abs(w) < MAX_TURN_RATE)) return;
    // Standing still shows the gyro's bias. In motion the wheels' turn rate suffers from slip.
    const stands = Math.abs(v) < 1e-4 && Math.abs(w) < 0.01;
    this.#addRate(time, 'turn', [0, 0, 0, 0, 1, 0], stands ? 0 : w, stands ? 0.002 : 0.1, stands ? 0 : 0.1);
  }

  addGyro(time: number, turnRate: number): void {
    if (Math.abs(turnRate) < MAX_TURN_RATE)
      this.#addRate(time, 'gyro', [0, 0, 0, 0, 1, 1], turnRate, GYRO_SIGMA);
  }

  addFix(time: number, { x, y, covariance: [xx, xy, yy], heading }: Fix): void {
    // With this much of x taken off y, their errors are independent.
    const slope = xy / xx;
    const read = (state: readonly number[]): Reading[] => [
      { row: [1, 0, 0, 0, 0, 0], innovation: x - state[X], variance: xx },
      {
        row: [-slope, 1, 0, 0, 0, 0],
        innovation: y - state[Y] - slope * (x - state[X]),
        variance: yy - slope * xy,
      },
      ...(heading
        ? [
            {
              row: [0, 0, 1, 0, 0, 0],
              innovation: wrapAngle(heading.yaw - state[YAW]),
              variance: heading.variance,
            },
          ]
        : []),
    ];
    if (xx > 0 && yy - slope * xy > 0 && Number.isFinite(x + y + xx + yy))
      this.#add({ time, sensor: 'fix', read });
  }

  /** The noise is `sigma` and a `share` of the expected value. A share of the measured one would bias the estimate. */
  #addRate(time: number, sensor: Sensor, row: number[], measured: number, sigma: number, share = 0): void {
    const read = (state: readonly number[]): Reading[] => {
      const expected = row.reduce((sum, weight, i) => sum + weight * state[i], 0);
      return [{ row, innovation: measured - expected, variance: (sigma + share * Math.abs(expected)) ** 2 }];
    };
    this.#add({ time, sensor, read });
  }

  /** For a late measurement the filter goes back, and takes all since then again. */
  #add(measurement: Measurement): void {
    const history = this.#history;
    if (!(measurement.time > this.time - MEMORY)) return;
    const later = history.splice(
      history.findLastIndex((past) => past.measurement.time <= measurement.time) + 1,
    );
    let state = later.at(0)?.before ?? this.#state;
    for (const next of [measurement, ...later.map((past) => past.measurement)]) {
      history.push({ measurement: next, before: state });
      state = this.#correct(this.#predict(state, next.time), next);
    }
    this.#state = state;
    while (history[0].measurement.time < state.time - MEMORY) history.shift();
  }

  #predict(state: State, time: number): State {
    if (time <= state.time) return state;
    const dt = Math.min(time - state.time, MAX_COAST);
    const { mean, covariance: carried } = PROPAGATORS[this.#options.filter ?? 'ekf'](
      state.belief,
      coasting(dt),
    );
    const covariance = [...carried];
    // A change of velocity during the step moves the pose by half of it.
    addOuter(
      covariance,
      [(dt / 2) * Math.cos(mean[YAW]), (dt / 2) * Math.sin(mean[YAW]), 0, 1, 0, 0],
      JITTER.linear * dt,
    );
    addOuter(covariance, [0, 0, dt / 2, 0, 1, 0], JITTER.angular * dt);
    covariance[7 * BIAS] += JITTER.bias * dt;
    return { ...state, time, seconds: dt, belief: { mean, covariance } };
  }

  #correct(state: State, { sensor, read }: Measurement): State {
    const { mean } = state.belief;
    const half = state.seconds / 2;
    // What is learnt later about the bias may revise the last step, but not the way already driven (Schmidt, 1966).
    const lastStepOnly = (gain: number[]): void => {
      gain[X] = half * Math.cos(mean[YAW]) * gain[V];
      gain[Y] = half * Math.sin(mean[YAW]) * gain[V];
      gain[YAW] = half * gain[W];
    };
    const restrain = this.#options.covariance || sensor === 'fix' ? undefined : lastStepOnly;
    const readings = read(mean);
    const { belief, chiSquared } = correct(state.belief, readings, restrain);
    const refused = state.refusals[sensor] ?? 0;
    if (chiSquared <= GATES[sensor].chiSquared)
      return {
        ...state,
        belief,
        refusals: refused > 0 ? { ...state.refusals, [sensor]: 0 } : state.refusals,
      };
    if (refused < GATES[sensor].patience)
      return {
        ...state,
        refusals: { ...state.refusals, [sensor]: refused + 1 },
        outliers: state.outliers + 1,
      };
    // It is the filter that is wrong, by as much as the sensor says.
    const covariance = [...state.belief.covariance];
    for (const { row, innovation } of readings) covariance[7 * row.indexOf(1)] += 4 * innovation ** 2;
    return { ...state, belief: correct({ mean, covariance }, readings, restrain).belief };
  }
}

function coasting(dt: number): Process {
  return {
    apply([x, y, yaw, v, w, bias]) {
      const middle = yaw + (w * dt) / 2;
      return [x + v * dt * Math.cos(middle), y + v * dt * Math.sin(middle), yaw + w * dt, v, w, bias];
    },
    jacobian([, , yaw, v, w]) {
      const [dx, dy] = [dt * Math.cos(yaw + (w * dt) / 2), dt * Math.sin(yaw + (w * dt) / 2)];
      // prettier-ignore
      return [
        1, 0, -v * dy, dx, (-v * dy * dt) / 2, 0,
        0, 1, v * dx, dy, (v * dx * dt) / 2, 0,
        0, 0, 1, 0, dt, 0,
        0, 0, 0, 1, 0, 0,
        0, 0, 0, 0, 1, 0,
        0, 0, 0, 0, 0, 1,
      ];
    },
  };
}
