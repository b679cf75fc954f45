import { glMatrix, mat4 } from 'gl-matrix';
import type { Mount } from './beams.ts';

glMatrix.setMatrixArrayType(Array);

/** Deeper chains are taken for loops. */
const MAX_DEPTH = 64;
const MAX_FRAMES = 10_000;

export interface RigidTransform {
  readonly translation: { readonly x: number; readonly y: number; readonly z: number };
  readonly rotation: { readonly x: number; readonly y: number; readonly z: number; readonly w: number };
}

interface Link {
  readonly parent: string;
  readonly transform: RigidTransform;
}

/** The latest transform of each frame. */
export class TransformTree {
  readonly #links = new Map<string, Link>();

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
    const aboveTarget = this.#lineage(target);
    const aboveSource = this.#lineage(source);
    const common = aboveSource.find((frame) => aboveTarget.includes(frame));
    if (common === undefined) return undefined;
    const m = this.#product(aboveTarget.slice(0, aboveTarget.indexOf(common)));
    mat4.invert(m, m);
    mat4.multiply(m, m, this.#product(aboveSource.slice(0, aboveSource.indexOf(common))));
    return { x: m[12], y: m[13], xAxis: { x: m[0], y: m[1] }, yAxis: { x: m[4], y: m[5] } };
  }

  /** As `lookup`, for a sensor. Some lidar drivers leave their frame unprefixed when the rest of the robot's are. */
  lookupMount(base: string, sensor: string): Mount | undefined {
    return this.lookup(base, base.slice(0, base.lastIndexOf('/') + 1) + sensor) ?? this.lookup(base, sensor);
  }

  /** The frame itself, then all above it. */
  #lineage(frame: string): string[] {
    const frames = [frame];
    for (
      let link = this.#links.get(frame);
      link && frames.length < MAX_DEPTH;
      link = this.#links.get(link.parent)
    ) {
      frames.push(link.parent);
    }
    return frames;
  }

  /** The transform from the first of a lineage's frames to the parent of its last. */
  #product(frames: readonly string[]): mat4 {
    const product = mat4.create();
    for (const frame of frames) {
      const { translation: t, rotation: q } = (this.#links.get(frame) as Link).transform;
      const n = Math.sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
      const step = mat4.fromRotationTranslation(
        mat4.create(),
        [q.x / n, q.y / n, q.z / n, q.w / n],
        [t.x, t.y, t.z],
      );
      mat4.multiply(product, step, product);
    }
    return product;
  }
}
