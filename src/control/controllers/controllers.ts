import { chooseVelocity } from './dwa.ts';
import { elasticBand } from './elastic-band.ts';
import type { Controller } from './controller.ts';
import { vectorFieldHistogram } from './vfh.ts';

/** Every local planner, by the name that users give. The first is the default. Each drive gets one of its own. */
export const CONTROLLERS = {
  dwa: () => chooseVelocity,
  vfh: vectorFieldHistogram,
  band: elasticBand,
} satisfies Record<string, () => Controller>;
export type ControllerName = keyof typeof CONTROLLERS;
export const CONTROLLER_NAMES = Object.keys(CONTROLLERS) as ControllerName[];
