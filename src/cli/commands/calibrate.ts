import { writeParameterFile, yamlName } from '../../formats/parameter-file.ts';
import type { RecordingOptions } from '../../formats/recordings/recording.ts';
import { Calibrator, type Calibration, type WheelScales } from '../../localization/calibration.ts';
import { CALIBRATION_PARAMETERS } from '../../nodes/parameters/robot.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import { overridesFor } from '../../stack/settings.ts';
import { loadSettings, type SettingsFlags } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round } from '../support/output.ts';
import { replay } from './replay.ts';

interface Flags extends RecordingOptions, SettingsFlags {
  out: string;
  wheelDiameter: number;
  wheelbase?: number;
  json?: boolean;
}

/** A size counts as determined when its standard deviation is below this share of it. */
const DETERMINED = 0.01;
const MIN_STRETCHES = 12;

export async function run(flags: Flags, [path]: string[]): Promise<number> {
  const preset = resolveParameters(
    CALIBRATION_PARAMETERS,
    overridesFor(await loadSettings(flags), '/', 'ekf'),
  );
  const wheelbase = flags.wheelbase ?? preset.wheel_separation;
  const measure = async (activity: string, known?: WheelScales): Promise<Calibration> => {
    const calibrator = new Calibrator(wheelbase, known);
    for await (const { step, sweep } of replay(path, flags, activity)) calibrator.add(step, sweep);
    return calibrator.solve();
  };
  const rough = await measure('Matching scans');
  const { scales, sigmas, stretches } = objection(rough)
    ? rough
    : await measure('Matching again', rough.scales);

  const sizeOf = (
    part: keyof WheelScales,
    nominal: number,
  ): Record<'metres' | 'sigma' | 'scale', number> => ({
    metres: round(nominal * scales[part], 6),
    sigma: round(nominal * sigmas[part], 6),
    scale: round(scales[part], 5),
  });
  const sizes = {
    leftDiameter: sizeOf('left', flags.wheelDiameter),
    rightDiameter: sizeOf('right', flags.wheelDiameter),
    wheelbase: sizeOf('wheelbase', wheelbase),
  };
  const message = objection({ scales, sigmas, stretches });
  const file = message ? undefined : yamlName(flags.out);
  if (file) {
    writeParameterFile(
      file,
      'Wheel sizes, as multiples of what the base assumes. From "trundle calibrate".',
      'ekf',
      {
        'calibration.version': 1,
        'calibration.left_wheel': sizes.leftDiameter.scale,
        'calibration.right_wheel': sizes.rightDiameter.scale,
        'calibration.wheelbase': sizes.wheelbase.scale,
        wheel_separation: wheelbase,
      },
    );
  }
  const lines = Object.values(sizes).map(({ metres, sigma, scale }, i) => {
    const name = ['Left wheel ', 'Right wheel', 'Wheelbase  '][i];
    return `${name} ${(1000 * metres).toFixed(2)} ± ${(1000 * sigma).toFixed(2)} mm (× ${scale.toFixed(4)})`;
  });
  printResult(
    flags,
    { determined: !message, ...sizes, stretches, file, message },
    message ?? [...lines, `Wrote ${file}. Give it to the stack with --params, or params_file:=.`].join('\n'),
  );
  return message ? FAILED : OK;
}

function objection({ scales, sigmas, stretches }: Calibration): string | undefined {
  const refuse = (what: string, remedy: string): string =>
    `This drive cannot determine ${what}, so nothing was written. ${remedy}`;
  if (stretches < MIN_STRETCHES)
    return refuse(
      'the wheels',
      'Drive at least 10 m, with turns both ways, where the lidar sees walls at an angle to each other.',
    );
  if (Math.max(sigmas.left, sigmas.right) > DETERMINED)
    return refuse("the wheels' diameters", 'Record a longer one, with both straight stretches and turns.');
  if (sigmas.wheelbase > DETERMINED) return refuse('the wheelbase', 'Record one with more turns, both ways.');
  if ([scales.left, scales.right, scales.wheelbase].some((scale) => Math.abs(scale - 1) > 0.3))
    return refuse('plausible sizes', "Check that the odometry and the scans are the same robot's.");
  return undefined;
}
