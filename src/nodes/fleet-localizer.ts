import { CooperativeLocalizer, type FleetContext } from '../fleet/cooperative-localizer.ts';
import { toRelativeMeasurement } from '../fleet/relative-measurements.ts';
import { CLAIM_PERIOD, RightOfWay } from '../fleet/right-of-way.ts';
import { TeammateDetector } from '../fleet/teammate-detector.ts';
import { rowsOf } from '../math/matrix3.ts';
import { between, compose, STILL, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import {
  frameName,
  fromPoseMessage,
  MAP_FRAME,
  toHeader,
  toOdometry,
  toPoseMessage,
  toPoseWithCovariance,
  toSeconds,
} from '../messages/convert.ts';
import { Odometry, PoseArray, PoseWithCovarianceStamped } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, flag } from '../ros/parameters.ts';
import { poseOfMount } from '../perception/beams.ts';
import { FleetLink } from './fleet/link.ts';
import { SHARED_GPS_PARAMETERS, shareGps } from './fleet/shared-gps.ts';
import { subscribeToMap } from './inputs/map-topic.ts';
import { AMCL_STATUS, FLEET_STATUS, NAVIGATOR_STATUS, TOPICS } from '../messages/channels.ts';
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
    'Whether the robot looks for its teammates in the lidar scans. Turn it off to rely only on your own ' +
      'detector, which publishes on the topic "sightings".',
  ),
};

/** Lets a robot borrow certainty from the teammates that it meets. Nothing else waits for this node. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const link = new FleetLink(node);
  const detector = new TeammateDetector();
  const { odometer, frames } = new ScanSynchronizer(node, values, (observation) => {
    if (!values.detect_teammates) return;
    const detections = detector.detect(observation, toFleetTime(observation.stamp), 2 * bodyRadiusOf(values));
    if (detections.things.length > 0) link.send({ kind: 'glimpse', ...detections });
  });
  // Robots share their computers' clock, not their sensors'.
  const toFleetTime = (stamp: number): number => stamp - odometer.now() + node.now();

  // The lidar's sightings go over the topic, as any other detector's do.
  const detected = node.publisher(Odometry, 'sightings', RELIABLE);
  link.on(['glimpse'], (theirs, name) => {
    const seen = detector.match(name, theirs);
    if (!seen) return;
    const header = toHeader(seen.stamp, odometer.baseFrame);
    detected.publish(toOdometry(header, name, seen.pose, STILL, rowsOf(seen.covariance)));
  });

  const traffic = new RightOfWay(node, link.name);
  const navigator = new StatusListener(node, NAVIGATOR_STATUS);
  subscribeToMap(node, (map) => (traffic.map = map));
  link.on(['claim'], (claim, name) => traffic.receive(name, claim));
  node.every(CLAIM_PERIOD, () => {
    const [status, pose] = [navigator.current, frames.mapFromBase];
    const { destination_x: x = NaN, destination_y: y = NaN } = status ?? {};
    const isHeldUp = pose && status?.ready && status.recoveries > 0 && Number.isFinite(x + y);
    const claim = isHeldUp ? { pose: { x: pose.x, y: pose.y }, goal: { x, y } } : undefined;
    if (claim) link.send({ kind: 'claim', ...claim });
    traffic.update(claim, bodyRadiusOf(values));
  });

  const amcl = new StatusListener(node, AMCL_STATUS);
  const poses = node.publisher(PoseWithCovarianceStamped, 'fleet/pose', RELIABLE);
  const beliefs = node.publisher(PoseArray, TOPICS.teammateBelief, RELIABLE);
  if (values.gps_topic) shareGps(node, link, odometer, values);
  const context: FleetContext = {
    name: link.name,
    now: () => node.now(),
    latestOdometry: () => ({
      time: toFleetTime(odometer.trail.latestTime),
      odomFromBase: odometer.trail.latest,
    }),
    send: (message) => link.send(message),
  };
  const localizer = new CooperativeLocalizer(
    context,
    new Random(values.seed, 'fleet'),
    initialPoseOf(values),
  );
  let sightings = 0;
  const surePose = (): Pose | undefined =>
    amcl.current?.state === 'localized' ? frames.mapFromBase : undefined;
  odometer.onReset(() => localizer.leave());
  odometer.onUpdate(() => localizer.takeOdometry());
  link.on(['hail', 'robot', 'landmark', 'pose'], (message) => localizer.teammate?.receive(message));
  node.every(0.2, () => {
    const estimate = !odometer.fault() && localizer.update(surePose(), amcl.last !== undefined);
    if (!estimate) return;
    const header = toHeader(odometer.trail.latestTime, MAP_FRAME);
    poses.publish(toPoseWithCovariance(header, estimate.pose, rowsOf(estimate.covariance)));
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
      const measurement = toRelativeMeasurement(relative, covariance);
      localizer.teammate?.see(toFleetTime(stamp), name, measurement);
      sightings++;
      const sure = surePose();
      if (!sure) return;
      const from = compose(sure, between(odometer.trail.latest, odometer.trail.at(stamp)));
      const samples = localizer.sampleBelief(from, measurement);
      link.send({ kind: 'belief', to: name, time: toFleetTime(stamp), samples });
    },
  );
  link.on(['belief'], ({ to, time, samples }) => {
    if (to === link.name)
      beliefs.publish({
        header: toHeader(time - node.now() + odometer.now(), MAP_FRAME),
        poses: samples.map(toPoseMessage),
      });
  });
  startReporting(node, FLEET_STATUS, () => ({
    state: localizer.teammate ? 'joined' : 'waiting',
    teammates: localizer.teammate?.others,
    sightings,
    bytes_sent: link.bytesSent,
    refuge: traffic.refuge && `${traffic.refuge.x},${traffic.refuge.y}`,
    refuge_x: traffic.refuge?.x,
    refuge_y: traffic.refuge?.y,
    worth_waiting: traffic.isWorthWaiting,
  }));
}
