import { COLOURS, PALETTE, Picture } from '../../formats/picture.ts';
import { HybridMap } from '../../maps/hybrid-map.ts';
import { finish } from '../../math/job.ts';
import { formatPoint, type Point } from '../../math/pose.ts';
import { loadMap } from '../../stack/inputs.ts';
import { OK, printResult, round } from '../support/output.ts';

export async function run(
  flags: { out: string; at?: Point; json?: boolean },
  [name]: string[],
): Promise<number> {
  const map = finish(HybridMap.build(loadMap(name)));
  const { regions, doors, graph } = map;
  const picture = new Picture(map.grid);
  picture.tint(
    (point) => (map.regionAt(point) < 0 ? undefined : PALETTE[map.regionAt(point) % PALETTE.length]),
    0.3,
  );
  for (const { points } of graph.edges) picture.line(points, COLOURS.wall, 1);
  for (const node of graph.nodes) picture.disc(node, 2 / picture.scale, COLOURS.wall);
  for (const door of doors) picture.disc(door, 4.5 / picture.scale, COLOURS.bad);
  for (const [i, { centre }] of regions.entries()) picture.label(centre, String(i), COLOURS.wall);
  await picture.save(`${flags.out}.png`);

  const pair = ({ x, y }: Point): number[] => [round(x, 3), round(y, 3)];
  const at = flags.at && map.locate(flags.at);
  printResult(
    flags,
    {
      regions: regions.map(({ centre, area }) => ({ centre: pair(centre), area: round(area, 2) })),
      doors: doors.map((door) => ({ at: pair(door), width: round(door.width, 2), between: door.between })),
      nodes: graph.nodes.map(pair),
      edges: graph.edges.map(({ from, to }) => [from, to]),
      at,
      picture: `${flags.out}.png`,
    },
    [
      `Found ${regions.length} regions and ${doors.length} doorways; the graph has ${graph.nodes.length} nodes. The picture is ${flags.out}.png.`,
      ...(at && flags.at
        ? [
            `${formatPoint(flags.at)} is in cell ${at.cell} and region ${at.region}, nearest to line ${at.line} and node ${at.node}.`,
          ]
        : []),
    ].join('\n'),
  );
  return OK;
}
