// A* on every Moving AI scenario (Sturtevant, 2012), against its listed optimum.
// npx tsx bench/scenarios.ts DATA
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../src/math/job.ts';
import { searchCells } from '../src/planning/astar.ts';
import { dataFolder } from './support.ts';

const folder = join(dataFolder(process.argv[2]), 'grid');
const linesOf = (name: string): string[] => readFileSync(join(folder, name), 'utf8').trim().split(/\r?\n/);
for (const name of readdirSync(folder).filter((file) => file.endsWith('.map'))) {
  const rows = linesOf(name).slice(4);
  const grid = {
    width: rows[0].length,
    height: rows.length,
    costs: Uint8Array.from(rows.join(''), (mark) => ('.GS'.includes(mark) ? 0 : 100)),
  };
  const scenarios = linesOf(`${name}.scen`).slice(1);
  const wrong = scenarios.filter((line) => {
    const [fromX, fromY, toX, toY, optimum] = line.split(/\s+/).slice(4).map(Number);
    const route = finish(searchCells(grid, fromY * grid.width + fromX, toY * grid.width + toX));
    return !(Math.abs((route?.cost ?? NaN) - optimum) <= 0.01);
  });
  console.log(`${name}: ${scenarios.length - wrong.length} of ${scenarios.length} optimal`);
}
