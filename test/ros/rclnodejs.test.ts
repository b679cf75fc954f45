import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { useLeanProfile } from '../../src/ros/rclnodejs/middleware.ts';
import { respondPatiently } from '../../src/ros/rclnodejs/respond.ts';
import { runInSlices } from '../../src/ros/rclnodejs/slices.ts';
import { WallTime } from '../../src/ros/rclnodejs/timebase.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setImmediate', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** Runs 200 steps of 3 ms each beside a timer, on a made-up clock. Gives when the timer fired, and when the work ended. */
function runBeside(period) {
  let busy = 0;
  const idle = performance.now.bind(performance);
  vi.spyOn(performance, 'now').mockImplementation(() => Math.max(busy, idle()));
  const ticks = [];
  const cancel = new WallTime().every(period, () => ticks.push(performance.now()));
  function* job() {
    for (let i = 0; i < 200; i++) yield void (busy = performance.now() + 3);
  }
  let endedAt;
  // A slice holds the thread until its steps are over.
  const shield = (slice) => (busy > idle() ? setTimeout(slice, busy - idle()) : slice());
  runInSlices(job(), () => (endedAt = performance.now()), shield);
  vi.advanceTimersByTime(3000);
  cancel();
  return { ticks: ticks.filter((time) => time < endedAt), endedAt };
}

it('keeps long work clear of a control timer', () => {
  const { ticks, endedAt } = runBeside(0.05);
  expect(ticks.length).toBeGreaterThan(10);
  expect(Math.max(...ticks.map((time) => time % 50))).toBeLessThanOrEqual(1);
  expect(endedAt).toBeLessThan(1.3 * 600);
});

it('leaves long work half of the time, however dense the timers are', () => {
  expect(runBeside(0.002).endedAt).toBeLessThan(2.1 * 600);
});

it("gives Fast DDS a lean profile under the name that its version reads, and never in place of the user's", () => {
  const after = (env) => (useLeanProfile(env), env);
  const profile = (ROS_DISTRO, variable) => readFileSync(after({ ROS_DISTRO })[variable], 'utf8');
  expect(profile('jazzy', 'FASTRTPS_DEFAULT_PROFILES_FILE')).toMatch('<heartbeatPeriod>');
  expect(profile('kilted', 'FASTDDS_DEFAULT_PROFILES_FILE')).toMatch('<heartbeat_period>');
  const own = { ROS_DISTRO: 'kilted', FASTRTPS_DEFAULT_PROFILES_FILE: 'mine.xml' };
  expect(after({ ...own })).toEqual(own);
  const names = (FASTDDS_BUILTIN_TRANSPORTS) => Object.keys(after({ FASTDDS_BUILTIN_TRANSPORTS })).length;
  expect(['UDPv4', 'DEFAULT?sockets_size=1MB', 'LARGE_DATA', 'DEFAULTv6'].map(names)).toEqual([2, 2, 1, 1]);
});

it.each([
  [2, { tries: 3, gaveUp: false }],
  [Infinity, { tries: 6, gaveUp: true }],
])(
  'sends a response again while the way back to its client is not found (%d times)',
  (failures, expected) => {
    const seen = { tries: 0, gaveUp: false };
    const send = () => {
      if (seen.tries++ < failures) throw new Error('client will not receive response, at rmw_response.cpp');
    };
    respondPatiently(send, setTimeout, () => (seen.gaveUp = true));
    vi.runAllTimers();
    expect(seen).toEqual(expected);
  },
);
