import { priorAt } from '../fleet/joint-ekf.ts';
import { drawSeen, toSight } from '../fleet/sights.ts';
import { Logbook, Teammate } from '../fleet/teammate.ts';
import { rowsOf } from '../math/matrix3.ts';
import { between, compose, distance, type Pose } from '../math/pose.ts';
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
import { poseOfMount } from '../perception/beams.ts';
import { Lookout } from './fleet/lookout.ts';
import { Radio } from './fleet/radio.ts';
import { SHARED_GPS_PARAMETERS, shareGps } from './fleet/shared-gps.ts';
import { Traffic } from './fleet/traffic.ts';
import { AMCL_STATUS, FLEET_STATUS, TOPICS } from '../messages/channels.ts';
import { initialPoseOf } from './inputs/initial-pose.ts';
import { startReporting, StatusListener } from '../ros/status.ts';
import { BODY_PARAMETERS, LIDAR_PARAMETERS, bodyRadiusOf, SEED_PARAMETERS } from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';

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

/** Lets a robot borrow certainty from the teammates that it meets. Nothing else waits for this node. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const radio = new Radio(node);
  const sensors = new ScanSynchronizer(
    node,
    values,
    (observation) => values.detect_teammates && lookout.look(observation, 2 * bodyRadiusOf(values)),
  );
  const { odometer, frames } = sensors;
  const lookout: Lookout = new Lookout(node, radio, odometer);
  const traffic = new Traffic(node, radio, frames, () => bodyRadiusOf(values));
  const amcl = new StatusListener(node, AMCL_STATUS);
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
      toPoseWithCovariance(toHeader(odometer.trail.latestTime, MAP_FRAME), pose, rowsOf(covariance)),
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
      const relative = mount ? compose(poseOfMount(mount), seen) : seen;
      const sight = toSight(relative, covariance);
      mate?.see(toFleetTime(stamp), name, sight);
      sightings++;
      const sure = surePose();
      if (!sure) return;
      const from = compose(sure, between(odometer.trail.latest, odometer.trail.at(stamp)));
      const samples = Array.from({ length: SAMPLES }, () => drawSeen({ ...from, ...FIX }, sight, random));
      radio.send({ kind: 'belief', to: name, time: toFleetTime(stamp), samples });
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
    refuge_x: traffic.refuge?.x,
    refuge_y: traffic.refuge?.y,
    worth_waiting: traffic.isWorthWaiting,
  }));
}
