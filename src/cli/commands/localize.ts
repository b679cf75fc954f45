import { writeAtomically } from '../../formats/files.ts';
import { COLOURS, Picture } from '../../formats/picture.ts';
import type { RecordingOptions } from '../../formats/recordings/recording.ts';
import { formatTum } from '../../formats/tum.ts';
import { Amcl } from '../../localization/amcl.ts';
import { calibratedStep } from '../../localization/calibration.ts';
import type { TrackingMethod } from '../../localization/tracking/pose-tracker.ts';
import { RecordedTrack } from '../../localization/recorded-track.ts';
import { finish } from '../../math/job.ts';
import { distance, type Pose } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import { amclOptionsOf, parameters } from '../../nodes/amcl.ts';
import { CALIBRATION_PARAMETERS, wheelScalesOf } from '../../nodes/parameters/robot.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import { overridesFor } from '../../stack/settings.ts';
import { loadMap, loadSettings } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round, say, warn } from '../support/output.ts';
import { replay } from './replay.ts';

interface Flags extends RecordingOptions {
  map: string;
  start?: Pose;
  out: string;
  method?: TrackingMethod;
  robot?: string;
  params?: string;
  seed: number;
  json?: boolean;
}

export async function run(flags: Flags, [path]: string[]): Promise<number> {
  const settings = await loadSettings({ robot: flags.robot, params: flags.params, allowMissingZones: true });
  const values = resolveParameters(parameters, overridesFor(settings, '/', 'amcl'));
  const wheels = resolveParameters(CALIBRATION_PARAMETERS, overridesFor(settings, '/', 'ekf'));
  const grid = loadMap(flags.map);
  const options = amclOptionsOf({ ...values, localizer: flags.method ?? values.localizer });
  const amcl = finish(Amcl.build(grid, new Random(flags.seed, 'amcl'), options));
  const track = new RecordedTrack(amcl, flags.start);

  const stamps: number[] = [];
  const events: { time: number; event: 'found' | 'lost' }[] = [];
  for await (const { stamp, step, sweep } of replay(path, flags, 'Localizing')) {
    const isSure = track.add(calibratedStep(step, wheelScalesOf(wheels), wheels.wheel_separation), sweep);
    stamps.push(stamp);
    if (isSure === (events.at(-1)?.event === 'found')) continue;
    events.push({ time: stamp, event: isSure ? 'found' : 'lost' });
    say(`${isSure ? 'Found' : 'Lost'} the robot ${(stamp - stamps[0]).toFixed(1)} s into the recording.`);
  }

  const summary = {
    scans: stamps.length,
    localizedShare: round(track.sureShare, 4),
    events,
    ambiguous: amcl.isAmbiguous,
  };
  const trajectory = track.poses().map((pose, i) => ({ ...pose, time: stamps[i] }));
  if (trajectory.length === 0 || (events.length === 0 && !amcl.isAmbiguous)) {
    const message =
      'The scans fit nowhere on the map, so nothing was written. Check that the map is of this building, or give --start.';
    printResult(flags, { ...summary, files: [], message }, message);
    return FAILED;
  }
  if (amcl.isAmbiguous)
    warn(
      `At the end ${Math.max(2, amcl.hypotheses.length)} or more places fit, so the last poses are only the best guess. Give --start.`,
    );
  const picture = new Picture(grid);
  // The line breaks where the pose jumps.
  const starts = [...trajectory.keys()].filter(
    (i) => i === 0 || distance(trajectory[i - 1], trajectory[i]) >= 2,
  );
  for (const [i, start] of starts.entries())
    picture.line(trajectory.slice(start, starts.at(i + 1)), COLOURS.trail, 1.5);
  const files = [`${flags.out}.tum`, `${flags.out}.png`];
  writeAtomically(files[0], formatTum(trajectory));
  await picture.save(files[1]);
  printResult(
    flags,
    { ...summary, files },
    `Sure of the pose for ${(100 * track.sureShare).toFixed(1)} % of ${stamps.length} scans. Wrote ${files.join(' and ')}.`,
  );
  return OK;
}
