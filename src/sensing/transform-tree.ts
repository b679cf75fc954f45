import { glMatrix, mat4 } from 'gl-matrix';
import type { Mount } from './sweep.ts';

glMatrix.setMatrixArrayType(Array);

/** Deeper chains are taken for loops. */
const MAX_DEPTH = 64;
const MAX_FRAMES = 10_000;

export interface RigidTransform {
  readonly translation: { readonly x: number; readonly y: number; readonly z: number };
  readonly rotation: { readonly x: number; readonly y: number; readonly z: number; readonly w: number };
}

/** The latest transform of each frame. */
export class TransformTree {
  readonly #links = new Map<string, { parent: string; transform: RigidTransform }>();

  /** Ignores a transform that is not a rigid motion. */
  set(parent: string, child: string, transform: RigidTransform): void {
    const { translation: t, rotation: q } = transform;
    const squaredNorm = q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w;
    if (!(Math.abs(squaredNorm - 1) < 0.1) || !Number.isFinite(t.x + t.y + t.z)) return;
    if (this.#links.size < MAX_FRAMES || this.#links.has(child))
      this.#links.set(child, { parent, transform });
  }

  /** The x–y plane of `source` as seen from above in `target`, if the two are connected. */
  lookup(target: string, source: string): Mount | undefined {
    const above = this.#ancestors(target);
    for (const [frame, frameFromSource] of this.#ancestors(source)) {
      const frameFromTarget = above.get(frame);
      if (!frameFromTarget) continue;
      const m = mat4.create();
      mat4.invert(m, frameFromTarget);
      mat4.multiply(m, m, frameFromSource);
      return { x: m[12], y: m[13], xAxis: { x: m[0], y: m[1] }, yAxis: { x: m[4], y: m[5] } };
    }
    return undefined;
  }

  /** The frame itself and all above it, each with `ancestorFromFrame`. */
  #ancestors(frame: string): Map<string, mat4> {
    let matrix = mat4.create();
    const chain = new Map([[frame, matrix]]);
    let link = this.#links.get(frame);
    for (; link && !chain.has(link.parent) && chain.size < MAX_DEPTH; link = this.#links.get(link.parent)) {
      const { translation: t, rotation: q } = link.transform;
      const n = Math.hypot(q.x, q.y, q.z, q.w);
      const step = mat4.fromRotationTranslation(
        mat4.create(),
        [q.x / n, q.y / n, q.z / n, q.w / n],
        [t.x, t.y, t.z],
      );
      matrix = mat4.multiply(step, step, matrix);
      chain.set(link.parent, matrix);
    }
    return chain;
  }
}
