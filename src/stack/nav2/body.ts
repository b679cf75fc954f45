import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import { convexHull } from '../../math/convex-hull.ts';
import { Footprint } from '../../math/footprint.ts';
import { norm, type Point } from '../../math/pose.ts';
import { BODY_PARAMETERS, bodyRadiusOf, footprintOf, isStockBody } from '../../nodes/parameters/robot.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import type { Block } from './block.ts';
import { tidy, type Translation } from './translation.ts';

/** A polygon, or without corners a circle. In metres. */
interface Shape {
  readonly radius: number;
  readonly corners?: readonly Point[];
}

/** Metres by which a shape may stick out of one that counts as holding it. */
const SLACK = 1e-6;
const CIRCLE_CORNERS = 16;

/** Nav2 has a body for each costmap, and Trundle has one. It holds all of them, and the preset's. */
export function translateBody(translation: Translation): void {
  const values = resolveParameters(BODY_PARAMETERS, translation.input.base);
  const preset = polygon(footprintOf(values)?.corners) ?? { radius: values.robot_radius };
  const nominal = isStockBody(values) ? { radius: values.robot_radius } : preset;
  const given = translation
    .nodes('costmap')
    .flatMap((costmap) => shapeOf(costmap, nominal, translation) ?? []);
  if (given.length === 0) return;
  const entries = given.flatMap((shape) => shape.entries);
  // A TurtleBot3 is usually described by the radius that ROBOTIS gives, although its rear corners reach a little further.
  const own = given.some(({ corners }) => corners) ? preset : nominal;
  const body = enclose([own, ...given]);
  if (body === own) {
    const radius = tidy(bodyRadiusOf(values));
    if (given.some((shape) => holds(shape, own)))
      return translation.mark(entries, 'applied', 'The robot has this body already.');
    return translation.mark(
      entries,
      'warning',
      `The robot's own body, of radius ${radius} m, holds this one, and is used. If your robot is smaller, choose another --robot.`,
    );
  }

  const largest = BODY_PARAMETERS.robot_radius.range?.[1] ?? Infinity;
  const footprint = body.corners ? JSON.stringify(body.corners.map(({ x, y }) => [tidy(x), tidy(y)])) : '';
  const isSound = Footprint.parse(footprint) !== undefined;
  if (body.radius > largest && !isSound) {
    const widest = given.reduce((a, b) => (b.radius > a.radius ? b : a));
    throw translation.error(widest.entries[0], `Trundle's body can have a radius of at most ${largest} m`);
  }
  translation.set('robot_radius', Math.min(largest, tidy(body.radius)), entries);
  translation.set('footprint', isSound ? footprint : '', entries);
}

function shapeOf(
  costmap: Block,
  nominal: Shape,
  translation: Translation,
): (Shape & { entries: ParameterEntry[] }) | undefined {
  const [[footprint], [radius], [padding]] = ['footprint', 'robot_radius', 'footprint_padding'].map((name) =>
    costmap.find(name),
  );
  const outline = footprint && polygon(cornersOf(footprint.value));
  if (footprint && !outline) {
    const isEmpty = /^[\s"[\]]*$/.test(JSON.stringify(footprint.value));
    if (!isEmpty)
      throw translation.error(
        footprint,
        'must be at least three corners, such as "[[0.2, 0.1], [0.2, -0.1], [-0.2, 0]]"',
      );
    translation.mark([footprint], 'unused', 'It is empty.');
  }
  if (outline && radius) translation.mark([radius], 'unused', 'The footprint replaces it, as in Nav2.');
  const source = outline ? footprint : radius;
  if (!source && !padding) return undefined;

  const shape = outline ?? (radius ? { radius: translation.number(radius) } : nominal);
  const gap = padding ? translation.number(padding) : 0;
  if (gap < 0)
    translation.mark([padding], 'warning', 'Trundle never makes the body smaller than it is given.');
  // Nav2 moves each corner outwards along both axes.
  const pad = (value: number): number => value + Math.sign(value) * Math.max(0, gap);
  const padded = polygon(shape.corners?.map(({ x, y }) => ({ x: pad(x), y: pad(y) }))) ?? {
    radius: pad(shape.radius),
  };
  return { ...padded, entries: [source, padding].filter(Boolean) };
}

/** From the text "[[x, y], …]", from such a list, or from a flat list. Undefined unless there are at least three. */
export function cornersOf(value: unknown): Point[] | undefined {
  const words = (Array.isArray(value) ? value.flat().join() : String(value))
    .split(/[\s,[\]]+/)
    .filter(Boolean);
  const numbers = words.map(Number);
  if (numbers.length < 6 || numbers.length % 2 !== 0 || !numbers.every(Number.isFinite)) return undefined;
  return numbers.filter((_, i) => i % 2 === 0).map((x, i) => ({ x, y: numbers[2 * i + 1] }));
}

function polygon(corners: readonly Point[] | undefined): Shape | undefined {
  return corners && { corners, radius: corners.reduce((most, { x, y }) => Math.max(most, norm(x, y)), 0) };
}

/** The one that holds the others, or else the hull of all. */
function enclose(shapes: readonly Shape[]): Shape {
  const holder = shapes.find((shape) => shapes.every((other) => other === shape || holds(shape, other)));
  const circle = (radius: number): Point[] =>
    Array.from({ length: CIRCLE_CORNERS }, (_, i) => {
      // The edges touch the circle, and four of them are parallel to the axes.
      const [angle, reach] = [
        ((2 * i + 1) * Math.PI) / CIRCLE_CORNERS,
        radius / Math.cos(Math.PI / CIRCLE_CORNERS),
      ];
      const outwards = (value: number): number =>
        (Math.sign(value) * Math.ceil(Math.abs(value) * 1e4 - 1e-6)) / 1e4;
      return { x: outwards(reach * Math.cos(angle)), y: outwards(reach * Math.sin(angle)) };
    });
  return (
    holder ??
    polygon(convexHull(shapes.flatMap(({ corners, radius }) => corners ?? circle(radius)))) ??
    shapes[0]
  );
}

function holds(outer: Shape, inner: Shape): boolean {
  if (!outer.corners || outer.radius + SLACK < inner.radius) return outer.radius + SLACK >= inner.radius;
  // No body is this large, and its outline would have too many points.
  if (outer.radius > 10 || outer.corners.length > 1000) return false;
  const footprint = new Footprint(outer.corners);
  if (!inner.corners) return footprint.innerRadius + SLACK >= inner.radius;
  return new Footprint(inner.corners).outline.every(({ x, y }) => footprint.distanceTo(x, y) <= SLACK);
}
