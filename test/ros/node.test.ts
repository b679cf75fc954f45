import { describe, expect, it, vi } from 'vitest';
import { LocalGraph } from '../../src/ros/in-process/graph.ts';
import { LocalNode } from '../../src/ros/in-process/local-node.ts';
import { JobQueue } from '../../src/ros/job-queue.ts';
import { RELIABLE } from '../../src/ros/node.ts';
import { toValueMessage } from '../../src/ros/parameter-services.ts';
import {
  choice,
  declareParameters,
  fixed,
  flag,
  real,
  resolveParameters,
  text,
  whole,
} from '../../src/ros/parameters.ts';
import { recordPublisher, subscribeToRecords } from '../../src/ros/records.ts';
import { startReporting, StatusListener, toReport } from '../../src/ros/status.ts';
import { rosContract } from '../support/ros-contract.ts';

describe('the ROS interface, in-process', () => {
  const graph = new LocalGraph();
  graph.missingPackages.add('absent_msgs');
  rosContract(
    (...identity) => new LocalNode(graph, ...identity),
    (condition, seconds) => graph.run(seconds, condition),
  );
});

function twoNodes() {
  const graph = new LocalGraph();
  return { graph, sender: new LocalNode(graph, 'sender'), receiver: new LocalNode(graph, 'receiver') };
}

describe('records', () => {
  const ORDERS = {
    topic: 'orders',
    blank: { id: NaN, kind: 'stop', isUrgent: false, goal: [] },
    choices: { kind: ['stop', 'go'] },
  };
  function received(...records) {
    const [{ graph, sender, receiver }, heard] = [twoNodes(), []];
    subscribeToRecords(receiver, ORDERS, RELIABLE, (record) => heard.push(record));
    records.forEach(recordPublisher(sender, ORDERS, RELIABLE));
    graph.run(0.1);
    return heard;
  }

  it('arrive with every kind of field unchanged', () => {
    const record = { id: 0.1 + 0.2, kind: 'go', isUrgent: true, goal: [1e-300, -Infinity, NaN] };
    expect(received(record)).toEqual([record]);
  });

  it('have blanks for the fields that were left out, and lack those that the receiver does not know', () =>
    expect(received({ id: 0, kind: undefined, colour: 'red', toString: 1 })).toEqual([
      { ...ORDERS.blank, id: 0 },
    ]));

  it.each([{ id: '1' }, { isUrgent: 1 }, { goal: 1 }, { id: [1] }, { kind: 'fly' }])(
    'are dropped whole for %o',
    (field) => expect(received({ id: 1, kind: 'go', ...field }, { id: 2 })).toMatchObject([{ id: 2 }]),
  );
});

describe('a status', () => {
  const CHANNEL = { topic: 'status', blank: { metres: NaN, isBusy: false, state: '' } };
  function reporting(report) {
    const nodes = twoNodes();
    const onReport = vi.fn();
    const listener = new StatusListener(nodes.receiver, CHANNEL, onReport);
    return { ...nodes, listener, onReport, send: startReporting(nodes.sender, CHANNEL, () => report) };
  }

  it.each([
    [{ metres: 0.1 + 0.2, isBusy: true, state: 'true', ready: false, message: 'Wait.' }],
    [{ metres: -Infinity }],
    [{}],
  ])('of %o arrives with its types, and blanks for the rest', (report) => {
    const { graph, listener } = reporting(report);
    graph.run(0.15);
    expect(listener.current).toEqual({ ready: true, message: '', ...CHANNEL.blank, ...report });
  });

  it('is repeated ten times a second, and a change can be sent at once', () => {
    const report = { metres: 1 };
    const { graph, listener, onReport, send } = reporting(report);
    graph.run(1.02);
    expect(onReport).toHaveBeenCalledTimes(10);
    report.metres = 2;
    send();
    graph.run(0.01);
    expect(listener.current.metres).toBe(2);
  });

  it('stops being current 0.35 s after its sender dies, but is still the last', () => {
    const { graph, sender, listener } = reporting({ metres: 1 });
    expect([listener.last, listener.silence]).toEqual([undefined, Infinity]);
    graph.run(0.11);
    sender.kill();
    graph.run(0.33);
    expect(listener.current.metres).toBe(1);
    graph.run(0.02);
    expect([listener.current, listener.last.metres]).toEqual([undefined, 1]);
  });

  it('takes no field from a sender that its channel does not name', () => {
    const values = ['ready', 'toString', 'colour'].map((key) => ({ key, value: 'true' }));
    expect(toReport({ level: 2, message: 'Broken.', values }, CHANNEL.blank)).toEqual({
      ready: false,
      message: 'Broken.',
      ...CHANNEL.blank,
    });
  });
});

