import { writeAtomically } from '../formats/files.ts';
import { writeGraph } from '../formats/graph-file.ts';
import { InputError } from '../formats/input-error.ts';
import { writeMap } from '../formats/map-file.ts';
import { COLOURS, Picture } from '../formats/picture.ts';
import { readRecording } from '../formats/recordings/open.ts';
import type { RecordingOptions } from '../formats/recordings/recording.ts';
import { formatTum } from '../formats/tum.ts';
import { finish } from '../math/job.ts';
import { between, IDENTITY, norm, type Pose } from '../math/pose.ts';
import { GraphSlam } from '../slam/graph-slam.ts';
import { MapDrawer } from '../slam/map-drawer.ts';
import type { SlamMethod } from '../slam/method-names.ts';
import { MAPPERS } from '../slam/methods.ts';
import { FAILED, OK, printResult, progressBar, round, say, showProgress, warn } from './output.ts';

interface Flags extends RecordingOptions {
  out: string;
  method: SlamMethod;
  resolution: number;
  seed: number;
  json?: boolean;
}

/** A longer step between two scans, in metres, is odometry that was reset. */
const MAX_STEP = 5;

export async function run(flags: Flags, [path]: string[]): Promise<number> {
  const began = performance.now();
  const mapper = new MAPPERS[flags.method]({ start: IDENTITY, seed: flags.seed, keepTrajectory: true });
  const stamps: number[] = [];
  let shownPercent = -1;
  const progress = (share: number): void => {
    const percent = Math.floor(100 * share);
    if (percent === shownPercent) return;
    const line = `Mapping ${progressBar(share)} ${percent} %  ${stamps.length} scans`;
    if (process.stderr.isTTY) showProgress(line);
    else if (Math.floor(percent / 20) > Math.floor(shownPercent / 20) && percent > 0) say(line);
    shownPercent = percent;
  };

  let last: Pose | undefined;
  for await (const { stamp, odomFromBase, sweep } of readRecording(path, flags, {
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
    mapper.add(jumped ? IDENTITY : step, sweep);
    if (mapper.hasWork) finish(mapper.work());
    stamps.push(stamp);
    last = odomFromBase;
  }
  if (stamps.length === 0)
    throw new InputError(
      `${path} holds no laser scans. Give a ROS 2 bag, or a CARMEN log with FLASER or ROBOTLASER1 lines.`,
    );
  finish(mapper.conclude());

  const trajectory = mapper.trajectory().map((pose, i) => ({ ...pose, time: stamps[i] }));
  const grid = finish(new MapDrawer(flags.resolution).draw(mapper.keyframes()));
  if (!grid) return FAILED;
  if (grid.resolution > flags.resolution)
    warn(`The place is too large for cells of ${flags.resolution} m, so they are ${grid.resolution} m.`);
  const picture = new Picture(grid);
  picture.line(trajectory, COLOURS.trail, 1.2);
  const files = [...writeMap(flags.out, grid), `${flags.out}.tum`, `${flags.out}.png`];
  writeAtomically(`${flags.out}.tum`, formatTum(trajectory));
  writeAtomically(`${flags.out}.png`, picture.toPng());
  const graph = mapper instanceof GraphSlam ? mapper.graph : undefined;
  if (graph) writeGraph(`${flags.out}.graph`, { graph, pose: mapper.pose }, finish(graph.covariances()));

  const result = {
    scans: stamps.length,
    keyframes: mapper.keyframes().length,
    loops: graph?.edges.filter(({ isLoop }) => isLoop).length,
    recordedSeconds: round(stamps[stamps.length - 1] - stamps[0], 1),
    seconds: round((performance.now() - began) / 1000, 1),
    files: graph ? [...files, `${flags.out}.graph`] : files,
  };
  printResult(
    flags,
    result,
    `Mapped ${result.scans} scans (${result.recordedSeconds} s) in ${result.seconds} s. Wrote ${result.files.join(', ')}.`,
  );
  return OK;
}
