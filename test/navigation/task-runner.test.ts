import { describe, expect, it, vi } from 'vitest';
import { manoeuvre } from '../../src/navigation/motions.ts';
import { toReason } from '../../src/navigation/reasons.ts';
import { TaskRunner } from '../../src/navigation/task-runner.ts';
import { GYRO_FAULT, lidarTurnedBy } from '../../src/perception/motion-faults.ts';
import { FakeContext, TICK } from '../support/fake-context.ts';
import { at } from '../support/rooms.ts';
import { sweepOf, wallsOf } from '../support/scans.ts';

const faultOf = (code) => ({ code, message: `It is ${code}.` });

/** A runner on a fake robot. `ended` collects how each task ended, by its name. */
function setUp() {
  const [context, ended, log] = [new FakeContext(), {}, []];
  const host = {
    now: 0,
    held: undefined,
    uptime: () => host.now,
    hold: () => host.held,
    log: { info: (line) => log.push(line), warn: (line) => log.push(line) },
    onError: vi.fn(),
    onChange: () => undefined,
  };
  const runner = new TaskRunner(context, host);
  const run = (seconds) => {
    for (let tick = 0; tick < seconds / TICK; tick++) {
      host.now += TICK;
      context.move();
      runner.tick();
    }
  };
  const start = (name, task) =>
    runner.start({ name, needsPose: true, onEnd: ({ reason }) => (ended[name] = reason), ...task });
  const goTo = (name, goal = at(3, 0), task = {}) =>
    start(name, { work: { destination: () => [goal] }, resumable: goal, ...task });
  const spin = (name) =>
    start(name, {
      needsPose: false,
      work: () => manoeuvre(context, { motion: 'spin', amount: 2, seconds: 5 }),
    });
  return { context, host, runner, ended, log, run, start, goTo, spin };
}

