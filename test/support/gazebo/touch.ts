import { bodyOf } from '../../../src/nodes/parameters/robot.ts';
import { penetration } from '../../../src/sim/contact.ts';
import { overridesFor, readPreset } from '../../../src/stack/settings.ts';

/** Counts how often the robot's true outline comes within 3 mm of a shape, and the most seconds that it stays there. */
export function watchTouch(gazebo, shape) {
  const body = bodyOf({
    footprint: '',
    ...overridesFor(readPreset(process.env.TURTLEBOT3_MODEL), '/', 'guard'),
  });
  const touch = { count: 0, longest: 0 };
  let since;
  gazebo.onTruth = (truth) => {
    const isTouching = penetration(body, truth, shape) > -0.003;
    if (isTouching && since === undefined) touch.count++;
    since = isTouching ? (since ?? truth.time) : undefined;
    touch.longest = Math.max(touch.longest, truth.time - (since ?? truth.time));
  };
  return touch;
}
