import { Option, type Command } from 'commander';
import { parsePose } from '../../formats/numbers.ts';
import { LINE_METHODS } from '../../maps/map-lines.ts';
import type { Define } from './define.ts';
import { json, namespace, seed } from './options.ts';

export function declareMapCommands(program: Command, define: Define): void {
  const map = program.command('map').description('work with maps');
  define(map, 'info <map>', "report a map's size and cells", () => import('../commands/map-info.ts'), [
    json(),
  ]);

  define(map, 'lines <map>', "find a map's straight walls", () => import('../commands/map-lines.ts'), [
    new Option('--method <name>', 'split-and-merge or RANSAC').choices(LINE_METHODS).default('split'),
    new Option('--out <prefix>', 'draw them in PREFIX.png').default('trundle-lines'),
    seed(),
    json(),
  ]);
  define(
    map,
    'regions <map>',
    "find a map's rooms, doorways and Voronoi graph",
    () => import('../commands/map-regions.ts'),
    [
      new Option('--out <prefix>', 'draw them in PREFIX.png').default('trundle-regions'),
      new Option('--at <x,y>', 'also name the cell, line, region and node of a position').argParser((text) =>
        parsePose(text.split(',').length === 2 ? `${text},0` : text),
      ),
      json(),
    ],
  );
  define(
    map,
    'merge <map> <other>',
    'align and join two maps of one place',
    () => import('../commands/map-merge.ts'),
    [
      new Option(
        '--out <prefix>',
        "write PREFIX.yaml, .pgm and .png, in the first map's frame",
      ).makeOptionMandatory(),
      json(),
    ],
  );
  define(
    map,
    'save <prefix>',
    "save a running stack's map, with its learned changes or pose graph (needs ROS 2)",
    () => import('../commands/map-save.ts'),
    [namespace(), json()],
  );
}
