import { countCells } from '../../maps/grid.ts';
import { loadMap } from '../../stack/inputs.ts';
import { OK, printResult } from '../support/output.ts';

export function run(flags: { json?: boolean }, [map]: string[]): number {
  const grid = loadMap(map);
  const { width, height, resolution } = grid;
  const origin = [grid.origin.x, grid.origin.y, grid.origin.yaw];
  const counts = countCells(grid);
  const lines = [
    `size       ${width} × ${height} cells of ${resolution} m (${(width * resolution).toFixed(1)} × ${(height * resolution).toFixed(1)} m)`,
    `origin     ${origin.join(', ')}`,
    ...Object.entries(counts)
      .filter(([name, count]) => name !== 'graded' || count > 0)
      .map(
        ([name, count]) => `${name.padEnd(11)}${count} (${((100 * count) / grid.cells.length).toFixed(1)} %)`,
      ),
  ];
  printResult(flags, { width, height, resolution, origin, ...counts }, lines.join('\n'));
  return OK;
}
