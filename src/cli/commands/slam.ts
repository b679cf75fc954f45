import { writeAtomically } from '../../formats/files.ts';
import { writeGraph } from '../../formats/graph-file.ts';
import { writeMap } from '../../formats/map-file.ts';
import { COLOURS, Picture } from '../../formats/picture.ts';
import type { RecordingOptions } from '../../formats/recordings/recording.ts';
import { formatTum } from '../../formats/tum.ts';
import { finish } from '../../math/job.ts';
import { IDENTITY } from '../../math/pose.ts';
import { GraphSlam } from '../../slam/graph-slam.ts';
import { MapDrawer } from '../../slam/map-drawer.ts';
import type { SlamMethod } from '../../slam/method-names.ts';
import { MAPPERS } from '../../slam/methods.ts';
import { OK, printResult, round, warn } from '../support/output.ts';
import { replay } from './replay.ts';

interface Flags extends RecordingOptions {
  out: string;
  method: SlamMethod;
  resolution: number;
  seed: number;
  json?: boolean;
}

export async function run(flags: Flags, [path]: string[]): Promise<number> {
  const began = performance.now();
  const mapper = new MAPPERS[flags.method]({ start: IDENTITY, seed: flags.seed, keepTrajectory: true });
  const stamps: number[] = [];
  for await (const { stamp, step, sweep } of replay(path, flags, 'Mapping')) {
    mapper.add(step, sweep);
    if (mapper.hasWork) finish(mapper.work());
    stamps.push(stamp);
  }
  finish(mapper.conclude());

  const trajectory = mapper.trajectory().map((pose, i) => ({ ...pose, time: stamps[i] }));
  const grid = finish(new MapDrawer(flags.resolution).draw(mapper.keyframes()));
  if (!grid) throw new Error('A recording with scans gave no keyframe');
  if (grid.resolution > flags.resolution)
    warn(`The place is too large for cells of ${flags.resolution} m, so they are ${grid.resolution} m.`);
  const picture = new Picture(grid);
  picture.line(trajectory, COLOURS.trail, 1.2);
  const files = [...writeMap(flags.out, grid), `${flags.out}.tum`, `${flags.out}.png`];
  writeAtomically(`${flags.out}.tum`, formatTum(trajectory));
  await picture.save(`${flags.out}.png`);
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
