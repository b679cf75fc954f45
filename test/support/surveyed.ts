import { finish } from '../../src/math/job.ts';
import { between, compose, distance } from '../../src/math/pose.ts';
import { fromPoseMessage } from '../../src/messages/convert.ts';
import { PoseWithCovarianceStamped } from '../../src/messages/standard.ts';
import { OdometrySteps } from '../../src/nodes/inputs/odometry-steps.ts';
import { SENSING_PARAMETERS } from '../../src/nodes/parameters/robot.ts';
import { ScanSynchronizer } from '../../src/nodes/inputs/scan-synchronizer.ts';
import { LATCHED } from '../../src/ros/node.ts';
import { resolveParameters } from '../../src/ros/parameters.ts';
import { MapDrawer } from '../../src/slam/map-drawer.ts';
import { MAPPERS } from '../../src/slam/methods.ts';
import { forNode, readPreset } from '../../src/stack/settings.ts';
import { Simulation } from '../../src/stack/simulation.ts';

/**
 * Drives a simulated Burger through some goals, and maps its scans by SLAM. No map is true to the millimetre, so `inMap`
 * tells where a true pose lies on this one: where SLAM put the nearest pose of the drive, and on from there.
 */
export function mapBySlam(world, [start, ...goals], seed, things = []) {
  const settings = [...readPreset('burger'), forNode('planner', { prefer_landmarks: false })];
  const simulation = new Simulation({ map: world, start, seed, settings });
  things.forEach((shape) => simulation.world.add(shape));
  const mapper = new MAPPERS.graph({ start, seed, keepTrajectory: true });
  const truths = [];
  const sensors = new ScanSynchronizer(
    simulation.user,
    resolveParameters(SENSING_PARAMETERS, {}),
    (observation) => {
      mapper.add(steps.next(observation), observation.sweep);
      if (mapper.hasWork) finish(mapper.work());
      truths.push(simulation.robot.poseAt(observation.stamp - simulation.user.now() + simulation.graph.time));
    },
  );
  const steps = new OdometrySteps(simulation.user, sensors.odometer);
  simulation.waitUntilReady();
  for (const goal of goals) simulation.drive(goal, 400);
  finish(mapper.conclude());
  const trajectory = mapper.trajectory();
  const inMap = (truth) => {
    const nearest = truths.reduce(
      (a, pose, i) => (distance(pose, truth) < distance(truths[a], truth) ? i : a),
      0,
    );
    return compose(trajectory[nearest], between(truths[nearest], truth));
  };
  return { map: finish(new MapDrawer(0.05).draw(mapper.keyframes())), inMap };
}

/** Collects the error of each pose that amcl publishes, in metres and in its own standard deviations (Mahalanobis). */
export function watchErrors(simulation, inMap = (pose) => pose) {
  const errors = [];
  const { user, robot, graph } = simulation;
  user.subscribe(PoseWithCovarianceStamped, 'amcl_pose', LATCHED, ({ header: { stamp }, pose }) => {
    const truth = inMap(robot.poseAt(stamp.sec + stamp.nanosec / 1e9 - user.now() + graph.time));
    const estimate = fromPoseMessage(pose.pose);
    const [x, y] = [estimate.x - truth.x, estimate.y - truth.y];
    const [xx, xy, yy] = [0, 1, 7].map((i) => pose.covariance[i]);
    const sigmas = Math.sqrt((yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy));
    errors.push({ metres: Math.hypot(x, y), sigmas, xx, yy });
  });
  return errors;
}

export const rmseOf = (errors) =>
  Math.sqrt(errors.reduce((sum, { metres }) => sum + metres ** 2, 0) / errors.length);
export const shareWithin3Sigma = (errors) =>
  errors.filter(({ sigmas }) => sigmas <= 3).length / errors.length;

/** Counts the times that a pose which was ready to drive by is given up. */
export function watchDrops(simulation) {
  const drops = { count: 0 };
  let wasAstray = false;
  simulation.user.every(0.1, () => {
    const isAstray = ['lost', 'ambiguous'].includes(simulation.goals.status?.reason);
    if (isAstray && !wasAstray) drops.count++;
    wasAstray = isAstray;
  });
  return drops;
}
