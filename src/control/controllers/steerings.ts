import { chooseVelocity } from './dwa.ts';
import { elasticBand } from './elastic-band.ts';
import type { Steering } from './steering.ts';
import { vectorFieldHistogram } from './vfh.ts';

/** Every local planner, by the name that users give. The first is the default. Each drive gets one of its own. */
export const STEERINGS = {
  dwa: () => chooseVelocity,
  vfh: vectorFieldHistogram,
  band: elasticBand,
} satisfies Record<string, () => Steering>;
export type SteeringName = keyof typeof STEERINGS;
export const STEERING_NAMES = Object.keys(STEERINGS) as SteeringName[];
