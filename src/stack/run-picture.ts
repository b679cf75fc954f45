import { COLOURS, Picture } from '../formats/picture.ts';
import { norm, type Point, type Pose } from '../math/pose.ts';
import type { Body } from '../sim/contact.ts';
import { outlineOf } from '../sim/shapes.ts';
import type { Simulation } from './simulation.ts';

const CIRCLE_POINTS = 24;

/**
 * The true world: the way driven and the floor that the body covered in blue, unmapped obstacles in orange, and goals in
 * green or red. A goal with no name is labelled with its number.
 */
export function drawRun(
  { world, robot }: Simulation,
  trajectory: readonly Pose[],
  goals: readonly { goal: Pose; reached: boolean; name?: string }[],
): Picture {
  const picture = new Picture(world.grid);
  const body = outlineOfBody(robot.base.model);
  picture.sweep(trajectory, body, COLOURS.sweep);
  picture.line(trajectory, COLOURS.trail, 2.5);
  for (const { shape } of world.obstacles) picture.line(outlineOf(shape), COLOURS.obstacle, 3);
  picture.marker(trajectory[0], body, COLOURS.wall);
  for (const [i, { goal, reached, name }] of goals.entries())
    picture.marker(goal, body, reached ? COLOURS.good : COLOURS.bad, name ?? String(i + 1));
  return picture;
}

/** The shape by which the simulator judges contacts, in the base frame. */
export function outlineOfBody({ footprint, radius, corners }: Body): readonly Point[] {
  if (footprint) return footprint.corners;
  const circle = Array.from({ length: CIRCLE_POINTS }, (_, i) => {
    const angle = (2 * Math.PI * i) / CIRCLE_POINTS;
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  });
  const bearingOf = ({ x, y }: Point): number => Math.atan2(y, x);
  return [...circle, ...corners.filter(({ x, y }) => norm(x, y) > radius)].sort(
    (a, b) => bearingOf(a) - bearingOf(b),
  );
}
