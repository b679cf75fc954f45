import type { Sight } from '../fleet/events.ts';
import { priorAt } from '../fleet/joint-ekf.ts';
import { Logbook, Teammate } from '../fleet/teammate.ts';
import { between, compose, distance, norm, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import {
  frameName,
  fromPoseMessage,
  MAP_FRAME,
  toHeader,
  toPoseMessage,
  toPoseWithCovariance,
  toSeconds,
} from '../messages/convert.ts';
import { Odometry, PoseArray, PoseWithCovarianceStamped } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, flag } from '../ros/parameters.ts';
import { Lookout } from './fleet/lookout.ts';
import { Radio } from './fleet/radio.ts';
import { SHARED_GPS_PARAMETERS, shareGps } from './fleet/shared-gps.ts';
import { Traffic } from './fleet/traffic.ts';
import { AMCL_STATUS, FLEET_STATUS, TOPICS } from './shared/channels.ts';
import { initialPoseOf } from './shared/initial-pose.ts';
import { startReporting, Watch } from './shared/report.ts';
import {
  BODY_PARAMETERS,
  LIDAR_PARAMETERS,
  outerRadiusOf,
  SEED_PARAMETERS,
} from './shared/robot-parameters.ts';
import { Senses } from './shared/senses.ts';

export const parameters = {
  ...BODY_PARAMETERS,
  ...LIDAR_PARAMETERS,
  ...SEED_PARAMETERS,
  ...SHARED_GPS_PARAMETERS,
  detect_teammates: flag(
    true,
    'Recognize teammates in the scans. Other detectors can publish on "sightings" either way.',
  ),
};

const NOISE = { along: 0.03 ** 2, across: 0.015 ** 2, yawPerMetre: 0.03 ** 2, yawPerRadian: 0.04 ** 2 };
/** amcl's pose is taken as a new measurement after this many metres, and as this good: nearer together they share the map's errors. */
const FIX = { spacing: 1, sigma: 0.04, yawSigma: 0.03 };
const SAMPLES = 60;
/** A variance from this up means "not measured". */
const UNMEASURED = 100;

