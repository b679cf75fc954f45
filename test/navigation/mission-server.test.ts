import { expect, it } from 'vitest';
import { MISSION_COMMAND } from '../../src/messages/commands.ts';
import { MissionServer } from '../../src/navigation/mission-server.ts';
import { TaskRunner } from '../../src/navigation/task-runner.ts';
import { FakeContext, TICK } from '../support/fake-context.ts';

const go = (mission, number, x) => ({
  ...MISSION_COMMAND.blank,
  mission,
  number,
  kind: 'go',
  poses: [x, 0, 0],
});

function setUp() {
  let now = 0;
  const context = new FakeContext();
  const log = { info() {}, warn() {} };
  const runner = new TaskRunner(context, {
    uptime: () => now,
    hold() {},
    log,
    onError: expect.unreachable,
    onChange() {},
  });
  const server = new MissionServer(context, runner, () => now);
  /** Repeats the requests on every tick, and gives how each stands at the end. */
  const run = (seconds, ...requests) => {
    for (const end = now + seconds; now < end; now += TICK) {
      requests.forEach((request) => server.handle(request));
      context.move();
      runner.tick();
      server.tick();
    }
    return requests.map((request) => server.handle(request)?.outcome?.reason);
  };
  return { context, runner, server, run };
}

it('starts a request once, however often it is repeated, and ignores a late copy of an older one', () => {
  const { context, runner, server, run } = setUp();
  expect(run(5, go('a', 1, 1))).toEqual(['reached']);
  expect(run(5, go('a', 2, 2))).toEqual(['reached']);
  expect([server.handle(go('a', 1, 1)), runner.started, context.pose.x]).toEqual([undefined, 2, 2]);
});

it("gives the robot to the later of two missions, and leaves that one's goal alone when the other cancels", () => {
  const { context, run } = setUp();
  run(1, go('a', 1, 9));
  expect(run(1, go('a', 1, 9), go('b', 1, -2))).toEqual(['replaced', undefined]);
  expect(run(8, { ...go('a', 1, 9), is_cancelled: true }, go('b', 1, -2))).toEqual(['replaced', 'reached']);
  expect(context.pose.x).toBeCloseTo(-2);
});

it('pauses after half a second of silence, and never takes up the goal of a mission that has been silent for three', () => {
  const { context, run } = setUp();
  run(1, go('a', 1, 9));
  run(0.4);
  expect(context.isPaused).toBe(false);
  run(0.2);
  expect(context.isPaused).toBe(true);
  const { x } = context.pose;
  run(3);
  expect([run(2, go('a', 1, 9)), context.pose.x]).toEqual([['mission_silent'], x]);
});
