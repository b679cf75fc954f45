import { COLOURS, Picture } from '../../formats/picture.ts';
import { mapLines, type LineMethod } from '../../maps/map-lines.ts';
import { distance } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import { loadMap } from '../../stack/inputs.ts';
import { OK, printResult, round } from '../support/output.ts';

export async function run(
  flags: { method: LineMethod; seed: number; out: string; json?: boolean },
  [map]: string[],
): Promise<number> {
  const grid = loadMap(map);
  const segments = mapLines(grid, flags.method, new Random(flags.seed));
  const lines = segments.map(({ from, to }) => [from.x, from.y, to.x, to.y].map((value) => round(value, 4)));
  const length = round(
    segments.reduce((sum, { from, to }) => sum + distance(from, to), 0),
    2,
  );
  const picture = new Picture(grid);
  for (const { from, to } of segments) picture.line([from, to], COLOURS.bad, 2.5);
  for (const end of segments.flatMap(({ from, to }) => [from, to]))
    picture.disc(end, 2.5 / picture.scale, COLOURS.trail);
  await picture.save(`${flags.out}.png`);
  printResult(
    flags,
    { lines, length, picture: `${flags.out}.png` },
    `Found ${lines.length} lines, ${length} m in all. The picture is ${flags.out}.png.`,
  );
  return OK;
}
