import { createRegulators } from '../../src/control/regulation/regulators.ts';
import { regulate } from '../../src/control/regulation/regulator.ts';
import { CollisionChecker } from '../../src/control/safety/collision-checker.ts';
import { PointField } from '../../src/maps/point-field.ts';
import { Footprint } from '../../src/math/footprint.ts';
import { Polyline } from '../../src/math/polyline.ts';
import { advance, IDENTITY, STILL } from '../../src/math/pose.ts';
import { FULL_SIGHT } from '../../src/perception/perception.ts';

/** A round robot whose figures are easy to reckon with. */
export const ROUND = {
  radius: 0.1,
  maxSpeed: 0.5,
  maxTurnRate: 2,
  acceleration: 1,
  turnAcceleration: 4,
  wheelSeparation: 0.2,
  maxWheelSpeed: 0.6,
  lag: 0.1,
};

const footprint = Footprint.parse('[[0.1, 0.1], [-0.3, 0.1], [-0.3, -0.1], [0.1, -0.1]]');
/** The same with a tail, which swings out in a turn. */
export const LONG = { ...ROUND, footprint, radius: footprint.outerRadius };

/** What the regulators know of an empty hall, but for some changes. */
export const surroundings = (changes = {}) => ({
  pose: IDENTITY,
  poseInMap: IDENTITY,
  limits: ROUND,
  time: 0,
  movers: [],
  hasWatched: true,
  isFencedIn: false,
  blindCorners: [],
  walkingSpeed: 1,
  sight: FULL_SIGHT,
  lidarInBase: IDENTITY,
  scanAge: 0,
  scanPeriod: 0.2,
  latencyShare: 1,
  zoneShareAt: () => 1,
  ...changes,
});

/** Points a centimetre apart along a line through some corners. */
export const pointsAlong = (...corners) => new Polyline(corners).resample(0.01);

const PERIOD = 0.1;

/**
 * Runs a motion on a robot that does exactly as it is told, until it is done, blocked or blind. Gives every step, each
 * with the pose that it led to. `each` is called before a step, and may give a pose that the robot is pushed to.
 */
export function perform(motion, { start = IDENTITY, points = [], seconds = 30, each, ...options } = {}) {
  const { limits = ROUND, odomFromMap = IDENTITY, around: known } = options;
  const [regulators, obstacles, steps] = [createRegulators(), new PointField(), []];
  let [pose, velocity] = [start, STILL];
  for (let time = 0; time < seconds; time += PERIOD) {
    pose = each?.(steps.at(-1), time) ?? pose;
    obstacles.rebuild(pose, 1.5, limits.radius + 0.15, points);
    const around = surroundings({ ...known, pose, limits, time });
    const step = motion.step({
      pose,
      velocity,
      measuredPose: pose,
      measuredVelocity: velocity,
      stoodFor: 0,
      odomFromMap,
      obstacles,
      checker: new CollisionChecker(pose, obstacles, limits),
      movers: around.movers,
      limits,
      period: PERIOD,
      regulate: (way) => regulate(regulators, way, around),
    });
    ({ velocity } = step);
    pose = advance(pose, velocity, PERIOD);
    steps.push({ ...step, pose });
    if (['done', 'blocked', 'blind'].includes(step.state) && velocity.v === 0 && velocity.w === 0) break;
  }
  return steps;
}
