import { norm, type Point, type Velocity } from '../math/pose.ts';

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
