import { COLOURS, Picture } from '../formats/picture.ts';
import type { Pose } from '../math/pose.ts';
import { outlineOf } from '../sim/shapes.ts';
import type { Simulation } from './simulation.ts';

/** A PNG of the true world: the way driven in blue, unmapped obstacles in orange, goals in green or red. */
export function drawRun(
  { world, robot }: Simulation,
  trajectory: readonly Pose[],
  goals: readonly { goal: Pose; reached: boolean }[],
): Uint8Array {
  const picture = new Picture(world.grid);
  const { radius } = robot.base.model;
  picture.line(trajectory, COLOURS.sweep, 2 * radius * picture.scale);
  picture.line(trajectory, COLOURS.trail, 2.5);
  for (const { shape } of world.obstacles) picture.line(outlineOf(shape), COLOURS.obstacle, 3);
  picture.marker(trajectory[0], radius, COLOURS.wall);
  for (const { goal, reached } of goals) picture.marker(goal, radius, reached ? COLOURS.good : COLOURS.bad);
  return picture.toPng();
}
