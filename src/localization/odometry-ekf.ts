import { Matrix } from 'ml-matrix';
import { advance, wrapAngle, type Pose, type Velocity } from '../math/pose.ts';

const [X, Y, YAW, V, W, BIAS] = [0, 1, 2, 3, 4, 5];

/** Spectral densities: of linear and angular acceleration, and of the gyro bias's drift. */
const LINEAR_JITTER = 0.05;
const ANGULAR_JITTER = 0.5;
const BIAS_DRIFT = 1e-9;
const GYRO_SIGMA = 0.003;
/** No ground robot is this fast (m/s, rad/s). A TurtleBot3 reports 126 rad/s when its heading wraps. */
const MAX_SPEED = 10;
const MAX_TURN_RATE = 15;
/** Seconds of silence after which the last velocity is no longer assumed to have held. */
const MAX_COAST = 0.5;

/**
 * Dead reckoning from wheel velocities and a gyro, by an extended Kalman filter over pose, velocity and gyro
 * bias. The sensors' own covariances are ignored, because a TurtleBot3 reports zeros.
 */
export class OdometryEkf {
  readonly #state: number[];
  #covariance = Matrix.diag([0, 0, 0, 1, 1, 0.01 ** 2]);
  #time: number;

  constructor(time: number, { x, y, yaw }: Pose) {
    this.#time = time;
    this.#state = [x, y, yaw, 0, 0, 0];
  }

  get time(): number {
    return this.#time;
  }

  get pose(): Pose {
    return { x: this.#state[X], y: this.#state[Y], yaw: wrapAngle(this.#state[YAW]) };
  }

  get velocity(): Velocity {
    return { v: this.#state[V], w: this.#state[W] };
  }

  get gyroBias(): number {
    return this.#state[BIAS];
  }

  /** Over x, y, yaw, v, w and the bias. */
  get covariance(): number[][] {
    return this.#covariance.to2DArray();
  }

  addWheels(time: number, { v, w }: Velocity): void {
    this.#predict(time);
    if (Math.abs(v) < MAX_SPEED) this.#correct([V], v, 0.001 + 0.02 * Math.abs(v));
    if (!(Math.abs(w) < MAX_TURN_RATE)) return;
    // Standing still shows the gyro's bias. In motion the wheels' turn rate suffers from slip.
    if (Math.abs(v) < 1e-4 && Math.abs(w) < 0.01) this.#correct([W], 0, 0.002);
    else this.#correct([W], w, 0.1 + 0.1 * Math.abs(w));
  }

  addGyro(time: number, turnRate: number): void {
    if (!(Math.abs(turnRate) < MAX_TURN_RATE)) return;
    this.#predict(time);
    this.#correct([W, BIAS], turnRate, GYRO_SIGMA);
  }

  /** A measurement a little older than the state is applied as current. */
  #predict(time: number): void {
    if (time <= this.#time) return;
    const dt = Math.min(time - this.#time, MAX_COAST);
    this.#time = time;
    const state = this.#state;
    const cos = Math.cos(state[YAW] + (state[W] * dt) / 2);
    const sin = Math.sin(state[YAW] + (state[W] * dt) / 2);
    const jacobian = Matrix.eye(6)
      .set(X, YAW, -state[V] * dt * sin)
      .set(Y, YAW, state[V] * dt * cos)
      .set(X, V, dt * cos)
      .set(Y, V, dt * sin)
      .set(YAW, W, dt);
    ({ x: state[X], y: state[Y], yaw: state[YAW] } = advance(this.pose, this.velocity, dt));
    // Odometry must not jump, so what is learnt later about the bias may not revise the way already driven.
    for (const past of [X, Y, YAW])
      for (const present of [V, W, BIAS]) this.#covariance.set(past, present, 0).set(present, past, 0);
    this.#covariance = jacobian.mmul(this.#covariance).mmul(jacobian.transpose());
    // A change of velocity during the step moves the pose by half of it.
    this.#addOuter([(dt / 2) * cos, (dt / 2) * sin, 0, 1, 0, 0], LINEAR_JITTER * dt);
    this.#addOuter([0, 0, dt / 2, 0, 1, 0], ANGULAR_JITTER * dt);
    this.#addOuter([0, 0, 0, 0, 0, 1], BIAS_DRIFT * dt);
  }

  /** A scalar measurement of the sum of some states. */
  #correct(summed: readonly number[], measured: number, sigma: number): void {
    const shared = this.#state.map((_, row) =>
      summed.reduce((sum, i) => sum + this.#covariance.get(row, i), 0),
    );
    const variance = summed.reduce((sum, i) => sum + shared[i], sigma * sigma);
    const innovation = summed.reduce((rest, i) => rest - this.#state[i], measured);
    shared.forEach((value, i) => (this.#state[i] += (value * innovation) / variance));
    this.#addOuter(shared, -1 / variance);
  }

  #addOuter(vector: readonly number[], scale: number): void {
    const covariance = this.#covariance;
    for (let row = 0; row < 6; row++) {
      for (let column = row; column < 6; column++) {
        const value = covariance.get(row, column) + scale * vector[row] * vector[column];
        covariance.set(row, column, value).set(column, row, value);
      }
    }
  }
}
