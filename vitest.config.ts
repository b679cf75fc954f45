import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Node loads the sources itself: through Vite's module wrappers the simulator runs at half speed.
    projects: [
      {
        name: 'core',
        include: ['test/**/*.test.ts'],
        exclude: ['test/real-ros/**'],
        testTimeout: 120_000,
        maxWorkers: 2,
      },
      {
        name: 'ros',
        include: ['test/real-ros/*.test.ts'],
        testTimeout: 240_000,
        hookTimeout: 60_000,
        fileParallelism: false,
      },
    ].map((test) => ({
      test: {
        ...test,
        execArgv: ['--import', 'tsx'],
        experimental: { viteModuleRunner: false, nodeLoader: false },
      },
    })),
  },
});