/** Lets a robot borrow certainty from the teammates that it meets. Nothing else waits for this node. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const radio = new Radio(node);
  const senses = new Senses(
    node,
    values,
    (observation) => values.detect_teammates && lookout.look(observation, 2 * outerRadiusOf(values)),
  );
  const { odometer, frames } = senses;
  const lookout: Lookout = new Lookout(node, radio, odometer);
  const traffic = new Traffic(node, radio, frames, () => outerRadiusOf(values));
  const amcl = new Watch(node, AMCL_STATUS);
  const random = new Random(values.seed, 'fleet');
  const poses = node.publisher(PoseWithCovarianceStamped, 'fleet/pose', RELIABLE);
  const beliefs = node.publisher(PoseArray, TOPICS.teammateBelief, RELIABLE);
  if (values.gps_topic) shareGps(node, radio, odometer, values);
  let [mate, fixedAt]: [Teammate?, Pose?] = [];
  let [given, sightings] = [initialPoseOf(values), 0];

  // Robots share their computers' clock, not their sensors'.
  const toFleetTime = (stamp: number): number => stamp - odometer.now() + node.now();
  const surePose = (): Pose | undefined =>
    amcl.current?.state === 'localized' ? frames.mapFromBase : undefined;
  const join = (pose: Pose): Teammate => {
    const prior = priorAt(pose, { position: FIX.sigma, yaw: FIX.yawSigma, odometry: 0.03, range: 0.01 });
    const logbook = new Logbook(
      `${radio.name} ${node.now()}`,
      toFleetTime(odometer.trail.latestTime),
      odometer.trail.latest,
      prior,
      NOISE,
    );
    [fixedAt, given] = [pose, undefined];
    return new Teammate(radio.name, logbook, NOISE, (message) => radio.send(message));
  };
  odometer.onReset(() => (mate = undefined));
  odometer.onUpdate(() =>
    mate?.logbook.addOdometry(toFleetTime(odometer.trail.latestTime), odometer.trail.latest),
  );
  radio.on(['hail', 'robot', 'landmark', 'pose'], (message) => mate?.receive(message));
  node.every(0.2, () => {
    if (odometer.fault()) return;
    const sure = surePose();
    const start = mate
      ? sure && distance(sure, mate.estimate.pose) > FIX.spacing
        ? sure
        : undefined
      : (sure ?? (amcl.last ? undefined : given));
    // A robot that was carried starts again, as a new one.
    if (start) mate = join(start);
    if (!mate) return;
    if (sure && fixedAt && distance(sure, fixedAt) > FIX.spacing)
      mate.observe(mate.logbook.latest.time, {
        kind: 'pose',
        pose: (fixedAt = sure),
        sigma: FIX.sigma,
        yawSigma: FIX.yawSigma,
      });
    const { pose, covariance } = mate.estimate;
    poses.publish(
      toPoseWithCovariance(
        toHeader(odometer.trail.latestTime, MAP_FRAME),
        pose,
        [0, 3, 6].map((i) => covariance.slice(i, i + 3)),
      ),
    );
  });

  node.subscribe(
    Odometry,
    'sightings',
    BEST_EFFORT,
    ({ header, child_frame_id, pose: { pose, covariance } }) => {
      const [seen, name] = [fromPoseMessage(pose), frameName(child_frame_id)];
      const mount = header.frame_id ? frames.mountOf(header.frame_id) : undefined;
      const stamp = toSeconds(header.stamp) || odometer.now();
      if (!seen || odometer.fault() || Math.abs(stamp - odometer.now()) > 3) return;
      const relative = mount
        ? compose({ ...mount, yaw: Math.atan2(mount.xAxis.y, mount.xAxis.x) }, seen)
        : seen;
      const sight = toSight(relative, covariance);
      mate?.see(toFleetTime(stamp), name, sight);
      sightings++;
      const sure = surePose();
      if (!sure) return;
      const from = compose(sure, between(odometer.trail.latest, odometer.trail.at(stamp)));
      radio.send({
        kind: 'belief',
        ...{
          to: name,
          time: toFleetTime(stamp),
          samples: Array.from({ length: SAMPLES }, () => drawSeen(from, sight, random)),
        },
      });
    },
  );
  radio.on(['belief'], ({ to, time, samples }) => {
    if (to === radio.name)
      beliefs.publish({
        header: toHeader(time - node.now() + odometer.now(), MAP_FRAME),
        poses: samples.map(toPoseMessage),
      });
  });
  startReporting(node, FLEET_STATUS, () => ({
    state: mate ? 'joined' : 'waiting',
    teammates: mate?.others,
    sightings,
    bytes_sent: radio.bytesSent,
    refuge: traffic.refuge && `${traffic.refuge.x},${traffic.refuge.y}`,
    worth_waiting: traffic.isWorthWaiting,
  }));
}

function toSight({ x, y, yaw }: Pose, covariance: ArrayLike<number>): Sight {
  const sigmaOf = (variance: number): number => (variance > 0 ? Math.sqrt(variance) : 0.1);
  const range = Math.max(0.01, norm(x, y));
  const hasBearing = !(covariance[7] >= UNMEASURED);
  const sigma = sigmaOf(hasBearing ? Math.max(covariance[0], covariance[7]) : covariance[0]);
  return {
    range: [range, sigma],
    bearing: hasBearing ? [Math.atan2(y, x), sigma / range] : undefined,
    yaw: covariance[35] >= UNMEASURED ? undefined : [yaw, sigmaOf(covariance[35])],
  };
}

/** One particle of where the robot that was seen may be. */
function drawSeen(observer: Pose, { range = [0, 0], bearing, yaw }: Sight, random: Random): Pose {
  const draw = (measured: Sight['yaw']): number =>
    measured ? measured[0] + random.gaussian(measured[1]) : random.uniform(-Math.PI, Math.PI);
  const [metres, direction] = [draw(range), draw(bearing) + random.gaussian(FIX.yawSigma)];
  const {
    x,
    y,
    yaw: heading,
  } = compose(observer, { x: metres * Math.cos(direction), y: metres * Math.sin(direction), yaw: draw(yaw) });
  const [roundX, roundY, roundYaw] = [
    x + random.gaussian(FIX.sigma),
    y + random.gaussian(FIX.sigma),
    heading,
  ].map((value) => Math.round(1000 * value) / 1000);
  return { x: roundX, y: roundY, yaw: roundYaw };
}
