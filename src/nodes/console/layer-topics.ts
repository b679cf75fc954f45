import { TOPICS } from '../../messages/channels.ts';
import { OccupancyGridUpdate, ParticleCloud } from '../../messages/nav2.ts';
import {
  MarkerArray,
  OccupancyGrid,
  Odometry,
  Path,
  PoseArray,
  PoseWithCovarianceStamped,
} from '../../messages/standard.ts';
import {
  BEST_EFFORT,
  LATCHED,
  RELIABLE,
  type Cancel,
  type MessageType,
  type Qos,
  type RosNode,
} from '../../ros/node.ts';
import type { Layers } from '../../web/view/layers.ts';

/** The topics that the console only draws. Their publishers work only while someone subscribes, so cancel when no page is open. */
export function subscribeToLayers(node: RosNode, layers: Layers): Cancel {
  const cancels: Cancel[] = [];
  const on = <M>(type: MessageType<M>, topic: string, qos: Qos, callback: (message: M) => void): void => {
    if (node.hasType(type)) cancels.push(node.subscribe(type, topic, qos, callback));
  };
  on(OccupancyGrid, 'global_costmap/costmap', LATCHED, (grid) => layers.setGrid('globalCostmap', grid));
  on(OccupancyGridUpdate, 'global_costmap/costmap_updates', RELIABLE, (rows) =>
    layers.patchGlobalCostmap(rows),
  );
  on(OccupancyGrid, 'local_costmap/costmap', LATCHED, (grid) => layers.setGrid('localCostmap', grid));
  on(OccupancyGrid, 'explorer/terrain', LATCHED, (grid) => layers.setGrid('terrain', grid));
  on(MarkerArray, 'explorer/markers', LATCHED, (sets) => layers.setExploration(sets));
  on(Path, TOPICS.activePlan, LATCHED, (plan) => layers.setPlan(plan));
  on(Path, 'local_plan', BEST_EFFORT, (plan) => layers.setLocalPlan(plan));
  on(MarkerArray, 'local_planner/candidates', BEST_EFFORT, (arcs) => layers.setCandidates(arcs));
  on(MarkerArray, 'slam/graph', LATCHED, (edges) => layers.setGraph(edges));
  on(MarkerArray, 'simulator/obstacles', BEST_EFFORT, (outlines) => layers.setObstacles(outlines));
  on(PoseWithCovarianceStamped, 'amcl_pose', LATCHED, (pose) => layers.setUncertainty(pose));
  on(PoseArray, TOPICS.hypotheses, LATCHED, (poses) => layers.setHypotheses(poses));
  on(ParticleCloud, 'particle_cloud', BEST_EFFORT, (cloud) => layers.setParticles(cloud));
  on(Odometry, 'simulator/truth', BEST_EFFORT, (truth) => layers.setTruth(truth));
  return () => cancels.forEach((cancel) => cancel());
}
