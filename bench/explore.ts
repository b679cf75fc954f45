// Explores four worlds with the 3.5 m lidar, and scores each map against the truth.
// npx tsx bench/explore.ts DATA [--world house]… [--seeds 5] [--first 1] [--pictures FOLDER]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { COLOURS, Picture } from '../src/formats/picture.ts';
import { UNKNOWN, type Grid } from '../src/maps/grid.ts';
import { Polyline } from '../src/math/polyline.ts';
import type { Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { Places } from '../src/sim/places.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { ARENA, HOUSE } from '../test/support/drives.ts';
import { laidOnto, mapError, mappedShare, survey } from '../test/support/exploring.ts';
import { publicMap } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    world: { type: 'string', multiple: true, default: ['turtlebot3_world', 'house', 'nav2_depot', 'willow'] },
    seeds: { type: 'string', default: '5' },
    first: { type: 'string', default: '1' },
    pictures: { type: 'string' },
  },
});

/** Its middle 30 × 30 m, with all else solid. */
function middleOf(map: Grid): Grid {
  const isInside = (index: number, size: number): boolean => Math.abs(index - size / 2) * map.resolution < 15;
  return {
    ...map,
    cells: map.cells.map((value, cell) =>
      isInside(cell % map.width, map.width) && isInside(Math.floor(cell / map.width), map.height)
        ? value
        : UNKNOWN,
    ),
  };
}

for (const name of flags.world) {
  const world =
    { turtlebot3_world: ARENA, house: HOUSE }[name] ??
    (name === 'willow' ? middleOf(publicMap(positionals[0], name)) : publicMap(positionals[0], name));
  for (let seed = Number(flags.first); seed <= Number(flags.seeds); seed++) {
    const start = new Places(world, 0.2).random(new Random(seed, name)) as Pose;
    const simulation = new Simulation({ map: world, start, seed, slam: true });
    const trajectory = simulation.record();
    const explorer = simulation.explore();
    const phases = new Map<string, number>();
    simulation.user.every(1, () => {
      const phase = explorer.last?.message.split(/\W/)[0] ?? '';
      phases.set(phase, (phases.get(phase) ?? 0) + 1);
    });
    simulation.graph.run(
      4 * 3600,
      () => explorer.last?.state === 'done' || explorer.last?.state === 'stopped',
    );
    const map = simulation.latestMap() as Grid;
    const laid = laidOnto(world, start, map) as Grid;
    const [share, asItLies] = [laid, map].map((grid) => (100 * mappedShare(world, start, grid)).toFixed(2));
    const minutes = [...phases]
      .filter(([, seconds]) => seconds > 30)
      .map(([phase, seconds]) => `${phase} ${(seconds / 60).toFixed(0)}`);
    console.log(
      `${name} ${seed}: ${explorer.last?.state}, ${share} % mapped (${asItLies} % in its own frame), walls ${mapError(world, laid).toFixed(3)} m off, ${simulation.robot.base.contacts} contacts, ` +
        `${new Polyline(trajectory).length.toFixed(0)} m, ${(simulation.graph.time / 60).toFixed(0)} min (${minutes.join(', ')})`,
    );
    if (!flags.pictures) continue;
    const picture = new Picture(laid);
    for (const point of survey(world, start, laid).missed) picture.disc(point, 0.05, COLOURS.bad);
    picture.line(trajectory, COLOURS.trail, 1.2);
    await picture.save(join(flags.pictures, `${name}-${seed}.png`));
  }
}
