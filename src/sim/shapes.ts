import { between, norm, transformPoint, type Point, type Pose } from '../math/pose.ts';

/** How a surface answers a lidar: see optics.ts. */
export const MATERIALS = ['matte', 'dark', 'glossy', 'glass', 'mirror'] as const;
export type Material = (typeof MATERIALS)[number];

/** A thing on the floor. Unless it says otherwise it is matte, and taller than any lidar. */
export type Shape = (
  | { readonly kind: 'disc'; readonly x: number; readonly y: number; readonly radius: number }
  | ({ readonly kind: 'box'; readonly length: number; readonly width: number } & Pose)
) & { readonly material?: Material; readonly height?: number };

export function disc(x: number, y: number, radius: number): Shape {
  return { kind: 'disc', x, y, radius };
}

/** Centred on (x, y), with its length along `yaw`. */
export function box(x: number, y: number, length: number, width: number, yaw = 0): Shape {
  return { kind: 'box', x, y, yaw, length, width };
}

/** Negative inside. */
export function signedDistanceToShape(shape: Shape, point: Point): number {
  if (shape.kind === 'disc') return norm(point.x - shape.x, point.y - shape.y) - shape.radius;
  const { x, y } = between(shape, { x: point.x, y: point.y, yaw: 0 });
  const [along, across] = [Math.abs(x) - shape.length / 2, Math.abs(y) - shape.width / 2];
  return norm(Math.max(0, along), Math.max(0, across)) + Math.min(0, Math.max(along, across));
}

/** Zero inside. */
export function distanceToShape(shape: Shape, point: Point): number {
  return Math.max(0, signedDistanceToShape(shape, point));
}

/** The direction that the surface faces at a point on it. */
export function normalOf(shape: Shape, point: Point): number {
  if (shape.kind === 'disc') return Math.atan2(point.y - shape.y, point.x - shape.x);
  const { x, y } = between(shape, { x: point.x, y: point.y, yaw: 0 });
  const isOnEnd = Math.abs(x) - shape.length / 2 > Math.abs(y) - shape.width / 2;
  return shape.yaw + (isOnEnd ? Math.atan2(0, x) : Math.atan2(y, 0));
}

/** How far a ray goes before it meets the shape; Infinity if it misses. `cos` and `sin` are of the ray's yaw. */
export function castAtShape(shape: Shape, ray: Pose, cos: number, sin: number): number {
  const ahead = cos * (shape.x - ray.x) + sin * (shape.y - ray.y);
  const aside = cos * (shape.y - ray.y) - sin * (shape.x - ray.x);
  if (shape.kind === 'disc') {
    const halfChord = Math.sqrt(shape.radius ** 2 - aside * aside);
    return ahead + halfChord >= 0 ? Math.max(0, ahead - halfChord) : Infinity;
  }
  if (2 * Math.max(Math.abs(aside), -ahead) > shape.length + shape.width) return Infinity;
  const { x, y, yaw } = between(shape, ray);
  const [enterX, leaveX] = slab(x, Math.cos(yaw), shape.length / 2);
  const [enterY, leaveY] = slab(y, Math.sin(yaw), shape.width / 2);
  const enter = Math.max(enterX, enterY, 0);
  return enter <= Math.min(leaveX, leaveY) ? enter : Infinity;
}

function slab(start: number, direction: number, half: number): [number, number] {
  const a = (-half - start) / direction;
  const b = (half - start) / direction;
  return a < b ? [a, b] : [b, a];
}

/** A closed line round the shape. */
export function outlineOf(shape: Shape): Point[] {
  if (shape.kind === 'disc') {
    return Array.from({ length: 25 }, (_, i) =>
      transformPoint({ ...shape, yaw: (i * Math.PI) / 12 }, { x: shape.radius, y: 0 }),
    );
  }
  return [0, 1, 2, 3, 4].map((i) =>
    transformPoint(shape, {
      x: ((i + 1) & 2 ? -0.5 : 0.5) * shape.length,
      y: (i & 2 ? -0.5 : 0.5) * shape.width,
    }),
  );
}
