import {
  advance,
  between,
  distance,
  IDENTITY,
  norm,
  STILL,
  wrapAngle,
  type Pose,
  type Velocity,
} from '../math/pose.ts';
import { MotionDrift } from './motion-drift.ts';
import {
  explainScans,
  LIDAR_UPSIDE_DOWN,
  STALLED,
  type MotionEstimates,
  type MotionFault,
  type MotionWarning,
} from './motion-faults.ts';
import type { Observation } from './perception.ts';
import { PoseTrail } from './pose-trail.ts';
import { ScanMotion } from './scan-motion.ts';
import { toSurfels, usableReturns } from './surfels.ts';
import type { Sweep } from './sweep.ts';
import { WheelMonitor } from './wheel-monitor.ts';

/** Two scans are compared over at least the first of these many seconds and at most the second; if possible over this many metres. */
const [SHORTEST, LONGEST] = [0.35, 1.25];
const ENOUGH = 0.05;
const LEAST = 0.03;
/** A radian counts as this many metres. */
const LEVER = 0.3;
/** A match is believed if this share of the surfels lie on the earlier scan. */
const GOOD_FIT = 0.6;
/** It fixes the position in both directions if so many surfels face the weakest one. */
const FIRM = 8;
/** After the wheels have disobeyed, it takes this many seconds for the robot to stand and a scan to show where. */
const SETTLING = 0.45;
/** After a fault that backing off cannot mend, the robot stands for this many seconds before it may try again. */
const REST = 2;
/** Seconds between two messages beyond which the motion in between is not known. */
const MAX_GAP = 0.3;

interface Scan {
  readonly stamp: number;
  readonly sweep: Sweep;
  surfels?: Float32Array;
}

/**
 * Compares the witnesses of the robot's motion all the time: its commands, odometry, gyro and scans. Which of them
 * differs names the fault. Times are on the robot's clock.
 */
export class MotionMonitor {
  /** The last reason to stop, until the witnesses agree again; how many there have been; and the motion that ended in it. */
  fault: MotionFault | undefined;
  faults = 0;
  faultedAt = STILL;
  /** `misdirected` is after a fault that sends the robot another way than it thinks. */
  trust: 'unproven' | 'proven' | 'misdirected' = 'unproven';
  readonly #drive: () => { wheelSeparation: number; lag: number };
  readonly #onHeld: (velocity: Velocity, time: number) => void;
  readonly #wheels = new WheelMonitor();
  #drift = new MotionDrift();
  readonly #commanded = new PoseTrail();
  readonly #rolled = new PoseTrail();
  readonly #gyrated = new PoseTrail();
  #lastMotion = STILL;
  #wasAligned = false;
  #scans: Scan[] = [];
  /** Wheels that disobeyed, until a scan has told whether they did, or only seemed to. */
  #disobeyed: { fault: MotionFault; at: number } | undefined;
  #suspected: { code: string; at: number } | undefined;
  #summedUntil = -Infinity;
  #restsUntil = -Infinity;
  /** Until then, the wheels still run on from the last fault. */
  #settlesAt = -Infinity;

  /** `onHeld` hears of each motion that something may have stopped. */
  constructor(
    drive: () => { wheelSeparation: number; lag: number },
    onHeld: (velocity: Velocity, time: number) => void,
  ) {
    this.#drive = drive;
    this.#onHeld = onHeld;
  }

  /** Something that is wrong, but that the robot can drive on with. */
  get warning(): MotionWarning | undefined {
    return this.#drift.warning ?? this.#wheels.warning;
  }

  isHolding(time: number): boolean {
    return this.#disobeyed !== undefined || time < this.#restsUntil;
  }

