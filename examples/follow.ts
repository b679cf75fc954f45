// A mission: it follows a goal that moves, until that comes to rest.
//   trundle run examples/follow.ts --sim --map turtlebot3_world
import type { Point, Robot } from 'trundle-nav/robot';

/** The goal moves along the aisle of turtlebot3_world, in metres and m/s. */
const [FROM, TO, Y, SPEED] = [-1.2, 1.6, -0.55, 0.15];

export default async function follow(robot: Robot): Promise<void> {
  await robot.ready();
  const began = robot.time;
  // A real mission would take this from a topic, with robot.node.subscribe.
  const leader = (): Point => ({ x: Math.min(TO, FROM + SPEED * (robot.time - began)), y: Y });

  let toldAt = -Infinity;
  const onProgress = ({ remaining }: { remaining: number }): void => {
    if (robot.time - toldAt < 5) return;
    toldAt = robot.time;
    console.log(`${remaining.toFixed(2)} m behind.`);
  };

  // goTo reads the function again and again. It resolves when the robot has caught up.
  do await robot.goTo(leader, { onProgress });
  while (leader().x < TO);
  console.log('Caught up.');
}