describe('a job queue', () => {
  /** On a node that takes one step of each of its jobs in turn, so that jobs which overlap would show. */
  function stepsOf(fill) {
    const [running, steps] = [new Set(), []];
    const work = vi.fn((job) => (running.add(job), () => running.delete(job)));
    const queue = new JobQueue({ work });
    const add = (name, between) =>
      queue.add(
        (function* () {
          steps.push(`${name}1`);
          yield;
          between?.();
          yield;
          steps.push(`${name}2`);
        })(),
      );
    fill(add);
    expect(queue.isIdle).toBe(false);
    expect(work).toHaveBeenCalledOnce();
    while (running.size > 0)
      for (const job of [...running]) {
        try {
          if (job.next().done) running.delete(job);
        } catch {
          running.delete(job);
        }
      }
    expect(queue.isIdle).toBe(true);
    return steps.join(' ');
  }

  it('runs its jobs one after another, even one that is added meanwhile', () =>
    expect(stepsOf((add) => [add('a', () => add('c')), add('b')])).toBe('a1 a2 b1 b2 c1 c2'));

  it('skips a job that is cancelled while it waits', () =>
    expect(stepsOf((add) => [add('a'), add('b')(), add('c')])).toBe('a1 a2 c1 c2'));

  it('goes on to the next when the running job is cancelled', () =>
    expect(
      stepsOf((add) => {
        const cancel = add('a', () => cancel());
        add('b');
      }),
    ).toBe('a1 b1 b2'));

  it('goes on to the next when a job throws', () =>
    expect(stepsOf((add) => [add('a', () => JSON.parse('{')), add('b')])).toBe('a1 b1 b2'));
});

describe('parameters', () => {
  const SPECS = {
    speed: real(0.2, 0, 1, ''),
    samples: whole(7, 1, 20, ''),
    planner: choice(['astar', 'rrt'], ''),
    frame: fixed(text('map', '')),
    is_on: flag(true, ''),
  };

  it.each([
    ['speed', 1.5, 'speed is 1.5, but must be a number from 0 to 1. Using 0.2.'],
    ['speed', NaN, 'speed is NaN, but must be a number from 0 to 1. Using 0.2.'],
    ['speed', '0.5', 'speed is "0.5", but must be a number from 0 to 1. Using 0.2.'],
    ['samples', 2.5, 'samples is 2.5, but must be a whole number from 1 to 20. Using 7.'],
    ['planner', 'prm', 'planner is "prm", but must be one of astar, rrt. Using "astar".'],
    ['frame', 3, 'frame is 3, but must be text. Using "map".'],
    ['is_on', 0, 'is_on is 0, but must be true or false. Using true.'],
  ])('fall back to the default when %s is %o, and say so', (name, value, problem) => {
    const problems = [];
    expect(resolveParameters(SPECS, { [name]: value }, (text) => problems.push(text))[name]).toBe(
      SPECS[name].initial,
    );
    expect(problems).toEqual([problem]);
  });

  it('take the ends of their ranges, false and empty text', () => {
    const values = { speed: 0, samples: 20, planner: 'rrt', frame: '', is_on: false };
    expect(resolveParameters(SPECS, values)).toEqual(values);
  });

  function served() {
    const { graph, sender, receiver } = twoNodes();
    const { values, onChange } = declareParameters(receiver, SPECS);
    const changes = [];
    onChange((names) => changes.push(names));
    const set = (service, type, wanted) => {
      const parameters = Object.entries(wanted).map(([name, value]) => ({
        name,
        value: toValueMessage(typeof value === 'number' ? 'double' : 'string', value),
      }));
      let response;
      sender
        .client({ name: `rcl_interfaces/srv/${type}` }, `receiver/${service}`)
        .call({ parameters }, (answer) => (response = answer));
      graph.run(0.1);
      return response;
    };
    return { values, changes, set };
  }

  it('are set one by one, with a reason for each that is refused', () => {
    const { values, changes, set } = served();
    const { results } = set('set_parameters', 'SetParameters', { speed: 0.5, frame: 'odom', sample: 3 });
    expect(results.map(({ reason }) => reason)).toEqual([
      '',
      'frame can be set only at start.',
      'receiver has no parameter sample. Did you mean samples?',
    ]);
    expect([values.speed, values.frame, changes]).toEqual([0.5, 'map', [['speed']]]);
  });

  it('are set all together or not at all, when that is asked for', () => {
    const { values, changes, set } = served();
    const atomically = (samples) =>
      set('set_parameters_atomically', 'SetParametersAtomically', { speed: 0.5, samples }).result.successful;
    expect([atomically(99), values.speed]).toEqual([false, 0.2]);
    expect([atomically(9), values.speed, changes]).toEqual([true, 0.5, [['speed', 'samples']]]);
  });
});
