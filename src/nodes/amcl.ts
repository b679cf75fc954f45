import type { AmclOptions } from '../localization/amcl.ts';
import { MAP_UPDATE_PERIOD, MapMaintainer } from '../localization/map-maintainer.ts';
import { LocalizationSession, type LocalizationContext } from '../localization/session.ts';
import type { Grid } from '../maps/grid.ts';
import { IDENTITY } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { AMCL_STATUS, TOPICS } from '../messages/channels.ts';
import {
  fromPoseMessage,
  MAP_FRAME,
  toHeader,
  toOccupancyGrid,
  toPoseMessage,
  toPoseWithCovariance,
  toSeconds,
} from '../messages/convert.ts';
import { SetInitialPose } from '../messages/nav2.ts';
import { Empty, OccupancyGrid, PoseArray, PoseWithCovarianceStamped } from '../messages/standard.ts';
import type { Observation } from '../perception/perception.ts';
import { LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { offer } from '../ros/optional-service.ts';
import { declareParameters, type ValuesOf } from '../ros/parameters.ts';
import { startReporting } from '../ros/status.ts';
import { PoseMemory } from './amcl/pose-memory.ts';
import { givenPose, INITIAL_POSE_PARAMETERS, initialPoseOf, RESTART_GRACE } from './inputs/initial-pose.ts';
import { subscribeToMap, waitingForMap } from './inputs/map-topic.ts';
import { OdometrySteps } from './inputs/odometry-steps.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { PlaceholderPoseFilter } from '../nav2/placeholder-pose.ts';
import { Lifecycle } from '../nav2/lifecycle.ts';
import { mapTransformPublisher, TRANSFORM_PARAMETERS } from './outputs/map-transform.ts';
import { SENSING_PARAMETERS, SEED_PARAMETERS } from './parameters/robot.ts';
import { AMCL_PARAMETERS } from './parameters/amcl.ts';
import { particlePublisher } from './visualization/particle-cloud.ts';

export const parameters = {
  ...SENSING_PARAMETERS,
  ...SEED_PARAMETERS,
  ...AMCL_PARAMETERS,
  ...TRANSFORM_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
};

export function amclOptionsOf(values: ValuesOf<typeof parameters>): AmclOptions {
  return {
    minParticles: values.min_particles,
    maxParticles: Math.max(values.min_particles, values.max_particles),
    maxBeams: values.max_beams,
    method: values.localizer,
  };
}

const NO_CHANGES: Grid = { width: 0, height: 0, resolution: 1, origin: IDENTITY, cells: new Int8Array(0) };
const MAX_BELIEF_SAMPLES = 500;

/** Localizes on a map, and sends map → odom. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const sensors = new ScanSynchronizer(node, values, observe, { doubtsSilence: false });
  const steps = new OdometrySteps(node, sensors.odometer);
  const poses = node.publisher(PoseWithCovarianceStamped, 'amcl_pose', LATCHED);
  const hypothesisPoses = node.publisher(PoseArray, TOPICS.hypotheses, LATCHED);
  const memory = new PoseMemory(node, values.pose_file);
  const updatedMaps = node.publisher(OccupancyGrid, TOPICS.updatedMap, LATCHED);
  const maintainer = new MapMaintainer(node, (map = NO_CHANGES) =>
    updatedMaps.publish(toOccupancyGrid(toHeader(node.now(), MAP_FRAME), map)),
  );
  node.every(MAP_UPDATE_PERIOD, () => maintainer.refresh());
  const sendTransform = mapTransformPublisher(node, sensors, values);
  const context: LocalizationContext = {
    runtime: node,
    odometry: sensors.odometer.trail,
    options: () => ({
      amcl: amclOptionsOf(values),
      initialPose: initialPoseOf(values),
      searchesGlobally: values.global_localization,
      updatesMap: values.update_map,
    }),
    recallPose: (map) => memory.open(map),
    onStateChange: () => report(),
  };
  const session = new LocalizationSession(context, maintainer, new Random(values.seed, 'amcl'));
  let [heardOfLastPose, shownHypotheses] = [false, 0];

  function observe(observation: Observation): void {
    const step = steps.next(observation);
    if (!session.amcl || lifecycle.fault()) return;
    const mayBegin = heardOfLastPose || node.uptime() > RESTART_GRACE;
    const { particlesChanged, estimate } = session.observe(observation, step, mayBegin);
    const header = toHeader(observation.stamp, MAP_FRAME);
    showParticles(header, particlesChanged);
    const { hypotheses } = session.amcl;
    if (hypotheses.length + shownHypotheses > 0)
      hypothesisPoses.publish({ header, poses: hypotheses.map(({ pose }) => toPoseMessage(pose)) });
    shownHypotheses = hypotheses.length;
    if (!estimate) return;
    sendTransform(observation.stamp, estimate.mapFromOdom);
    poses.publish(toPoseWithCovariance(header, estimate.pose, estimate.covariance));
    if (estimate.settled) memory.pose = estimate.pose;
  }

  function setPose(message: PoseWithCovarianceStamped): void {
    const pose = givenPose(message, node.log);
    const { covariance } = message.pose;
    if (pose) session.setPose(pose, Math.max(covariance[0], covariance[7]), covariance[35]);
  }

  const placeholders = new PlaceholderPoseFilter(node);
  sensors.odometer.onReset((discontinuity) => session.onOdometryReset(discontinuity));
  subscribeToMap(node, (map) => session.setMap(map));
  node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, (message) => {
    const needsPose = session.fault()?.code === 'not_localized' || session.amcl?.state === 'nowhere';
    if (needsPose || !placeholders.drops(message)) setPose(message);
  });
  node.subscribe(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED, (message) => {
    if (message.header.frame_id && !session.hasGuess && session.isUnset) setPose(message);
    heardOfLastPose = true;
  });
  node.subscribe(PoseArray, TOPICS.teammateBelief, RELIABLE, (belief) => {
    const samples = belief.poses.slice(0, MAX_BELIEF_SAMPLES).flatMap((pose) => fromPoseMessage(pose) ?? []);
    session.setBelief(toSeconds(belief.header.stamp), samples);
  });
  // A client that finds no pose latched sends its own, so with a start pose on the way amcl is not yet active.
  const isUp = (): boolean => session.amcl !== undefined && (!values.set_initial_pose || !session.isUnset);
  const onChange = (state: string): unknown => state === 'active' && session.resume();
  const lifecycle = new Lifecycle(node, 'localization', ['amcl'], isUp, onChange, () =>
    placeholders.noteWaiting(),
  );
  offer(node, SetInitialPose, 'set_initial_pose', ({ pose }) => (setPose(pose), {}));
  offer(node, Empty, 'request_nomotion_update', () => (session.amcl?.forceUpdate(), {}));
  offer(node, Empty, 'reinitialize_global_localization', () => (session.relocalize(), {}));
  const showParticles = particlePublisher(node, () => session.amcl?.particles() ?? []);
  const report = startReporting(node, AMCL_STATUS, () => {
    const { amcl } = session;
    const fault =
      lifecycle.fault() ?? (amcl ? session.fault() : { code: 'no_map', message: waitingForMap(node) });
    return {
      ready: !fault,
      state: fault?.code ?? 'localized',
      message: fault?.message,
      fit: amcl?.fit,
      particles: amcl?.particleCount,
      hypotheses: shownHypotheses,
      all_listed: amcl?.isListComplete,
      sigma: session.sigma,
      telling_way: session.disambiguationHeading,
    };
  });
}
