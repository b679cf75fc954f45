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
import { penetration, type Body } from './contact.ts';
import { disc } from './shapes.ts';
import type { Obstacle, World } from './world.ts';
import type { Polyline } from '../math/polyline.ts';

const BODY_RADIUS = 0.2;

/** People who mill around a robot wherever it goes, just clear of it, to hide up to a share of its view. */
export class DenseCrowd {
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

/** Of a leg at the height of a lidar, and half of the distance between the two, in metres. */
const LEG_RADIUS = 0.06;
const HALF_STANCE = 0.09;

/** What people must walk round. */
export interface StandingBody {
  readonly pose: Pose;
  readonly model: Body;
}

/** Two legs that walk along a route. They never give way to a robot, and only brush past it. */
export class Person {
  route: Polyline;
  /** In m/s, and metres along the route. */
  speed: number;
  walked = 0;
  position: Point;
  readonly legs: readonly Obstacle[];

  constructor(world: World, route: Polyline, speed: number) {
    this.route = route;
    this.speed = speed;
    this.position = route.at(0);
    this.legs = [1, -1].map((side) =>
      world.add(disc(this.position.x, this.position.y + side * HALF_STANCE, LEG_RADIUS)),
    );
  }

  step(robot: StandingBody, seconds: number): void {
    const { route, speed } = this;
    const walked = (this.walked += speed * seconds);
    const outTo = (point: Point, metres: number): Point =>
      interpolatePoints(robot.pose, point, Math.max(1, metres / (distance(robot.pose, point) || 1)));
    this.position = outTo(route.at(walked), robot.model.radius + HALF_STANCE + LEG_RADIUS);
    const station = Math.min(walked, route.length);
    const hips = { ...this.position, yaw: bearing(route.at(station - 0.1), route.at(station + 0.1)) };
    // Steps grow with speed. At this swing, each leg all but stands once in a stride.
    const stepLength = 0.3 + 0.3 * speed;
    const swing =
      walked < route.length ? (stepLength / Math.PI) * Math.sin((Math.PI * walked) / stepLength) : 0;
    this.legs.forEach((leg, i) => {
      let place = transformPoint(hips, { x: i ? swing : -swing, y: i ? HALF_STANCE : -HALF_STANCE });
      for (;;) {
        leg.shape = disc(place.x, place.y, LEG_RADIUS);
        const depth = penetration(robot.model, robot.pose, leg.shape);
        if (!(depth > 0.002)) break;
        place = outTo(place, distance(robot.pose, place) + depth - 0.001);
      }
    });
  }
}

/** People who walk from place to place at up to 1 m/s. */
export class Crowd {
  readonly #people: Person[];
  readonly #nextRoute: (from?: Point) => Polyline;
  readonly #random: Random;

  constructor(world: World, random: Random, count: number, nextRoute: (from?: Point) => Polyline) {
    this.#nextRoute = nextRoute;
    this.#random = random;
    this.#people = Array.from(
      { length: count },
      () => new Person(world, nextRoute(), random.uniform(0.4, 1)),
    );
  }

  get people(): Point[] {
    return this.#people.map(({ position }) => position);
  }

  step(robot: StandingBody, seconds: number): void {
    for (const person of this.#people) {
      if (person.walked > person.route.length) {
        person.route = this.#nextRoute(person.route.at(Infinity));
        [person.walked, person.speed] = [0, this.#random.uniform(0.4, 1)];
      }
      person.step(robot, seconds);
    }
  }
}
