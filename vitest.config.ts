import { defineConfig } from 'vitest/config';

const ROS = { testTimeout: 240_000, hookTimeout: 60_000 };
/** Files share their workers, since loading and compiling the stack anew for each would take a third of the time. */
const WARM = { isolate: false };
/** It times how soon the robot stops, so nothing runs beside it. */
const ALONE = 'test/real-ros/driving.test.ts';
/** Minutes of computing, which CI does while the ROS tests wait. */
const LONG = 'test/scenarios/long/**/*.test.ts';

export default defineConfig({
  test: {
    // Node loads the sources itself: through Vite's module wrappers the simulator runs at half speed.
    projects: [
      {
        name: 'core',
        include: ['test/**/*.test.ts'],
        exclude: ['test/real-ros/**', 'test/gazebo/**', 'test/browser/**', LONG],
        testTimeout: 120_000,
        maxWorkers: 2,
        ...WARM,
      },
      { name: 'browser', include: ['test/browser/*.test.ts'], testTimeout: 120_000, maxWorkers: 1 },
      { name: 'long', include: [LONG], testTimeout: 600_000, ...WARM },
      {
        ...ROS,
        name: 'ros',
        include: ['test/real-ros/*.test.ts'],
        exclude: [ALONE],
        maxWorkers: 2,
        sequence: { groupOrder: 2 },
      },
      { ...ROS, name: 'ros-alone', include: [ALONE], maxWorkers: 1, sequence: { groupOrder: 1 } },
      { ...ROS, name: 'gazebo', include: ['test/gazebo/*.test.ts'], testTimeout: 480_000 },
    ].map((test) => ({
      test: {
        ...test,
        execArgv: ['--import', 'tsx', '--max-semi-space-size=64'],
        experimental: { viteModuleRunner: false, nodeLoader: false },
      },
    })),
  },
});
