// Names that release 0.1.0 exported. They keep working.

import type { ControlChoice, Controller, ControlProblem } from './control/controllers/controller.ts';
import { CONTROLLERS, type ControllerName } from './control/controllers/controllers.ts';
import { MotionFilter } from './localization/fusion/motion-filter.ts';
import type { Polyline } from './math/polyline.ts';

/** @deprecated Use `ControlProblem`, in which `guide` is called `referencePath`. */
export interface SteeringProblem extends Omit<ControlProblem, 'referencePath'> {
  readonly guide: Polyline;
}
/** @deprecated Use `ControlProblem`. */
export type DwaProblem = SteeringProblem;
/** @deprecated Use `ControlChoice`. */
export type SteeringChoice = ControlChoice;
/** @deprecated Use `ControlChoice`. */
export type DwaChoice = ControlChoice;
/** @deprecated Use `Controller`. */
export type Steering = (problem: SteeringProblem) => SteeringChoice | undefined;
/** @deprecated Use `ControllerName`. */
export type SteeringName = ControllerName;

function toSteering(controller: Controller): Steering {
  return (problem) => controller({ ...problem, referencePath: problem.guide });
}

/** @deprecated Use `CONTROLLERS`. */
export const STEERINGS: Record<SteeringName, () => Steering> = {
  dwa: () => toSteering(CONTROLLERS.dwa()),
  vfh: () => toSteering(CONTROLLERS.vfh()),
  band: () => toSteering(CONTROLLERS.band()),
};

/** @deprecated Use `CONTROLLERS.dwa()`. */
export const chooseVelocity: Steering = STEERINGS.dwa();

/** @deprecated Use `MotionFilter`. */
export const OdometryEkf = MotionFilter;
/** @deprecated Use `MotionFilter`. */
export type OdometryEkf = MotionFilter;
