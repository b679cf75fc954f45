import { clamp, type Point } from '../../math/pose.ts';

/** Which part of the map is on the screen. Screen positions are CSS pixels from the canvas's top left. */
export class Camera {
  centre: Point = { x: 0, y: 0 };
  /** Pixels a metre. */
  scale = 80;
  /** Until someone pans or zooms, the view keeps the whole map in sight. */
  isFitting = true;
  readonly #canvas: HTMLCanvasElement;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
  }

  /** Changes whenever the view does. */
  get key(): string {
    return [
      this.centre.x,
      this.centre.y,
      this.scale,
      this.#canvas.clientWidth,
      this.#canvas.clientHeight,
    ].join();
  }

  toMap({ x, y }: Point): Point {
    const { clientWidth, clientHeight } = this.#canvas;
    return {
      x: this.centre.x + (x - clientWidth / 2) / this.scale,
      y: this.centre.y - (y - clientHeight / 2) / this.scale,
    };
  }

  /** Zooms by a factor, and moves what was under one screen position to another. */
  move(from: Point, to: Point, zoom = 1): void {
    const held = this.toMap(from);
    this.scale = clamp(this.scale * zoom, 0.5, 1500);
    const under = this.toMap(to);
    this.centre = { x: this.centre.x + held.x - under.x, y: this.centre.y + held.y - under.y };
    this.isFitting = false;
  }

  fit(points: readonly Point[]): void {
    const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
    const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    this.centre = { x: (left + right) / 2, y: (bottom + top) / 2 };
    this.scale = clamp(
      Math.min(
        (this.#canvas.clientWidth - 24) / (right - left),
        (this.#canvas.clientHeight - 100) / (top - bottom),
      ),
      0.5,
      300,
    );
  }

  /** Makes a context draw in the map's metres. */
  apply(context: CanvasRenderingContext2D): void {
    context.translate(this.#canvas.clientWidth / 2, this.#canvas.clientHeight / 2);
    context.scale(this.scale, -this.scale);
    context.translate(-this.centre.x, -this.centre.y);
  }

  /** A round length that takes 40 to 100 pixels. */
  get scaleBarMetres(): number {
    const power = 10 ** Math.floor(Math.log10(100 / this.scale));
    return power * ([5, 2].find((factor) => factor * power * this.scale <= 100) ?? 1);
  }
}
