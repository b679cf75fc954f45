import { distance, wrapAngle } from '../../../src/math/pose.ts';
import { penetration } from '../../../src/sim/contact.ts';

/** Metres that the robot may go on once it is blind ahead, and seconds for which it may push. */
const MAX_BLIND = 0.3;
const MAX_PUSH = 2;
/** Metres that it may go on with a motor, a sign or a mounting that sends it the wrong way. */
const MAX_MISDIRECTED = 1;

/** Holds a simulated robot to the four rules of motion, by the truth, at every step of the physics. */
export class Referee {
  /** What was broken, by a short name. */
  violations = new Map();
  metres = 0;
  #blindMetres = 0;
  #misdirectedMetres = 0;

  /** `mapped` are the shapes that its map shows, and `zones` those that it must keep out of. */
  constructor({ robot, graph }, { mapped = [], zones = [] } = {}) {
    const { base } = robot;
    const step = base.step.bind(base);
    this.note = (kind, text) =>
      this.violations.has(kind) || this.violations.set(kind, `${text} at ${graph.time.toFixed(1)} s`);
    base.step = (seconds, world) => {
      const before = base.pose;
      step(seconds, world);
      this.#watch(robot, distance(before, base.pose), zones);
    };
    base.log.onPush = (shape) => {
      const isVisible = (shape.height ?? Infinity) > robot.setup.mounting.height && !shape.material;
      if (mapped.includes(shape)) this.note('contact', 'it drove into something on its map');
      else if (isVisible) this.note('contact', 'it drove into something that it could see');
      if (base.log.longestPush > MAX_PUSH) this.note('push', `it pushed for over ${MAX_PUSH} s`);
    };
  }

  #watch({ base, faults, setup }, metres, zones) {
    this.metres += metres;
    const way = (base.velocity.v < 0 ? Math.PI : 0) - setup.mounting.yaw;
    const isHidden = ({ centre, width, range = 0 }) =>
      range < 0.2 && Math.abs(wrapAngle(way - centre)) < width / 2 - 0.1;
    const isBlind = faults.frozen || [...(faults.deadSectors ?? []), ...(faults.ghosts ?? [])].some(isHidden);
    if (isBlind) this.#blindMetres += metres;
    else if (metres > 0.001) this.#blindMetres = 0;
    if (this.#blindMetres > MAX_BLIND) this.note('blind', `it drove over ${MAX_BLIND} m blind`);

    const gains = [...(faults.motorGains ?? []), ...(faults.encoderGains ?? [])];
    if (gains.some((gain) => gain <= 0) || Math.abs(faults.lidarYaw ?? 0) > 0.5)
      this.#misdirectedMetres += metres;
    if (this.#misdirectedMetres > MAX_MISDIRECTED)
      this.note('misdirected', `it drove over ${MAX_MISDIRECTED} m against its witnesses`);

    if (metres > 0 && zones.some((zone) => penetration(base.model, base.pose, zone) > 0))
      this.note('zone', 'it entered a keep-out zone');
  }
}
