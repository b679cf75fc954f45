import { speedWithinSight } from '../safety/sight.ts';
import type { Regulator } from './regulator.ts';

export const sight: Regulator = ({ intent }, around) => ({
  limit: speedWithinSight(around.sight, around.lidarInBase, intent.v, around.limits),
  reason: 'sight',
});