describe('the task runner', () => {
  it('runs a goal to its end, and offers it for resuming only until then', () => {
    const { context, runner, ended, run, goTo } = setUp();
    goTo('a');
    run(1);
    expect([runner.status.state, runner.status.task.name, context.resumableGoal]).toEqual([
      'driving',
      'a',
      at(3, 0),
    ]);
    run(6);
    expect([runner.status.state, ended, context.resumableGoal]).toEqual([
      'idle',
      { a: 'reached' },
      undefined,
    ]);
    expect(runner.ended).toMatchObject({ number: 1, name: 'a', reason: 'reached' });
  });

  it('replaces a goal by another without a stop, and by a spin with one', () => {
    const { context, ended, run, goTo, spin } = setUp();
    goTo('a');
    run(1);
    const stop = vi.spyOn(context, 'stop');
    goTo('b', at(5, 0));
    run(1);
    expect(stop).not.toHaveBeenCalled();
    spin('c');
    expect(stop).toHaveBeenCalled();
    run(5);
    expect(ended).toEqual({ a: 'replaced', b: 'replaced', c: 'reached' });
  });

  it('logs a stream of goals only now and then', () => {
    const { log, run, goTo } = setUp();
    for (let i = 0; i < 40; i++) {
      goTo(`goal ${i}`);
      run(0.1);
    }
    expect(log.filter((line) => line.startsWith('New goal'))).toHaveLength(2);
  });

  it('stops the robot for a task that is cancelled, even while it is held', () => {
    const { context, ended, run, goTo } = setUp();
    goTo('a', at(3, 0), { isCancelled: () => context.isPaused });
    run(1);
    context.robotFault = faultOf('no_scan');
    run(TICK);
    expect([ended, context.order]).toEqual([{ a: 'cancelled' }, undefined]);
  });

  it("holds a task during a fault, says why, and does not count that against the task's time", () => {
    const { context, runner, ended, run, spin } = setUp();
    spin('a');
    run(1);
    context.robotFault = faultOf('no_scan');
    run(20);
    expect([runner.status.state, runner.status.message, context.isPaused]).toEqual([
      'waiting',
      'It is no_scan.',
      true,
    ]);
    context.robotFault = undefined;
    run(4);
    expect(ended).toEqual({ a: 'reached' });
  });

  it.each([
    ['no_odometry', 30],
    ['emergency_stop', 0],
  ])('ends a goal for %s after %i s', (code, seconds) => {
    const { context, ended, run, goTo } = setUp();
    goTo('a');
    run(1);
    context.robotFault = faultOf(code);
    run(seconds - 0.2);
    expect(ended).toEqual({});
    run(seconds ? 0.4 : TICK);
    expect(ended).toEqual({ a: code });
  });

  it('refuses a goal while it is paused, and offers no paused goal for resuming', () => {
    const { context, host, ended, run, goTo } = setUp();
    goTo('a');
    host.held = faultOf('paused');
    run(1);
    expect([ended, context.resumableGoal]).toEqual([{}, undefined]);
    goTo('b');
    expect(ended).toEqual({ a: 'replaced', b: 'paused' });
  });

  it('runs a task that needs no pose while there is none', () => {
    const { context, ended, run, spin } = setUp();
    context.poseFault = faultOf('not_localized');
    spin('a');
    run(5);
    expect(ended).toEqual({ a: 'reached' });
  });

  it('drives to settle an ambiguous pose, and then plans anew', () => {
    const { context, runner, ended, run, goTo } = setUp();
    goTo('a');
    run(1);
    context.poseFault = faultOf('ambiguous');
    context.view = { sweep: sweepOf(wallsOf(20, 1)), isProven: true };
    run(3);
    expect([runner.status.state, context.order.motion, context.losses]).toEqual(['driving', 'advance', 1]);
    context.poseFault = undefined;
    run(6);
    expect([ended, context.orders.at(-1).motion]).toEqual([{ a: 'reached' }, 'follow']);
  });

  it.each([
    ['it may not drive for that', { options: { settle_distance: 0, wait_timeout: 30 } }],
    ['the robot has a fault too', { robotFault: faultOf('no_scan') }],
  ])('stands with an ambiguous pose if %s', (_, changes) => {
    const { context, runner, run, goTo } = setUp();
    Object.assign(context, changes, { poseFault: faultOf('ambiguous') });
    goTo('a');
    run(5);
    expect([runner.status.state, context.orders]).toEqual(['waiting', []]);
  });

  it('turns there and back, once, after being lost for 10 s', () => {
    const { context, run, goTo } = setUp();
    context.poseFault = faultOf('lost');
    goTo('a');
    run(9.8);
    expect(context.orders).toEqual([]);
    run(19);
    expect(context.orders).toMatchObject([1.5, -1.5].map((amount) => ({ motion: 'spin', amount })));
  });

  it('ends a held goal for a new fault of motion that backing off cannot mend, but not for an old one', () => {
    const { context, ended, run, goTo } = setUp();
    context.strike(GYRO_FAULT);
    context.poseFault = faultOf('lost');
    goTo('a');
    run(1);
    expect(ended).toEqual({});
    context.strike(lidarTurnedBy(Math.PI));
    run(TICK);
    expect(ended).toEqual({ a: 'lidar_mounting' });
  });

  it('stops the robot when a task throws, and takes the next', () => {
    const { context, host, ended, run, start, goTo } = setUp();
    const error = new Error('Broken.');
    start('a', {
      *work() {
        context.manoeuvre('spin', 3);
        yield;
        throw error;
      },
    });
    run(1);
    expect([host.onError.mock.calls, context.order]).toEqual([[[error]], undefined]);
    goTo('b');
    run(7);
    expect(ended).toEqual({ a: 'internal_error', b: 'reached' });
  });
});

it('takes a reason that it does not know for an internal error', () =>
  expect(['stuck', 'newer_reason', 'toString'].map(toReason)).toEqual([
    'stuck',
    'internal_error',
    'internal_error',
  ]));
