import { correct, type Gaussian, type Reading } from '../localization/fusion/kalman.ts';
import { rotation3, sandwich, type Matrix3 } from '../math/matrix3.ts';
import { between, norm, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import type { FleetEvent, Participant, RelativeMeasurement, OdometryTotals } from './events.ts';

/** Each robot has a pose, and the scales of its driving, its turning and its measured ranges. */
const [X, Y, YAW, DRIVE, TURN, RANGE] = [0, 1, 2, 3, 4, 5];
const SIZE = 6;
/** Beyond this χ² a measurement counts for less, and beyond the second not at all. */
const [DOUBTFUL, ABSURD] = [4, 40];
/** The share of the information that is kept when a robot that may have been here before is let in (covariance intersection). */
const KEPT = 0.9;

/** Variances, in m² and rad², for each metre driven and each radian turned. */
export interface OdometryNoise {
  readonly along: number;
  readonly across: number;
  readonly yawPerMetre: number;
  readonly yawPerRadian: number;
}

export function priorAt(
  { x, y, yaw }: Pose,
  sigmas: { position: number; yaw: number; odometry: number; range: number },
): Gaussian {
  const spreads = [
    sigmas.position,
    sigmas.position,
    sigmas.yaw,
    sigmas.odometry,
    sigmas.odometry,
    sigmas.range,
  ];
  return {
    mean: [x, y, yaw, 1, 1, 1],
    covariance: spreads.flatMap((sigma, i) => spreads.map((_, k) => (i === k ? sigma ** 2 : 0))),
  };
}

interface Member {
  readonly id: string;
  readonly tally: OdometryTotals;
  /** Its measurements up to this time came in with it. */
  readonly admittedAt: number;
}

/** One Gaussian over several robots, which sightings tie together (Roumeliotis and Bekey, 2002). It is immutable. */
export class JointEkf {
  readonly members: readonly Member[];
  readonly belief: Gaussian;
  readonly #noise: OdometryNoise;

  constructor(
    noise: OdometryNoise,
    members: readonly Member[] = [],
    belief: Gaussian = { mean: [], covariance: [] },
  ) {
    this.#noise = noise;
    this.members = members;
    this.belief = belief;
  }

  has(id: string): boolean {
    return this.#indexOf(id) >= 0;
  }

  /** With a robot added, by what it knows alone. If that may be known here already, both sides are given less weight. */
  admitting({ id, solo, soloTally }: Participant, mayBeKnown = false): JointEkf {
    const old = this.belief.mean.length;
    const [ours, theirs] = mayBeKnown ? [1 / KEPT, 1 / (1 - KEPT)] : [1, 1];
    const covariance = Array.from({ length: (old + SIZE) ** 2 }, (_, at) => {
      const [row, column] = [Math.floor(at / (old + SIZE)), at % (old + SIZE)];
      if (row < old && column < old) return ours * this.belief.covariance[row * old + column];
      return row >= old && column >= old ? theirs * solo.covariance[(row - old) * SIZE + column - old] : 0;
    });
    const members = [...this.members, { id, tally: soloTally, admittedAt: soloTally.time }];
    return new JointEkf(this.#noise, members, { mean: [...this.belief.mean, ...solo.mean], covariance });
  }

  /** The marginal of some of the robots. */
  keeping(isKept: (id: string) => boolean): JointEkf {
    const { mean, covariance } = this.belief;
    const kept = [...mean.keys()].filter((i) => isKept(this.members[Math.floor(i / SIZE)].id));
    const belief = {
      mean: kept.map((i) => mean[i]),
      covariance: kept.flatMap((row) => kept.map((column) => covariance[row * mean.length + column])),
    };
    return new JointEkf(
      this.#noise,
      this.members.filter(({ id }) => isKept(id)),
      belief,
    );
  }

  /** A robot's pose when its odometry read `tally`. */
  estimate(id: string, tally: OdometryTotals): { pose: Pose; covariance: Matrix3 } {
    const { mean, covariance } = this.keeping((other) => other === id).#moved(id, tally).belief;
    return {
      pose: { x: mean[X], y: mean[Y], yaw: wrapAngle(mean[YAW]) },
      covariance: [0, 1, 2].flatMap((row) => covariance.slice(SIZE * row, SIZE * row + 3)),
    };
  }

  /** After an event among members. */
  after(event: FleetEvent): JointEkf {
    const { id, tally } = event.observer;
    if (event.kind !== 'robot' && tally.time < this.members[this.#indexOf(id)].admittedAt) return this;
    const moved =
      event.kind === 'robot'
        ? this.#moved(id, tally).#moved(event.seen.id, event.seen.tally)
        : this.#moved(id, tally);
    const readings = moved.#readingsOf(event);
    const { belief, chiSquared } = correct(moved.belief, readings);
    const excess = chiSquared / (DOUBTFUL * readings.length);
    // A robot's own fix is the last word on where it is.
    if (chiSquared > ABSURD && event.kind !== 'pose') return moved;
    const softened =
      excess > 1
        ? correct(
            moved.belief,
            readings.map((reading) => ({ ...reading, variance: reading.variance * excess })),
          ).belief
        : belief;
    return new JointEkf(this.#noise, moved.members, event.kind === 'pose' ? belief : softened);
  }

  #indexOf(id: string): number {
    return this.members.findIndex((member) => member.id === id);
  }

  #moved(id: string, to: OdometryTotals): JointEkf {
    const index = this.#indexOf(id);
    const [from, at] = [this.members[index].tally, SIZE * index];
    const [mean, covariance, size] = [
      [...this.belief.mean],
      [...this.belief.covariance],
      this.belief.mean.length,
    ];
    const step = between(from.pose, to.pose);
    const heading = mean[at + YAW] + ((mean[at + TURN] - 1) * step.yaw) / 2;
    const unitX = Math.cos(heading) * step.x - Math.sin(heading) * step.y;
    const unitY = Math.sin(heading) * step.x + Math.cos(heading) * step.y;
    const [dx, dy] = [mean[at + DRIVE] * unitX, mean[at + DRIVE] * unitY];
    mean[at + X] += dx;
    mean[at + Y] += dy;
    mean[at + YAW] += mean[at + TURN] * step.yaw;
    // Only this robot's rows and columns change.
    for (const [stride, other] of [
      [size, 1],
      [1, size],
    ]) {
      for (let k = 0, first = at * stride; k < size; k++, first += other) {
        const swing = covariance[first + YAW * stride] + (step.yaw / 2) * covariance[first + TURN * stride];
        covariance[first + X * stride] += unitX * covariance[first + DRIVE * stride] - dy * swing;
        covariance[first + Y * stride] += unitY * covariance[first + DRIVE * stride] + dx * swing;
        covariance[first + YAW * stride] += step.yaw * covariance[first + TURN * stride];
      }
    }
    const noise = this.#noise;
    const [metres, radians] = [Math.abs(to.metres - from.metres), Math.abs(to.radians - from.radians)];
    const turning = noise.yawPerMetre * metres + noise.yawPerRadian * radians;
    // An error of heading, made evenly along the way, swings the rest of it aside; of a winding way, in any direction.
    const chord = norm(dx, dy);
    const winding = (turning * Math.max(0, metres ** 2 - chord ** 2)) / 12;
    const own = [
      noise.along * metres + winding,
      0,
      0,
      0,
      noise.across * metres + (turning * chord ** 2) / 3 + winding,
      (turning * chord) / 2,
      0,
      (turning * chord) / 2,
      turning,
    ];
    const added = sandwich(rotation3(Math.atan2(dy, dx)), own);
    added.forEach((value, i) => (covariance[(at + Math.floor(i / 3)) * size + at + (i % 3)] += value));
    return new JointEkf(noise, this.members.with(index, { ...this.members[index], tally: to }), {
      mean,
      covariance,
    });
  }

  #readingsOf(event: FleetEvent): Reading[] {
    const { mean } = this.belief;
    const at = SIZE * this.#indexOf(event.observer.id);
    const reading = (innovation: number, sigma: number, slopes: [number, number][]): Reading => {
      const row = mean.map(() => 0);
      for (const [i, slope] of slopes) row[i] += slope;
      return { row, innovation, variance: sigma ** 2 };
    };
    if (event.kind === 'pose') {
      return [
        reading(event.pose.x - mean[at + X], event.sigma, [[at + X, 1]]),
        reading(event.pose.y - mean[at + Y], event.sigma, [[at + Y, 1]]),
        reading(wrapAngle(event.pose.yaw - mean[at + YAW]), event.yawSigma, [[at + YAW, 1]]),
      ];
    }
    const seen = event.kind === 'robot' ? SIZE * this.#indexOf(event.seen.id) : undefined;
    const target: Point =
      event.kind === 'landmark' ? event.landmark : { x: mean[(seen ?? 0) + X], y: mean[(seen ?? 0) + Y] };
    const [dx, dy] = [target.x - mean[at + X], target.y - mean[at + Y]];
    const gap = Math.max(0.01, norm(dx, dy));
    const apart = (x: number, y: number): [number, number][] => [
      [at + X, -x],
      [at + Y, -y],
      ...(seen === undefined
        ? []
        : ([
            [seen + X, x],
            [seen + Y, y],
          ] as [number, number][])),
    ];
    const { range, bearing, yaw }: RelativeMeasurement = event.sight;
    const scale = mean[at + RANGE];
    return [
      range &&
        reading(range[0] - scale * gap, range[1], [
          ...apart((scale * dx) / gap, (scale * dy) / gap),
          [at + RANGE, gap],
        ]),
      bearing &&
        reading(wrapAngle(bearing[0] - Math.atan2(dy, dx) + mean[at + YAW]), bearing[1], [
          ...apart(-dy / gap ** 2, dx / gap ** 2),
          [at + YAW, -1],
        ]),
      yaw && seen !== undefined
        ? reading(wrapAngle(yaw[0] - mean[seen + YAW] + mean[at + YAW]), yaw[1], [
            [seen + YAW, 1],
            [at + YAW, -1],
          ])
        : undefined,
    ].filter((one) => one !== undefined);
  }
}
