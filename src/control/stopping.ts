import { advance, IDENTITY, norm, type Point, type Velocity } from '../math/pose.ts';
import type { Footprint } from '../math/footprint.ts';

/** The highest speed from which the robot stops within `room`, going on unchanged for `reaction` seconds first. */
export function stoppableSpeed(room: number, deceleration: number, reaction: number): number {
  if (room <= 0) return 0;
  const lost = deceleration * reaction;
  return Math.sqrt(lost * lost + 2 * deceleration * room) - lost;
}

export function stoppingDistance(speed: number, deceleration: number, reaction: number): number {
  return Math.abs(speed) * reaction + (speed * speed) / (2 * deceleration);
}

/**
 * How far a disc at the origin can follow the arc of a velocity before it touches one of the base-frame points.
 * A point already within the disc stops only motion towards it, so the robot can always leave.
 */
export function freeDistance(points: readonly Point[], { v, w }: Velocity, radius: number): number {
  if (v === 0) return Infinity;
  // Mirror every case onto driving forwards and turning left.
  const forwards = Math.sign(v);
  const left = w * v < 0 ? -1 : 1;
  const curvature = Math.abs(w / v);
  let free = Infinity;
  for (const point of points) {
    const x = point.x * forwards;
    const y = point.y * left;
    const range = norm(x, y);
    if (range - radius >= free) continue;
    if (range <= radius && x > 0) return 0;
    const reach = Math.min(radius, range);
    free = Math.min(
      free,
      curvature < 1e-4 ? alongLine(x, y, reach) : alongCircle(x, y, reach, 1 / curvature),
    );
  }
  return free;
}

function alongLine(x: number, y: number, radius: number): number {
  return x <= 0 || Math.abs(y) >= radius ? Infinity : x - Math.sqrt(radius * radius - y * y);
}

function alongCircle(x: number, y: number, radius: number, turnRadius: number): number {
  const fromCentre = norm(x, y - turnRadius);
  const cosine = (turnRadius ** 2 + fromCentre ** 2 - radius ** 2) / (2 * turnRadius * fromCentre);
  if (!(cosine < 1)) return Infinity;
  const angle = Math.atan2(x, turnRadius - y);
  return (
    Math.max(0, (angle > 0 ? angle : angle + 2 * Math.PI) - Math.acos(Math.max(-1, cosine))) * turnRadius
  );
}

/**
 * For how long, up to `limit` seconds, a polygon can hold a velocity before it comes within `margin` of one of the
 * base-frame points. A point already that near stops only motion towards it.
 */
export function freeSeconds(
  points: readonly Point[],
  velocity: Velocity,
  footprint: Footprint,
  margin: number,
  limit: number,
): number {
  const cornerSpeed = Math.abs(velocity.v) + Math.abs(velocity.w) * (footprint.outerRadius + margin);
  let free = limit;
  for (const point of points) {
    if (norm(point.x, point.y) > footprint.outerRadius + margin + Math.abs(velocity.v) * free) continue;
    const first = footprint.distanceTo(point.x, point.y);
    const least = Math.min(margin, first - 1e-4);
    // No part of the body moves faster than a corner, so each step may use up all the room that there is.
    for (let seconds = 0, gap = first; seconds < free;) {
      const next = Math.min(free, seconds + Math.max(0.003, gap - least) / cornerSpeed);
      const { x, y, yaw } = advance(IDENTITY, velocity, next);
      const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
      gap = footprint.distanceTo(
        cos * (point.x - x) + sin * (point.y - y),
        cos * (point.y - y) - sin * (point.x - x),
      );
      if (gap < least) free = seconds;
      seconds = next;
    }
  }
  return free;
}
