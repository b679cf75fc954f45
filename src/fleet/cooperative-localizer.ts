import type { Matrix3 } from '../math/matrix3.ts';
import { distance, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { RelativeMeasurement } from './events.ts';
import { priorAt } from './joint-ekf.ts';
import { sampleSeenPose } from './relative-measurements.ts';
import { OdometryLog, Teammate, type Message } from './teammate.ts';

const NOISE = { along: 0.03 ** 2, across: 0.015 ** 2, yawPerMetre: 0.03 ** 2, yawPerRadian: 0.04 ** 2 };
/** The map pose is taken as a new measurement after this many metres, and as this good: nearer together they share the map's errors. */
const FIX = { spacing: 1, sigma: 0.04, yawSigma: 0.03 };
const SAMPLES = 60;

/** How a robot reaches its fleet. All times are on the fleet's clock. */
export interface FleetContext {
  readonly name: string;
  now(): number;
  latestOdometry(): { time: number; odomFromBase: Pose };
  send(message: Message): void;
}

/** One robot's part in the joint filter. It joins once it has a pose, and feeds in its map pose while that is sure. */
export class CooperativeLocalizer {
  /** Undefined until the robot has joined. */
  teammate: Teammate | undefined;
  readonly #context: FleetContext;
  readonly #random: Random;
  #initialPose: Pose | undefined;
  #fixedAt: Pose | undefined;

  constructor(context: FleetContext, random: Random, initialPose: Pose | undefined) {
    this.#context = context;
    this.#random = random;
    this.#initialPose = initialPose;
  }

  /** After a reset of its odometry, the robot has to join again. */
  leave(): void {
    this.teammate = undefined;
  }

  takeOdometry(): void {
    if (!this.teammate) return;
    const { time, odomFromBase } = this.#context.latestOdometry();
    this.teammate.odometryLog.addOdometry(time, odomFromBase);
  }

  /** `sure` is the map pose, while that is beyond doubt. Only a robot with no map localizer starts from the initial pose. */
  update(sure: Pose | undefined, hasMapLocalizer: boolean): { pose: Pose; covariance: Matrix3 } | undefined {
    if (!this.teammate) this.#join(sure ?? (hasMapLocalizer ? undefined : this.#initialPose));
    // A robot that was carried starts again, as a new one.
    else if (sure && distance(sure, this.teammate.estimate.pose) > FIX.spacing) this.#join(sure);
    const { teammate } = this;
    if (teammate && sure && this.#fixedAt && distance(sure, this.#fixedAt) > FIX.spacing) {
      this.#fixedAt = sure;
      const { sigma, yawSigma } = FIX;
      teammate.observe(teammate.odometryLog.latest.time, { kind: 'pose', pose: sure, sigma, yawSigma });
    }
    return teammate?.estimate;
  }

  /** Particles of where in the map a robot may be that was measured from `mapFromBase`. */
  sampleBelief(mapFromBase: Pose, measurement: RelativeMeasurement): Pose[] {
    return Array.from({ length: SAMPLES }, () =>
      sampleSeenPose({ ...mapFromBase, ...FIX }, measurement, this.#random),
    );
  }

  #join(pose: Pose | undefined): void {
    if (!pose) return;
    const context = this.#context;
    const { time, odomFromBase } = context.latestOdometry();
    const prior = priorAt(pose, { position: FIX.sigma, yaw: FIX.yawSigma, odometry: 0.03, range: 0.01 });
    const log = new OdometryLog(`${context.name} ${context.now()}`, time, odomFromBase, prior, NOISE);
    [this.#fixedAt, this.#initialPose] = [pose, undefined];
    this.teammate = new Teammate(context.name, log, NOISE, (message) => context.send(message));
  }
}
