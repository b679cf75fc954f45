import { alignMaps, mergeMaps } from '../../fleet/merge.ts';
import { writeMap } from '../../formats/map-file.ts';
import { Picture } from '../../formats/picture.ts';
import { finish } from '../../math/job.ts';
import { formatPoint } from '../../math/pose.ts';
import { loadMap } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round } from '../support/output.ts';

export async function run(flags: { out: string; json?: boolean }, names: string[]): Promise<number> {
  const [first, second] = names.map(loadMap);
  const alignment = finish(alignMaps(first, second));
  if ('problem' in alignment) {
    printResult(flags, { merged: false, message: alignment.problem }, alignment.problem);
    return FAILED;
  }
  const { firstFromSecond: pose, overlap, agreement } = alignment;
  const merged = mergeMaps(first, second, pose);
  const files = [...writeMap(flags.out, merged), `${flags.out}.png`];
  await new Picture(merged).save(`${flags.out}.png`);
  printResult(
    flags,
    {
      merged: true,
      transform: [pose.x, pose.y, pose.yaw].map((value) => round(value, 4)),
      overlap: round(overlap, 1),
      agreement: round(agreement, 3),
      files,
    },
    `The second map's frame lies at ${formatPoint(pose)}, turned by ${pose.yaw.toFixed(3)} rad; they share ${overlap.toFixed(0)} m of wall. Wrote ${files.join(', ')}.`,
  );
  return OK;
}
