import { setImmediate as yieldToMission } from 'node:timers/promises';
import { Robot } from '../robot/robot.ts';
import { Waiter } from '../robot/waiter.ts';
import type { Simulation } from './simulation.ts';

/** The most simulated seconds that pass before the mission and Node's own events get a turn. */
const SLICE = 1;
/** While the mission waits for something other than the robot, time passes at its real pace, in steps of this many seconds. */
const IDLE_STEP = 0.1;

/**
 * Gives a mission the simulated robot, and runs the simulation until that is closed. Time leaps ahead whenever the
 * mission waits for the robot, and stands still while the mission computes, so one seed always gives one run.
 */
export function connectToSimulation(simulation: Simulation, onSlice: () => void = () => undefined): Robot {
  const { graph } = simulation;
  const waiter = new Waiter();
  const node = simulation.createNode('mission');
  let isOpen = true;
  const robot = new Robot(node, {
    waiter,
    async onClose() {
      isOpen = false;
      waiter.onWait();
      await running;
      // The robot hears the cancellation, and brakes.
      graph.run(2, () => simulation.robot.base.wheelSpeeds.every((speed) => speed === 0));
      graph.run(0);
      node.kill();
    },
  });
  const hasIdled = (): Promise<boolean> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, 1000 * IDLE_STEP, true);
      waiter.onWait = () => {
        clearTimeout(timer);
        resolve(false);
      };
    });
  const run = async (): Promise<void> => {
    for (await yieldToMission(); isOpen; await yieldToMission()) {
      const { wakeUps } = waiter;
      if (waiter.isWaiting) graph.run(SLICE, () => waiter.wakeUps !== wakeUps);
      else if (await hasIdled()) graph.run(IDLE_STEP);
      onSlice();
    }
  };
  // As on ROS, a mission begins when it has heard the navigator.
  graph.run(0.2);
  const running = run();
  return robot;
}
