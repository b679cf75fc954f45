import type { Velocity } from '../../math/pose.ts';
import { limitVelocity, scaleVelocity } from '../limits.ts';
import { brakingSeconds, REACTION, stoppableSpeed } from '../safety/stopping.ts';
import {
  act,
  approach,
  brake,
  standFor,
  type Action,
  type Motion,
  type MotionStep,
  type Situation,
} from './motion.ts';

/** Below this speed of the body's edge, in m/s, a robot that is being slowed stops instead. */
const LEAST_SPEED = 0.015;

/** Drives as a person asks, on the same curve, but no faster than the obstacles, the map and the regulators allow. */
export class AssistedDriving implements Motion {
  readonly #wish: () => Velocity;

  constructor(wish: () => Velocity) {
    this.#wish = wish;
  }

  step(situation: Situation): MotionStep {
    return { ...this.#choose(situation), remaining: 0 };
  }

  #choose(situation: Situation): Action {
    const { limits, checker, period } = situation;
    const wish = limitVelocity(this.#wish(), limits);
    if (wish.v === 0 && wish.w === 0) return act(brake(situation));
    const regulation = situation.regulate({ intent: approach(wish, situation), remaining: Infinity });
    if (regulation.limit === 0) return standFor(regulation, situation);
    const allowed = Math.min(1, regulation.limit / Math.abs(wish.v), regulation.turnLimit / Math.abs(wish.w));
    const wanted = scaleVelocity(wish, allowed);

    // Along the curve, the seconds at the wanted velocity serve as the distance, and shares of that velocity as the speed.
    const [reaction, braking] = [limits.lag + REACTION + 2 * period, brakingSeconds(wanted, limits)];
    const free = checker.follow(wanted, reaction + 2 * braking);
    const share = Math.min(1, stoppableSpeed(free, 1 / (3 * braking), reaction));
    const edgeSpeed = share * (Math.abs(wanted.v) + Math.abs(wanted.w) * limits.radius);
    const next = approach(scaleVelocity(wanted, share), situation);
    if ((share < 1 && edgeSpeed < LEAST_SPEED) || !checker.allows(next, limits, 0))
      return act(brake(situation), 'blocked');
    return act(next, 'moving', allowed < 1 ? regulation.reason : '');
  }
}
