import { Polyline } from '../../src/math/polyline.ts';
import { advance, IDENTITY, STILL } from '../../src/math/pose.ts';

export const TICK = 0.05;
/** In m/s and rad/s. */
const SPEED = 0.5;

export const newProgress = () => ({ activity: '', remaining: 0, travelled: 0, recoveries: 0 });

export const failure = (reason) => ({ reason, message: `It is ${reason}. Mend it.` });

/** A NavigationContext whose robot plans straight lines and glides along them. Tests set its fields as they like. */
export class FakeContext {
  options = { settle_distance: 5, wait_timeout: 30 };
  body = { radius: 0.1 };
  time = 0;
  losses = 0;
  pose = IDENTITY;
  velocity = STILL;
  view;
  motion;
  surroundings = { people: 0, obstacles: 0, isBlindAhead: false, isFencedIn: false };
  tolerance = { metres: 0.05, radians: 0.1 };
  guard = { state: 'driving', faults: 0 };
  localization = { fit: 1, sigma: 0.01 };
  traffic = { isWorthWaiting: false };
  activePath = [];
  isPlanOutdated = false;
  avoided = [];

  /** What it was asked to do, in order; and the order that it is carrying out. */
  orders = [];
  order;
  isPaused = false;
  resumableGoal;
  /** What holds every task, and what holds only those that need a pose. */
  robotFault;
  poseFault;
  /** Gives a failure or another route in place of the straight one. */
  planner = () => undefined;
  /** Gives the local planner's state for an order that makes no headway. */
  hindrance = () => undefined;
  #done = 0;

  get odomFromBase() {
    return this.pose;
  }

  fault(needsPose) {
    return this.robotFault ?? (needsPose ? this.poseFault : undefined);
  }

  *plan(goals) {
    yield;
    return this.planner(goals) ?? this.routeThrough(goals);
  }

  routeThrough(goals) {
    const points = new Polyline([this.pose, ...goals]).resample(0.1).slice(0, -1);
    return { id: this.orders.length, path: [...points.map((point) => ({ ...point, yaw: 0 })), goals.at(-1)] };
  }

  follow(route, controller) {
    [this.activePath, this.isPlanOutdated] = [route.path ?? route, false];
    this.#begin({ motion: 'follow', amount: new Polyline(this.activePath).length, controller });
  }

  manoeuvre(motion, amount, speed) {
    this.#begin({ motion, amount, speed });
  }

  stop() {
    [this.order, this.motion, this.velocity] = [undefined, undefined, STILL];
  }

  setPaused(paused) {
    this.isPaused = paused;
  }

  setResumableGoal(goal) {
    this.resumableGoal = goal;
  }

  forgetObstacles() {
    this.orders.push({ motion: 'forget' });
  }

  /** The guard finds that the witnesses of motion disagree. */
  strike({ code, message, mayBeHeld = false }, during = { v: 0.2, w: 0 }) {
    this.guard = {
      ...this.guard,
      faults: this.guard.faults + 1,
      fault: { code, message, mayBeHeld, during },
    };
  }

  /** Carries out the present order for one tick. */
  move() {
    const { order } = this;
    this.velocity = STILL;
    if (!order || this.isPaused) return;
    const left = Math.abs(order.amount) - this.#done;
    const state = this.hindrance(order) ?? (left > 1e-9 ? 'moving' : 'done');
    this.motion = { state, remaining: left, slowedBy: '' };
    if (state !== 'moving') return;
    const step = Math.min(left, SPEED * TICK);
    const rate = (Math.sign(order.amount) * (order.motion === 'back_up' ? -step : step)) / TICK;
    this.#done += step;
    this.velocity = order.motion === 'spin' ? { v: 0, w: rate } : { v: rate, w: 0 };
    this.pose =
      order.motion === 'follow'
        ? { ...new Polyline(this.activePath).at(this.#done), yaw: this.activePath.at(-1).yaw }
        : advance(this.pose, this.velocity, TICK);
  }

  /** Gives what a routine ends with. `each` is called before every tick. */
  run(routine, each = () => undefined) {
    for (const end = this.time + 1000; this.time < end; this.time += TICK) {
      each();
      const step = routine.next();
      if (step.done) return step.value;
      this.move();
    }
    throw new Error('The routine never ends.');
  }

  #begin(order) {
    this.orders.push(order);
    [this.order, this.motion, this.#done] = [order, undefined, 0];
  }
}
