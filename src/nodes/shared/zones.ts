import type { RobotLimits } from '../../control/limits.ts';
import { stoppingDistance } from '../../control/stopping.ts';
import type { Grid } from '../../maps/grid.ts';
import { keepOutEdges, maskValue } from '../../maps/masks.ts';
import { advance, clamp, compose, invert, transformPoints, type Point, type Pose } from '../../math/pose.ts';
import type { RosNode } from '../../ros/node.ts';
import { real, type ValuesOf } from '../../ros/parameters.ts';
import type { Frames } from './frames.ts';
import { subscribeToMask } from './masks.ts';

export const ZONE_PARAMETERS = {
  speed_mask_base: real(
    100,
    -1000,
    1000,
    "The speed limit in percent is this, plus the mask's value times the next.",
  ),
  speed_mask_multiplier: real(-1, -100, 100, 'Where the mask is 0 or unknown, there is no limit.'),
};

/** However slow a zone is, the robot must get out of it again. In m/s. */
const SLOWEST = 0.03;

/** What the keep-out and speed masks mean for a robot at an odometry pose. */
export class Zones {
  readonly #frames: Frames;
  readonly #values: ValuesOf<typeof ZONE_PARAMETERS>;
  #keepOut: Grid | undefined;
  #speeds: Grid | undefined;

  constructor(node: RosNode, frames: Frames, values: ValuesOf<typeof ZONE_PARAMETERS>) {
    this.#frames = frames;
    this.#values = values;
    subscribeToMask(node, 'keepout', (mask) => (this.#keepOut = mask));
    subscribeToMask(node, 'speed', (mask) => (this.#speeds = mask));
  }

  /** The edges of the keep-out zones nearby, in the odometry frame. */
  fences(odomFromBase: Pose, reach: number): Point[] {
    const { mapFromOdom } = this.#frames;
    if (!this.#keepOut || !mapFromOdom) return [];
    return transformPoints(
      invert(mapFromOdom),
      keepOutEdges(this.#keepOut, compose(mapFromOdom, odomFromBase), reach),
    );
  }

  /** The limit holds from a stopping distance ahead. */
  limit(limits: RobotLimits, odomFromBase: Pose): RobotLimits {
    const [mask, { mapFromOdom }] = [this.#speeds, this.#frames];
    if (!mask || !mapFromOdom) return limits;
    const ahead = stoppingDistance(limits.maxSpeed, limits.acceleration, limits.lag + 0.2);
    const percents = [0, 0.5, 1].map((share) => {
      const value = maskValue(mask, advance(compose(mapFromOdom, odomFromBase), { v: ahead, w: 0 }, share));
      return value > 0 ? this.#values.speed_mask_base + this.#values.speed_mask_multiplier * value : 100;
    });
    return {
      ...limits,
      maxSpeed: clamp((Math.min(...percents) / 100) * limits.maxSpeed, SLOWEST, limits.maxSpeed),
    };
  }
}
