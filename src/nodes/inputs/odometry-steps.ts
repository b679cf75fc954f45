import { StepSelector } from '../../perception/step-selector.ts';
import type { RosNode } from '../../ros/node.ts';
import { Odometer } from './odometer.ts';

/** The steps between scans, from `odometry/filtered` and the base's odometry. */
export class OdometrySteps extends StepSelector {
  constructor(node: RosNode, base: Odometer) {
    super(new Odometer(node, 'odometry/filtered').trail);
    base.onReset(({ pose }) => pose && this.reset());
  }
}
