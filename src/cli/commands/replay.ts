import { InputError } from '../../formats/input-error.ts';
import { readRecording } from '../../formats/recordings/open.ts';
import type { RecordingOptions } from '../../formats/recordings/recording.ts';
import { between, IDENTITY, norm, type Pose } from '../../math/pose.ts';
import type { Sweep } from '../../perception/sweep.ts';
import { progressBar, say, showProgress, warn } from '../support/output.ts';

/** A longer step between two scans, in metres, is odometry that was reset. */
const MAX_STEP = 5;

/** A recording's scans, each with the odometry step since the last. It shows its progress as `activity`. */
export async function* replay(
  path: string,
  options: RecordingOptions,
  activity: string,
): AsyncGenerator<{ stamp: number; step: Pose; sweep: Sweep }> {
  let [scans, shownPercent] = [0, -1];
  const progress = (share: number): void => {
    const percent = Math.floor(100 * share);
    if (percent === shownPercent) return;
    const line = `${activity} ${progressBar(share)} ${percent} %  ${scans} scans`;
    if (process.stderr.isTTY) showProgress(line);
    else if (Math.floor(percent / 20) > Math.floor(shownPercent / 20) && percent > 0) say(line);
    shownPercent = percent;
  };
  let last: Pose | undefined;
  for await (const { stamp, odomFromBase, sweep } of readRecording(path, options, {
    progress,
    note: say,
    warn,
  })) {
    const step = between(last ?? odomFromBase, odomFromBase);
    const jumped = norm(step.x, step.y) > MAX_STEP;
    if (jumped)
      warn(
        `The odometry jumps by ${norm(step.x, step.y).toFixed(1)} m at ${stamp.toFixed(2)} s. The robot is taken to have stood still.`,
      );
    yield { stamp, step: jumped ? IDENTITY : step, sweep };
    last = odomFromBase;
    scans++;
  }
  if (scans === 0)
    throw new InputError(
      `${path} holds no laser scans. Give a ROS 2 or ROS 1 bag, or a CARMEN log with FLASER or ROBOTLASER1 lines.`,
    );
}
