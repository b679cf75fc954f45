import {
  bearing,
  clamp,
  distance,
  interpolatePoints,
  transformPoint,
  type Point,
  type Pose,
} from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { disc } from './shapes.ts';
import type { Obstacle, World } from './world.ts';
import type { Polyline } from '../math/polyline.ts';

const BODY_RADIUS = 0.2;

/** People who mill around a robot wherever it goes, just clear of it, to hide up to a share of its view. */
export class Throng {
  readonly #people: { obstacle: Obstacle; angle: number; range: number; speed: number }[];
  readonly #random: Random;
  readonly #share: number;

  constructor(world: World, random: Random, share: number) {
    this.#random = random;
    this.#share = share;
    this.#people = Array.from({ length: Math.round(18 * share) }, () => ({
      obstacle: world.add(disc(1e6, 1e6, BODY_RADIUS)),
      angle: random.uniform(-Math.PI, Math.PI),
      range: random.uniform(0.7, 1.2),
      speed: random.uniform(0.2, 0.7) * (random.uniform() < 0.5 ? 1 : -1),
    }));
  }

  /** Moves them round the robot, and gives the share of directions that they hide. */
  step(robot: Pose, seconds: number): number {
    for (const person of this.#people) {
      person.angle += (person.speed * seconds) / person.range;
      person.range = clamp(person.range + this.#random.gaussian(0.2 * seconds), 0.6, 1.2);
    }
    for (;;) {
      for (const { obstacle, angle, range } of this.#people) {
        const { x, y } = transformPoint({ ...robot, yaw: angle }, { x: range, y: 0 });
        obstacle.shape = disc(x, y, BODY_RADIUS);
      }
      const hidden = hiddenShare(
        robot,
        this.#people.map(({ obstacle }) => obstacle.shape),
      );
      if (hidden <= this.#share) return hidden;
      for (const person of this.#people) person.range += 0.01;
    }
  }
}

function hiddenShare(eye: Point, people: readonly Point[]): number {
  const hidden = new Set<number>();
  for (const person of people) {
    const [middle, half] = [bearing(eye, person), Math.asin(BODY_RADIUS / distance(eye, person))].map(
      (angle) => (angle * 180) / Math.PI,
    );
    for (let degree = Math.ceil(middle - half); degree <= middle + half; degree++)
      hidden.add((degree + 360) % 360);
  }
  return hidden.size / 360;
}

/** People who walk from place to place at up to 1 m/s, and never give way: they only brush past what they walk into. */
export class Crowd {
  readonly #people: { obstacle: Obstacle; route: Polyline; walked: number; speed: number }[];
  readonly #nextRoute: (from?: Point) => Polyline;
  readonly #random: Random;

  constructor(world: World, random: Random, count: number, nextRoute: (from?: Point) => Polyline) {
    this.#nextRoute = nextRoute;
    this.#random = random;
    this.#people = Array.from({ length: count }, () => ({
      obstacle: world.add(disc(1e6, 1e6, BODY_RADIUS)),
      route: nextRoute(),
      walked: 0,
      speed: random.uniform(0.4, 1),
    }));
  }

  get people(): Point[] {
    return this.#people.map(({ obstacle }) => obstacle.shape);
  }

  step(robot: Point, robotRadius: number, seconds: number): void {
    const touching = robotRadius + BODY_RADIUS - 0.002;
    for (const person of this.#people) {
      person.walked += person.speed * seconds;
      if (person.walked > person.route.length)
        Object.assign(person, {
          route: this.#nextRoute(person.route.at(Infinity)),
          walked: 0,
          speed: this.#random.uniform(0.4, 1),
        });
      const wanted = person.route.at(person.walked);
      const gap = distance(robot, wanted);
      const { x, y } = gap < touching ? interpolatePoints(robot, wanted, touching / (gap || 1)) : wanted;
      person.obstacle.shape = disc(x, y, BODY_RADIUS);
    }
  }
}
