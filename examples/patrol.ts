// A mission: it goes round some named places, and tries again when a way is blocked.
//   trundle run examples/patrol.ts --sim --map house
//   trundle run examples/patrol.ts kitchen dock        (on ROS 2, with places of your choice)
import { NavigationError, type Reason, type Robot } from 'trundle-nav/robot';

const ATTEMPTS = 3;
/** Seconds to wait before the next attempt. */
const PAUSE = 20;
/** These failures may pass by themselves. Any other, such as a dead motor, needs a person. */
const PASSING: readonly Reason[] = ['blocked', 'goal_blocked', 'stuck'];

/** Gives the places that it could not reach. */
export default async function patrol(robot: Robot, args: readonly string[]): Promise<string[]> {
  const missed: string[] = [];
  for (const place of args.length > 0 ? args : ['kitchen', 'living room', 'dock']) {
    if (await tryToReach(robot, place)) console.log(`Reached ${place}.`);
    else missed.push(place);
  }
  return missed;
}

async function tryToReach(robot: Robot, place: string): Promise<boolean> {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    try {
      await robot.goTo(place);
      return true;
    } catch (error) {
      if (!(error instanceof NavigationError && PASSING.includes(error.reason))) throw error;
      console.log(`Attempt ${attempt} at ${place} failed: ${error.message}`);
      if (attempt < ATTEMPTS) await robot.wait(PAUSE);
    }
  }
  return false;
}
