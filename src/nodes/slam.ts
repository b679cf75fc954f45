import type { SavedGraph } from '../formats/graph-file.ts';
import { finish, type AsyncJob } from '../math/job.ts';
import { formatPoint } from '../math/pose.ts';
import { SLAM_STATUS, TOPICS } from '../messages/channels.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../messages/convert.ts';
import { OccupancyGrid, PoseWithCovarianceStamped, Trigger, type Verdict } from '../messages/standard.ts';
import { JobQueue } from '../ros/job-queue.ts';
import { LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { choice, declareParameters, fixed, real, text } from '../ros/parameters.ts';
import { startReporting } from '../ros/status.ts';
import { GraphSlam } from '../slam/graph-slam.ts';
import { SLAM_METHODS } from '../slam/method-names.ts';
import { MappingSession, type MappingContext } from '../slam/session.ts';
import { givenPose, INITIAL_POSE_PARAMETERS, initialPoseOf, RESTART_GRACE } from './inputs/initial-pose.ts';
import { OdometrySteps } from './inputs/odometry-steps.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { standInForLocalization } from '../nav2/while-mapping.ts';
import { serveMapSaver } from '../nav2/map-saver.ts';
import { mapTransformPublisher, TRANSFORM_PARAMETERS } from './outputs/map-transform.ts';
import { SENSING_PARAMETERS, SEED_PARAMETERS } from './parameters/robot.ts';
import { GraphMarkers } from './slam/graph-markers.ts';
import { GraphStore } from './slam/graph-store.ts';

export const parameters = {
  ...SENSING_PARAMETERS,
  ...SEED_PARAMETERS,
  ...TRANSFORM_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
  method: fixed(
    choice(
      SLAM_METHODS,
      'The SLAM algorithm. Keep "graph" unless you want to compare algorithms, because only it can save ' +
        'its work and resume.',
    ),
  ),
  resolution: fixed(
    real(
      0.05,
      0.01,
      1,
      'The side of one cell of the new map, in m. Lower it to draw narrow doors more exactly, or raise it ' +
        'to save memory in a large building.',
    ),
  ),
  graph_file: fixed(
    text(
      '',
      'The file in which the method "graph" saves its pose graph. If the file exists, mapping resumes ' +
        'from it. Set it to continue an earlier map.',
    ),
  ),
};

/** Seconds between saves, and between repeats of the map for viewers that do not ask for what is latched. */
const SAVE_PERIOD = 20;
const REPEAT_PERIOD = 5;

const LOST = 'The robot is nowhere sure on the saved graph. Give its pose with "2D Pose Estimate" in RViz.';

export interface SlamNode {
  /** Only the method "graph" has one. */
  readonly poseGraph: SavedGraph | undefined;
}

/** Maps while the robot drives, and sends map → odom. */
export function start(node: RosNode): SlamNode {
  const { values } = declareParameters(node, parameters);
  let heardOfLastPose = false;
  let map: OccupancyGrid | undefined;
  const sensors = new ScanSynchronizer(node, values, (observation) => {
    const mayBegin = !store.problem && (heardOfLastPose || node.uptime() > RESTART_GRACE);
    const mapFromOdom = session.observe(observation, steps.next(observation), mayBegin);
    if (mapFromOdom) sendTransform(observation.stamp, mapFromOdom);
  });
  const steps = new OdometrySteps(node, sensors.odometer);
  const file = values.method === 'graph' ? values.graph_file : '';
  const store = new GraphStore(file, node.log);
  const jobs = new JobQueue(node);
  const maps = node.publisher(OccupancyGrid, 'map', LATCHED);
  const sendTransform = mapTransformPublisher(node, sensors, values);
  const markers = new GraphMarkers(node);
  const context: MappingContext = {
    jobs,
    uptime: () => node.uptime(),
    onBegin(pose, isResumed) {
      const kept = file ? ` The pose graph is kept in ${file}.` : '';
      node.log.info(`${isResumed ? 'Resuming at' : 'Mapping from'} ${formatPoint(pose)}.${kept}`);
    },
    *showMap(grid, graph) {
      const header = toHeader(sensors.odometer.now(), MAP_FRAME);
      maps.publish((map = toOccupancyGrid(header, grid)));
      if (graph) yield* markers.showEdges(header, graph);
    },
    inspectGraph: (graph, stamp, uptime) => markers.showUncertainty(graph, stamp, uptime),
  };
  const { method, resolution, seed } = values;
  const session = new MappingSession(context, {
    method,
    resolution,
    seed,
    initialPose: initialPoseOf(values),
  });
  if (store.saved) session.resumeOn(store.saved.graph, store.saved.pose);

  function* save(respond?: (verdict: Verdict) => void): AsyncJob<void> {
    if (respond && session.mapper) yield* session.mapper.conclude();
    if (respond) yield* session.draw();
    const verdict = yield* store.save(session.mapper, true);
    if (verdict.success) session.markSaved();
    respond?.(verdict);
  }

  node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, (message) => {
    // Clients send one as a matter of course, and a map in the making has no use for it.
    if (session.isResuming) session.retryFrom(givenPose(message, node.log));
  });
  node.subscribe(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED, (message) => {
    if (message.header.frame_id && !heardOfLastPose) session.givenPose ??= givenPose(message, node.log);
    heardOfLastPose = true;
  });
  // A restarted simulation has put the robot back, on a map that still holds.
  sensors.odometer.onReset(({ time, pose }) => time && pose && jobs.add(session.startOver()));
  node.serve(Trigger, 'slam/save_graph', (_, respond) => jobs.add(save(respond)));
  node.every(SAVE_PERIOD, () => session.hasUnsavedKeyframes && jobs.add(save()));
  node.every(REPEAT_PERIOD, () => {
    if (map && node.subscribersOf('map').some(({ latched }) => !latched)) maps.publish(map);
  });
  node.onShutdown(() => finish(store.save(session.mapper, false)));
  serveMapSaver(node);
  standInForLocalization(node, sensors, () => session.isMapping);
  startReporting(node, SLAM_STATUS, () => {
    if (store.problem) return { ready: false, state: 'no_map', message: store.problem };
    if (session.isLost) return { ready: false, state: 'not_localized', message: LOST };
    if (!session.isMapping) return { ready: false, state: 'localizing', message: 'Starting to map.' };
    return { state: 'mapping', growth: markers.growth };
  });
  return {
    get poseGraph() {
      return session.mapper instanceof GraphSlam ? session.mapper : undefined;
    },
  };
}
