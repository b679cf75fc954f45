import { translateBody } from './body.ts';
import { translateZones } from './collision-monitor.ts';
import { translateGoals, translateInflation } from './goals.ts';
import { translateMasks } from './masks.ts';
import { pluginsInUse } from './plugins.ts';
import { translateLidars, translateOdometry } from './sensors.ts';
import { translateSpeeds } from './speeds.ts';
import { Translation, type TranslationInput } from './translation.ts';

/** Gives the Trundle values that Nav2's nodes amount to. What it leaves without a verdict is for `remainingFate`. */
export function translate(input: TranslationInput): Translation {
  const translation = new Translation(input);
  const plugins = pluginsInUse(translation);
  translateBody(translation);
  translateInflation(translation, plugins);
  translateSpeeds(translation, plugins);
  translateGoals(translation, plugins);
  translateOdometry(translation);
  translateZones(translation, translateLidars(translation, plugins));
  translateMasks(translation, plugins);
  return translation;
}
