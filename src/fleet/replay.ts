import FlatQueue from 'flatqueue';
import type { Matrix3 } from '../math/matrix3.ts';
import { advance, IDENTITY, type Point, type Pose, type Velocity } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { RelativeMeasurement } from './events.ts';
import { JointEkf, priorAt, type OdometryNoise } from './joint-ekf.ts';
import { OdometryLog, Teammate, type Message } from './teammate.ts';

export const REPLAY_METHODS = ['distributed', 'centralized', 'alone'] as const;
export type ReplayMethod = (typeof REPLAY_METHODS)[number];

/** One robot's recording. Both lists ascend in time. */
export interface RobotLog {
  readonly start: Pose;
  /** Each velocity holds until the next. */
  readonly odometry: readonly (Velocity & { readonly time: number })[];
  /** Of a landmark, or of the robot with that index. */
  readonly sightings: readonly {
    readonly time: number;
    readonly target: Point | number;
    readonly sight: RelativeMeasurement;
  }[];
}

export interface ReplayOptions {
  readonly method: ReplayMethod;
  readonly noise: OdometryNoise;
  /** The share of messages that each receiver loses, and the seconds that the rest take. */
  readonly loss?: number;
  readonly delay?: number;
  readonly random: Random;
  readonly onSend?: (robot: number, message: Message) => void;
}

export interface Estimate {
  readonly time: number;
  readonly pose: Pose;
  readonly covariance: Matrix3;
}

/** Seconds between estimates. */
const PERIOD = 0.1;
const PRIOR = { position: 0.01, yaw: 0.01, odometry: 0.07, range: 0.05 };

/** Runs a fleet's filter through its recordings. Each estimate uses only what had been measured, and had arrived, by its time. */
export function replayFleet(
  logs: readonly RobotLog[],
  { method, noise, loss = 0, delay = 0, random, onSend }: ReplayOptions,
): Estimate[][] {
  const began = Math.min(...logs.map(({ odometry }) => odometry[0].time));
  const ended = Math.max(...logs.map(({ odometry }) => odometry[odometry.length - 1].time));
  const post = new FlatQueue<{ to: Teammate; message: Message }>();
  let now = began;
  const robots = logs.map((log, i) => {
    const odometryLog = new OdometryLog(String(i), began, IDENTITY, priorAt(log.start, PRIOR), noise);
    const mate: Teammate = new Teammate(String(i), odometryLog, noise, (message) => {
      onSend?.(i, message);
      for (const other of robots)
        if (other.mate !== mate && random.uniform() >= loss)
          post.push({ to: other.mate, message }, now + delay);
    });
    return { odometryLog, mate, odometry: log.odometry, next: 0 };
  });
  let central = robots.reduce(
    (filter, { odometryLog }) => filter.admitting(odometryLog.participantAt(began)),
    new JointEkf(noise),
  );

  const runUntil = (time: number): void => {
    for (const robot of robots) {
      const { odometryLog, odometry } = robot;
      const drive = (until: number): void => {
        const { pose, time: since } = odometryLog.latest;
        odometryLog.addOdometry(
          until,
          robot.next > 0 && robot.next < odometry.length
            ? advance(pose, odometry[robot.next - 1], until - since)
            : pose,
        );
      };
      for (; odometry[robot.next]?.time <= time; robot.next++) drive(odometry[robot.next].time);
      drive(time);
    }
    now = time;
    deliver();
  };
  const deliver = (): void => {
    while ((post.peekValue() ?? Infinity) <= now) {
      const { to, message } = post.pop() as { to: Teammate; message: Message };
      to.receive(message);
    }
  };
  const observe = (robot: number, { time, target, sight }: RobotLog['sightings'][number]): void => {
    const { odometryLog, mate } = robots[robot];
    if (method === 'centralized') {
      const observed =
        typeof target === 'number'
          ? ({ kind: 'robot', sight, seen: robots[target].odometryLog.participantAt(time) } as const)
          : ({ kind: 'landmark', sight, landmark: target } as const);
      central = central.after(odometryLog.note(time, observed));
    } else if (typeof target !== 'number') mate.observe(time, { kind: 'landmark', sight, landmark: target });
    else if (method === 'distributed') mate.see(time, String(target), sight);
    deliver();
  };

  const sightings = logs
    .flatMap((log, robot) => log.sightings.map((sighting) => ({ robot, sighting })))
    .sort((a, b) => a.sighting.time - b.sighting.time);
  const estimates = logs.map((): Estimate[] => []);
  for (let tick = 0, next = 0; began + tick * PERIOD <= ended; tick++) {
    const time = began + tick * PERIOD;
    for (; sightings[next]?.sighting.time <= time; next++) {
      if (sightings[next].sighting.time < began) continue;
      runUntil(sightings[next].sighting.time);
      observe(sightings[next].robot, sightings[next].sighting);
    }
    runUntil(time);
    robots.forEach(({ odometryLog, mate }, i) =>
      estimates[i].push({
        time,
        ...(method === 'centralized' ? central.estimate(odometryLog.id, odometryLog.latest) : mate.estimate),
      }),
    );
  }
  return estimates;
}
