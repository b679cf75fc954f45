import { INSCRIBED, weightOf, type Costmap } from '../maps/costmap.ts';
import type { Job } from '../math/job.ts';
import { once } from './planner.ts';

/** A tile is 2^SHIFT cells square. */
export const TILE_SHIFT = 3;
const TILE = 1 << TILE_SHIFT;

export const tileGraphOf = once((costmap) => TileGraph.build(costmap));

/**
 * The map at an eighth of its resolution, with nothing lost of what connects to what: a node is one connected piece
 * of a tile's passable cells. It knows the map alone, so a newly seen obstacle never outdates it.
 */
export class TileGraph {
  readonly across: number;
  /** By node: its tile, and its first link in `targets` and `costs`, which count in cells. */
  readonly tiles: number[] = [];
  starts = new Int32Array(0);
  targets = new Int32Array(0);
  costs = new Float32Array(0);
  inLargestArea = 0;
  readonly #width: number;
  /** By cell: 0 if impassable, or else the number of its piece within the tile, from 1. */
  readonly #pieces: Uint8Array;
  readonly #firstNodes: Int32Array;
  /** By node: the least cost in it, and a label that is the same for all nodes that connect. */
  readonly #least: number[] = [];
  #areas = new Int32Array(0);

  private constructor({ width, height }: Costmap) {
    this.#width = width;
    this.across = Math.ceil(width / TILE);
    this.#pieces = new Uint8Array(width * height);
    this.#firstNodes = new Int32Array(this.across * Math.ceil(height / TILE));
  }

  static *build(costmap: Costmap): Job<TileGraph> {
    const graph = new TileGraph(costmap);
    const stack = new Int32Array(TILE * TILE);
    for (let tile = 0; tile < graph.#firstNodes.length; tile++) {
      graph.#cut(costmap, tile, stack);
      if (tile % 128 === 0) yield;
    }
    yield* graph.#link(costmap);
    graph.#label();
    return graph;
  }

  tileOf(cell: number): number {
    return (
      (Math.floor(cell / this.#width) >> TILE_SHIFT) * this.across + ((cell % this.#width) >> TILE_SHIFT)
    );
  }

  /** The cell in the middle of a node's tile, which need not be part of the node. */
  middleOf(node: number): number {
    const tile = this.tiles[node];
    return (
      (Math.floor(tile / this.across) * this.#width + (tile % this.across)) * TILE +
      (TILE / 2) * (this.#width + 1)
    );
  }

  /** −1 for an impassable cell. */
  nodeOf(cell: number): number {
    return this.#pieces[cell] ? this.#firstNodes[this.tileOf(cell)] + this.#pieces[cell] - 1 : -1;
  }

  /** Whether the map has a way between two cells. */
  connects(a: number, b: number): boolean {
    return this.nodeOf(a) >= 0 && this.#areas[this.nodeOf(a)] === this.#areas[this.nodeOf(b)];
  }

  #cut({ width, height, mappedCosts: costs }: Costmap, tile: number, stack: Int32Array): void {
    const pieces = this.#pieces;
    const left = (tile % this.across) * TILE;
    const bottom = Math.floor(tile / this.across) * TILE;
    const [right, top] = [Math.min(width, left + TILE) - 1, Math.min(height, bottom + TILE) - 1];
    this.#firstNodes[tile] = this.tiles.length;
    let [piece, size] = [0, 0];
    const visit = (cell: number): void => {
      if (pieces[cell] || costs[cell] >= INSCRIBED) return;
      pieces[cell] = piece;
      stack[size++] = cell;
    };
    for (let row = bottom; row <= top; row++) {
      for (let seed = row * width + left; seed <= row * width + right; seed++) {
        if (pieces[seed] || costs[seed] >= INSCRIBED) continue;
        let least = INSCRIBED;
        piece++;
        for (visit(seed); size > 0;) {
          const cell = stack[--size];
          const column = cell % width;
          least = Math.min(least, costs[cell]);
          if (column > left) visit(cell - 1);
          if (column < right) visit(cell + 1);
          if (cell >= (bottom + 1) * width) visit(cell - width);
          if (cell < top * width) visit(cell + width);
        }
        this.tiles.push(tile);
        this.#least.push(least);
      }
    }
  }

  *#link({ width, height, mappedCosts: costs }: Costmap): Job<void> {
    const count = this.tiles.length;
    // For each node, its neighbours in turn, each with the least cost at which the border is crossed.
    const sides = this.tiles.map((): number[] => []);
    const note = (from: number, to: number, cost: number): void => {
      const own = sides[from];
      let i = 0;
      while (i < own.length && own[i] !== to) i += 2;
      if (i === own.length) own.push(to, cost);
      else if (cost < own[i + 1]) own[i + 1] = cost;
    };
    const cross = (a: number, b: number): void => {
      const cost = Math.max(costs[a], costs[b]);
      if (cost >= INSCRIBED) return;
      const [from, to] = [this.nodeOf(a), this.nodeOf(b)];
      note(from, to, cost);
      note(to, from, cost);
    };
    for (let row = 0; row < height; row++) {
      for (let column = TILE; column < width; column += TILE)
        cross(row * width + column - 1, row * width + column);
      if (row === 0 || row % TILE !== 0) continue;
      for (let cell = row * width; cell < (row + 1) * width; cell++) cross(cell - width, cell);
      yield;
    }

    const [targets, lengths]: number[][] = [[], []];
    this.starts = new Int32Array(count + 1);
    const add = (from: number, to: number, cells: number, cost: number): void => {
      const length =
        (cells * (weightOf(this.#least[from]) + 2 * weightOf(cost) + weightOf(this.#least[to]))) / 4;
      const known = targets.indexOf(to, this.starts[from]);
      const at = known < 0 ? targets.push(to) - 1 : known;
      lengths[at] = known < 0 ? length : Math.min(length, lengths[at]);
    };
    for (let node = 0; node < count; node++) {
      for (let i = 0, own = sides[node]; i < own.length; i += 2) {
        add(node, own[i], TILE, own[i + 1]);
        for (let k = 0, next = sides[own[i]]; k < next.length; k += 2) {
          if (Math.abs(Math.abs(this.tiles[next[k]] - this.tiles[node]) - this.across) === 1)
            add(node, next[k], Math.SQRT2 * TILE, Math.max(own[i + 1], next[k + 1]));
        }
      }
      this.starts[node + 1] = targets.length;
      if (node % 256 === 0) yield;
    }
    [this.targets, this.costs] = [Int32Array.from(targets), Float32Array.from(lengths)];
  }

  #label(): void {
    const areas = (this.#areas = new Int32Array(this.tiles.length).fill(-1));
    for (let seed = 0, largest = 0; seed < areas.length; seed++) {
      let size = 0;
      if (areas[seed] >= 0) continue;
      areas[seed] = seed;
      for (const stack = [seed]; stack.length > 0;) {
        const node = stack.pop() as number;
        if (++size > largest) [largest, this.inLargestArea] = [size, seed];
        for (let link = this.starts[node]; link < this.starts[node + 1]; link++)
          if (areas[this.targets[link]] < 0) areas[stack[stack.push(this.targets[link]) - 1]] = seed;
      }
    }
  }
}
