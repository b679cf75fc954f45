import { box, distanceToShape } from '../../src/sim/shapes.ts';
import { room } from './rooms.ts';

/** A flat of two rooms, with ten pieces of furniture that can be moved. Some places are always left free to drive to. */
export class Flat {
  static STOPS = [
    [1.2, 1.2],
    [4, 4.6],
    [5.5, 3],
    [9.6, 1.2],
    [9.4, 4.8],
    [5.5, 3],
    [1.3, 4.7],
  ].map(([x, y]) => ({ x, y, yaw: 0 }));
  walls = [box(5.5, 1.2, 0.1, 2.4), box(5.5, 4.8, 0.1, 2.4), box(0.2, 3, 0.4, 0.8)];
  furniture = [];

  constructor(random) {
    this.random = random;
    while (this.furniture.length < 10)
      this.furniture.push(this.#place(random.uniform(0.4, 1.4), random.uniform(0.4, 0.7)));
  }

  /** With the furniture, or without. */
  grid(isFurnished = true) {
    return room(11, 6, [...this.walls, ...(isFurnished ? this.furniture : [])]);
  }

  /** Moves so many of the pieces, each to a new place. */
  rearrange(count) {
    for (let i = 0; i < count; i++) {
      const [{ size }] = this.furniture.splice(this.random.index(this.furniture.length - i), 1);
      this.furniture.push(this.#place(...size));
    }
  }

  /** Puts the furniture into a simulated world that was made without it. */
  furnish(world) {
    world.obstacles.clear();
    this.furniture.forEach((piece) => world.add(piece));
  }

  /** Clear of the stops, and either against a wall or far enough from everything to leave a way round. */
  #place(length, depth) {
    const { random } = this;
    for (;;) {
      const isTurned = random.index(2) === 1;
      const [across, up] = isTurned ? [depth, length] : [length, depth];
      const along = (side, size) =>
        Math.min(side - size / 2, Math.max(size / 2, random.uniform(-0.2, 1.2) * side));
      const piece = { ...box(along(11, across), along(6, up), across, up), size: [length, depth] };
      const isApart = (other) => distanceToShape(other, piece) > Math.hypot(across, up) / 2 + 0.5;
      if (
        Flat.STOPS.every((stop) => distanceToShape(piece, stop) > 0.6) &&
        [...this.walls, ...this.furniture].every(isApart)
      )
        return piece;
    }
  }
}