  /** After a jump of the clock or of the odometry. */
  restart(): void {
    for (const trail of [this.#commanded, this.#rolled, this.#gyrated]) trail.clear();
    this.#wheels.clear();
    this.#scans = [];
    this.#disobeyed = this.#suspected = undefined;
    this.#summedUntil = this.#restsUntil = this.#settlesAt = -Infinity;
  }

  /** A person has seen to it. */
  forgive(): void {
    if (this.trust === 'misdirected') this.trust = 'unproven';
    [this.fault, this.#drift] = [undefined, new MotionDrift()];
  }

  noteCommand(time: number, velocity: Velocity): void {
    const { wheelSeparation, lag } = this.#drive();
    const trail = this.#commanded;
    const due = Math.max(time + lag, trail.latestTime + 1e-6);
    trail.add(due, trail.isEmpty ? IDENTITY : trail.at(due), velocity);
    this.#wheels.noteCommand(time, velocity, wheelSeparation);
    // A slow creep along a turn is the tracker's correction, and not what the robot is doing.
    if (velocity.v !== 0 || velocity.w !== 0)
      this.#lastMotion = Math.abs(velocity.v) < 0.005 ? { v: 0, w: velocity.w } : velocity;
  }

  /** The way is summed from the speed, since a TurtleBot3's position steps backwards when its heading wraps. */
  noteOdometry(time: number, yaw: number, velocity: Velocity): void {
    const trail = this.#rolled;
    const seconds = time - trail.latestTime;
    if (!(seconds <= MAX_GAP)) {
      this.#scans = [];
      return trail.add(time, { x: 0, y: 0, yaw }, velocity);
    }
    const w = wrapAngle(yaw - trail.latest.yaw) / seconds;
    trail.add(time, advance(trail.latest, { v: velocity.v, w }, seconds), velocity);
    const { wheelSeparation, lag } = this.#drive();
    const fault = this.#wheels.check(time, seconds, velocity, wheelSeparation, lag);
    if (fault && !this.isHolding(time)) this.#disobeyed = { fault, at: time };
  }

  noteGyro(time: number, rate: number): void {
    const trail = this.#gyrated;
    const seconds = time - trail.latestTime;
    if (seconds <= 0 || !Number.isFinite(rate)) return;
    if (!(seconds <= MAX_GAP)) trail.clear();
    const turn = trail.isEmpty ? 0 : trail.latest.yaw + ((trail.velocity.w + rate) / 2) * seconds;
    trail.add(time, { x: 0, y: 0, yaw: wrapAngle(turn) }, { v: 0, w: rate });
  }

  noteScan({ stamp, sweep }: Observation): void {
    if (
      this.#rolled.isEmpty ||
      this.#commanded.isEmpty ||
      stamp < this.#settlesAt ||
      stamp - (this.#scans.at(-1)?.stamp ?? -Infinity) < 0.15
    )
      return;
    const scan = { stamp, sweep };
    this.#scans = [...this.#scans.filter((past) => stamp - past.stamp < 2), scan];
    const disobeyed = this.#disobeyed;
    if (!disobeyed) return this.#compare(scan);
    if (stamp < disobeyed.at + this.#drive().lag + SETTLING) return;
    const from = this.#scans.findLast((past) => past.stamp < disobeyed.at - 0.7) ?? this.#scans[0];
    const verdict = this.#judge(from, scan);
    this.#conclude(verdict?.fault ?? disobeyed.fault, stamp);
  }

  #compare(scan: Scan): void {
    const sizeSince = ({ stamp }: Scan, trail: PoseTrail): number => {
      const { x, y, yaw } = between(trail.at(stamp), trail.at(scan.stamp));
      return norm(x, y) + LEVER * Math.abs(yaw);
    };
    const moved = (past: Scan): number =>
      Math.max(sizeSince(past, this.#rolled), sizeSince(past, this.#commanded));
    const earlier = this.#scans.filter(
      ({ stamp }) => scan.stamp - stamp >= SHORTEST && scan.stamp - stamp <= LONGEST,
    );
    const from = earlier.findLast((past) => moved(past) >= ENOUGH) ?? earlier.at(0);
    if (!from || moved(from) < LEAST || sizeSince(from, this.#commanded) < LEAST / 2) return;
    const near = this.#judge(from, scan);
    // Beside a long wall, the few other things in sight need a longer way to show whether the robot moves.
    const far =
      !near?.fault && !near?.isFirm && earlier[0] !== from ? this.#judge(earlier[0], scan) : undefined;
    const verdict = far?.fault?.mayBeHeld ? far : near;
    const suspected = this.#suspected;
    if (!verdict?.fault) {
      this.#suspected = undefined;
      if (verdict) this.#noteAgreement(verdict.estimates, from.stamp, scan.stamp, verdict.isFirm);
      return;
    }
    // A robot that was carried off makes one stretch disagree in any way, but not stand still.
    const isRepeated =
      suspected?.code === verdict.fault.code && (verdict.fault.mayBeHeld || from.stamp >= suspected.at);
    if (isRepeated || (this.trust === 'misdirected' && !verdict.fault.mayBeHeld))
      return this.#conclude(verdict.fault, scan.stamp);
    if (suspected?.code !== verdict.fault.code)
      this.#suspected = { code: verdict.fault.code, at: scan.stamp };
    if (!verdict.fault.mayBeHeld && this.trust === 'proven') this.trust = 'unproven';
  }

  #noteAgreement(estimates: MotionEstimates, from: number, to: number, isFirm: boolean): void {
    const { odometry, scans } = estimates;
    const travel = norm(odometry.x, odometry.y);
    if (travel >= LEAST && distance(odometry, scans) < 0.6 * travel && !this.#drift.fault)
      [this.trust, this.fault] = ['proven', undefined];
    if (from < this.#summedUntil) return;
    this.#summedUntil = to;
    this.#drift.add(estimates, isFirm);
    this.#wasAligned ||= this.#drift.isAligned;
    if (this.#drift.fault) this.#conclude(this.#drift.fault, to);
  }

  /** Undefined if the scans cannot tell. */
  #judge(
    from: Scan,
    to: Scan,
  ): { estimates: MotionEstimates; fault?: MotionFault; isFirm: boolean } | undefined {
    const [before, after] = [from, to].map(
      (scan) => (scan.surfels ??= toSurfels(usableReturns(scan.sweep), scan.sweep.lidarInBase)),
    );
    const [command, odometry] = [this.#commanded, this.#rolled].map((trail) =>
      between(trail.at(from.stamp), trail.at(to.stamp)),
    );
    const gyrated = this.#gyrated;
    const isHeard = gyrated.oldestTime <= from.stamp && gyrated.latestTime > to.stamp - MAX_GAP;
    const gyro = isHeard ? wrapAngle(gyrated.at(to.stamp).yaw - gyrated.at(from.stamp).yaw) : NaN;
    if (after.length === 0 || from === to) return undefined;

    const motion = new ScanMotion(before, after);
    // People, or returns that go along with the robot, can outnumber the room. Any of it that bears a motion out saves it.
    const isRefuted = (claimed: Pose, rival: Pose): boolean => {
      const [inFavour, against] = motion.votes(claimed, rival);
      return against >= 2 && inFavour <= Math.min(2, against / 6);
    };
    let match = motion.match(odometry);
    if (match.fit < 0.85 || distance(match.pose, odometry) > LEAST / 2) {
      const { x, y, yaw } = odometry;
      for (const guess of [IDENTITY, command, { x: -x, y: -y, yaw }, { x, y: -y, yaw: -yaw }]) {
        const rival = motion.match(guess);
        const isAsGood = guess === IDENTITY && match.grip < FIRM && rival.fit >= match.fit;
        if (rival.fit > match.fit + 0.05 || (isAsGood && isRefuted(odometry, rival.pose))) match = rival;
      }
    }
    if (match.fit < GOOD_FIT) return undefined;
    const estimates = { command, odometry, gyro, scans: match.pose, seconds: to.stamp - from.stamp };
    const fault = explainScans(estimates);
    // Where nothing in sight shows whether the robot advances, a turn that does not happen is the only sign of a stall.
    const isUnturned = Math.abs(command.yaw) > 0.4 && Math.abs(match.pose.yaw) < 0.05;
    if (
      !fault &&
      isUnturned &&
      match.grip < FIRM &&
      motion.votes(match.pose, motion.match(IDENTITY).pose)[0] === 0
    )
      return { estimates, fault: STALLED, isFirm: false };
    if (!fault) return { estimates, isFirm: match.grip >= FIRM };
    return isRefuted(odometry, match.pose) ? { estimates, fault, isFirm: false } : undefined;
  }

  #conclude(found: MotionFault, time: number): void {
    // A robot that is wedged or tilted on something low moves in odd ways. A lidar that was straight is blamed only if backing off does not help.
    // Driving straight says nothing about which way up it is.
    const isTurned = found.code === 'lidar_mounting' && found !== LIDAR_UPSIDE_DOWN;
    const fault = isTurned && this.#wasAligned ? STALLED : found;
    if (found !== fault) this.#wasAligned = false;
    [this.fault, this.faultedAt] = [fault, this.#lastMotion];
    this.faults++;
    this.#settlesAt = time + this.#drive().lag + SETTLING;
    this.#disobeyed = this.#suspected = undefined;
    this.#scans = [];
    this.#drift = new MotionDrift();
    if (fault.mayBeHeld) return this.#onHeld(this.#lastMotion, time);
    this.trust =
      fault.code === 'lidar_mounting' || fault.code === 'odometry_fault' ? 'misdirected' : 'unproven';
    this.#restsUntil = time + REST;
  }
}
