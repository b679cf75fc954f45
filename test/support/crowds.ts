import { finish } from '../../src/math/job.ts';
import { Polyline } from '../../src/math/polyline.ts';
import { distance } from '../../src/math/pose.ts';
import { planPath } from '../../src/planning/plan-path.ts';
import { PLANNERS } from '../../src/planning/planners.ts';
import { Crowd } from '../../src/sim/people.ts';
import { Places } from '../../src/sim/places.ts';

/** Fills a simulation with people who walk between random places. They start 1.5 m or more from the robot. */
export function addCrowd({ world, robot, user, graph }, random, count, floor = world.grid) {
  const places = new Places(floor, 0.2);
  const firstPlace = () => {
    const near = places.random(random, robot.base.pose, 1.5);
    // A robot may start in a nook that people fit in, but could never leave.
    return near && distance(near, robot.base.pose) >= 1.5 ? near : places.random(random);
  };
  const nextRoute = (from = firstPlace()) => {
    const plan = finish(
      planPath(places.costmap, { ...from, yaw: 0 }, places.random(random, from, 2), PLANNERS.tiles, random),
    );
    return new Polyline(plan.path ?? [from]);
  };
  const crowd = new Crowd(world, random, count, nextRoute);
  user.every(0.025, () => {
    robot.advanceTo(graph.time);
    crowd.step(robot.base, 0.025);
  });
  return crowd;
}
