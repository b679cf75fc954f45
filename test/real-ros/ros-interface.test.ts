import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { until } from '../../src/cli/support/connect.ts';
import { toTime } from '../../src/messages/convert.ts';
import { Clock } from '../../src/messages/standard.ts';
import { BEST_EFFORT } from '../../src/ros/node.ts';
import { RosContext } from '../../src/ros/rclnodejs/context.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { useNewDomain } from '../support/processes.ts';
import { rosContract } from '../support/ros-contract.ts';

describe.each([false, true])('the ROS interface, on rclnodejs (composed: %s)', (isComposed) => {
  let context;
  beforeAll(async () => {
    useNewDomain();
    context = await RosContext.open([], { isComposed });
  });
  afterAll(() => context.close());

  rosContract((...identity) => context.createNode(...identity), until);

  it('runs timers on a best-effort /clock, and its uptime never goes back', async () => {
    const clock = context.createNode('gazebo').publisher(Clock, '/clock', BEST_EFFORT);
    const node = context.createNode('simulated', '/', { use_sim_time: true });
    const set = (seconds) => until(() => (clock.publish({ clock: toTime(seconds) }), node.now() === seconds));
    let ticks = 0;
    node.every(1, () => ticks++);
    for (const seconds of [500, 501, 502, 0, 1]) expect(await set(seconds)).toBe(true);
    expect([ticks, node.uptime()]).toEqual([3, 3]);
  });

  it('runs timers while long work goes on', async () => {
    const node = context.createNode('busy');
    let [ticks, done] = [0, false];
    function* untilTicked() {
      while (ticks < 3) yield;
    }
    node.every(0.02, () => ticks++);
    node.work(untilTicked(), () => (done = true));
    expect(await until(() => done)).toBe(true);
  });

  it('runs timers while work waits, and resumes it only when the wait is over', async () => {
    const node = context.createNode('waiting');
    let [ticks, resumedAt, resume] = [0, undefined, undefined];
    function* waiting() {
      yield (callback) => (resume = callback);
      return ticks;
    }
    node.work(waiting(), (result) => (resumedAt = result));
    await until(() => resume !== undefined);
    node.every(0.02, () => ++ticks === 3 && resume());
    expect(await until(() => resumedAt !== undefined)).toBe(true);
    expect(resumedAt).toBeGreaterThanOrEqual(3);
  });

  it('refuses a worker thread, whose exit would crash the process', async () => {
    const module = JSON.stringify(pathToFileURL(shippedFile('dist/ros/rclnodejs/context.js')));
    const worker = new Worker(`import(${module}).then(({ RosContext }) => RosContext.open())`, {
      eval: true,
      execArgv: [],
    });
    const [error] = await once(worker, 'error');
    expect(error.message).toMatch(/main thread/);
  });
});
