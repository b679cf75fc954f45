import type { BarnFile, BarnWorld } from '../formats/barn.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import type { TimedPose } from '../formats/tum.ts';
import { cellAt, cellCentreInMap, OCCUPIED, type Grid } from '../maps/grid.ts';
import { bearing, clamp, distance } from '../math/pose.ts';
import type { Extensions } from '../plugins/plugin.ts';
import { forNode } from './settings.ts';
import { Simulation } from './simulation.ts';

/** The cylinders are drawn in cells of this size, never smaller than they are. */
const CELL = 0.015;
const MAX_SPEED = 2;
/** Nobody can step out from behind a cylinder. A parameter file can say otherwise. */
const NO_PEOPLE = forNode('local_planner', { walking_speed: 0 });

export interface BarnRun {
  readonly success: boolean;
  readonly contacts: number;
  readonly seconds: number;
  readonly score: number;
  readonly simulation: Simulation;
  readonly trajectory: TimedPose[];
}

/** One run under BARN's protocol, with the whole stack and no map. */
export function runBarnWorld(
  world: BarnWorld,
  protocol: BarnFile['protocol'],
  settings: readonly ParameterSection[],
  seed: number,
  extensions?: Extensions,
): BarnRun {
  const start = { x: world.start[0], y: world.start[1], yaw: world.start[2] };
  const goal = { x: world.goal[0], y: world.goal[1] };
  const simulation = new Simulation({
    map: draw(world),
    start,
    settings: [NO_PEOPLE, ...settings],
    seed,
    slam: true,
    extensions,
  });
  const {
    graph,
    robot: { base },
  } = simulation;
  simulation.waitUntilReady();
  const trajectory = simulation.record();
  simulation.send({ ...goal, yaw: bearing(start, goal) });
  graph.run(protocol.timeout_s, () => base.contacts > 0 || distance(base.pose, start) > 0.1);
  const began = graph.time;
  const isThere = (): boolean => distance(base.pose, goal) <= protocol.success_radius;
  graph.run(protocol.timeout_s, () => base.contacts > 0 || isThere());
  const [success, seconds, optimal] = [
    isThere() && base.contacts === 0,
    graph.time - began,
    world.path_length / MAX_SPEED,
  ];
  const score = success ? optimal / clamp(seconds, 2 * optimal, 8 * optimal) : 0;
  return { success, contacts: base.contacts, seconds, score, simulation, trajectory };
}

function draw({ centres, radius, start, goal }: BarnWorld): Grid {
  const [xs, ys] = [0, 1].map((axis) => [...centres, start, goal].map((point) => point[axis]));
  const origin = { x: Math.min(...xs) - radius - 0.5, y: Math.min(...ys) - radius - 0.5, yaw: 0 };
  const [width, height] = [Math.max(...xs) - origin.x, Math.max(...ys) - origin.y].map((size) =>
    Math.ceil((size + radius + 0.5) / CELL),
  );
  const grid = { width, height, resolution: CELL, origin, cells: new Int8Array(width * height) };
  for (const [x, y] of centres) {
    for (let dy = -radius - CELL; dy <= radius + CELL; dy += CELL) {
      for (let dx = -radius - CELL; dx <= radius + CELL; dx += CELL) {
        const cell = cellAt(grid, x + dx - origin.x, y + dy - origin.y);
        if (distance(cellCentreInMap(grid, cell), { x, y }) <= radius + CELL / 2) grid.cells[cell] = OCCUPIED;
      }
    }
  }
  return grid;
}
