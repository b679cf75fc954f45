import { between, type Point, type Pose } from '../math/pose.ts';
import { frameName, fromPoseMessage } from '../messages/convert.ts';
import { toMapPoses, type GoalFrames } from '../messages/goals.ts';
import * as nav2 from '../messages/nav2.ts';
import { Empty, type Header, type PoseStamped } from '../messages/standard.ts';
import type { ObstacleMemory } from '../perception/obstacle-memory.ts';
import type { RosNode } from '../ros/node.ts';
import { offer } from '../ros/optional-service.ts';

/** What the lidar has marked is the only layer that can be cleared. Nav2's files call it by names like these. */
const MARKED_LAYER = /obstacle|voxel/i;

export interface Clearable {
  /** Its marks and the robot's pose are in the header's frame. */
  readonly memory: ObstacleMemory;
  readonly frames: GoalFrames;
  header(): Header;
  body(): { pose: Pose } | undefined;
}

/** Serves the clearing of a costmap, whole or in part. The map, the keep-out zones and the guard's own marks stay. */
export function serveClearing(node: RosNode, name: string, source: Clearable): void {
  const { memory } = source;
  const refuse = (cause: string): nav2.Cleared => {
    node.log.warn(`The ${name} was not cleared. ${cause}`);
    return { success: false };
  };
  const clear = ({ plugins = [] }: nav2.ClearRequest, isCleared: (mark: Point) => boolean): nav2.Cleared => {
    const other = plugins.find((plugin) => !MARKED_LAYER.test(plugin));
    if (other !== undefined) return refuse(`It has no layer "${other}" to clear. Leave plugins empty.`);
    memory.forget(isCleared);
    return { success: true };
  };
  /** As in Nav2, `reset_distance` is the side of a square. */
  const clearSquare = (
    request: nav2.ClearSquare,
    centre: Point | undefined,
    side: 'in' | 'out',
  ): nav2.Cleared => {
    const half = request.reset_distance / 2;
    if (!(half >= 0)) return refuse('Give a reset_distance of zero or more.');
    if (!centre)
      return refuse('The centre of the region is unknown. Check its frame, and that the robot has a pose.');
    const isInside = ({ x, y }: Point): boolean =>
      Math.abs(x - centre.x) <= half && Math.abs(y - centre.y) <= half;
    return clear(request, (mark) => isInside(mark) === (side === 'in'));
  };

  offer(node, Empty, `${node.name}/clear`, () => (memory.clear(), {}));
  offer(node, nav2.ClearEntireCostmap, `${name}/clear_entirely_${name}`, (request) =>
    clear(request, () => true),
  );
  // Nav2's costmaps serve the first name of each pair, and its BasicNavigator calls the second.
  for (const service of [`clear_except_${name}`, 'clear_costmap_except_region'])
    offer(node, nav2.ClearCostmapExceptRegion, `${name}/${service}`, (request) =>
      clearSquare(request, source.body()?.pose, 'out'),
    );
  for (const service of [`clear_around_${name}`, 'clear_costmap_around_robot'])
    offer(node, nav2.ClearCostmapAroundRobot, `${name}/${service}`, (request) =>
      clearSquare(request, source.body()?.pose, 'in'),
    );
  for (const service of [`clear_around_pose_${name}`, 'clear_costmap_around_pose'])
    offer(node, nav2.ClearCostmapAroundPose, `${name}/${service}`, (request) =>
      clearSquare(request, locate(source, request.pose), 'in'),
    );
}

/** In the costmap's frame. */
function locate(source: Clearable, place: PoseStamped): Point | undefined {
  const frame = source.header().frame_id;
  if (frameName(place.header.frame_id) === frame) return fromPoseMessage(place.pose);
  const [inMap, mapFromCostmap] = [toMapPoses(source.frames, [place]), source.frames.inMap(frame)];
  return Array.isArray(inMap) && mapFromCostmap ? between(mapFromCostmap, inMap[0]) : undefined;
}
