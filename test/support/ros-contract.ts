import { expect, it } from 'vitest';
import { toHeader, toPath } from '../../src/messages/convert.ts';
import { Bool, DiagnosticStatus, Path, SetBool } from '../../src/messages/standard.ts';
import { BEST_EFFORT, LATCHED, RELIABLE } from '../../src/ros/node.ts';
import { GetParameters, SetParameters, toValueMessage } from '../../src/ros/parameter-services.ts';
import { choice, declareParameters, real, whole } from '../../src/ros/parameters.ts';

const Spin = { name: 'nav2_msgs/action/Spin' };

/**
 * What both implementations of the ROS interface must do.
 * `createNode(name, namespace, overrides)` makes a node, and `until(condition, seconds)` lets time pass.
 */
export function rosContract(createNode, until) {
  let count = 0;
  const pair = (overrides = {}) =>
    ['one', 'two'].map((name, i) => createNode(name, `/case${i ? count++ : count}`, overrides));
  const eventually = async (condition) => expect(await until(condition, 20)).toBe(true);
  const collect = (node, type, topic, qos) => {
    const heard = [];
    return Object.assign(heard, {
      cancel: node.subscribe(type, topic, qos, (message) => heard.push(message)),
    });
  };
  const call = async (node, type, name, request) => {
    const client = node.client(type, name);
    let response;
    await eventually(() => client.isReady());
    client.call(request, (answer) => (response = answer));
    await eventually(() => response !== undefined);
    return response;
  };

  it('delivers in order within a namespace, never inside publish, and not after cancelling', async () => {
    const [one, two] = pair();
    const publisher = one.publisher(Bool, 'topic', LATCHED);
    const heard = collect(two, Bool, `${one.namespace}/topic`, { ...LATCHED, depth: 10 });
    const elsewhere = collect(two, Bool, '/topic', RELIABLE);
    for (const data of [true, false, true]) {
      const before = heard.length;
      publisher.publish({ data });
      expect(heard).toHaveLength(before);
      await eventually(() => heard.length > before);
    }
    heard.cancel();
    await eventually(() => publisher.subscriberCount() === 0);
    expect([heard.map(({ data }) => data), elsewhere.length]).toEqual([[true, false, true], 0]);
  });

  it('gives a late subscriber what is latched, if it asks for it', async () => {
    const [one, two] = pair();
    const publisher = one.publisher(Bool, 'topic', LATCHED);
    publisher.publish({ data: false });
    publisher.publish({ data: true });
    const [volatile, latched] = [collect(two, Bool, 'topic', RELIABLE), collect(two, Bool, 'topic', LATCHED)];
    await eventually(() => latched.length > 0);
    await until(() => false, 0.2);
    expect([[...latched], [...volatile]]).toEqual([[{ data: true }], []]);
  });

  it('keeps best effort from a reliable subscriber, and shows both ends in the graph', async () => {
    const [one, two] = pair();
    const publisher = one.publisher(Bool, 'topic', BEST_EFFORT);
    const [strict, easy] = [collect(two, Bool, 'topic', RELIABLE), collect(two, Bool, 'topic', BEST_EFFORT)];
    one.every(0.05, () => publisher.publish({ data: true }));
    await eventually(() => easy.length > 3 && one.subscribersOf('topic').length === 2);
    expect(strict).toHaveLength(0);
    expect(two.publishersOf('topic')).toMatchObject([
      { node: `${one.namespace}/one`, type: Bool.name, reliable: false, latched: false },
    ]);
    expect(two.topics()).toContain(`${one.namespace}/topic`);
  });

  it('carries a path of 2,000 poses, and any text, whole', async () => {
    const [one, two] = pair();
    const path = toPath(
      toHeader(12.5, 'map'),
      Array.from({ length: 2000 }, (_, i) => ({ x: i / 7, y: i, yaw: 1 })),
    );
    const status = {
      level: 2,
      name: 'n',
      message: '지도 — 100 % × ½',
      hardware_id: '',
      values: [{ key: 'é', value: '→' }],
    };
    one.publisher(Path, 'path', LATCHED).publish(path);
    one.publisher(DiagnosticStatus, 'status', LATCHED).publish(status);
    const [paths, statuses] = [
      collect(two, Path, 'path', LATCHED),
      collect(two, DiagnosticStatus, 'status', LATCHED),
    ];
    await eventually(() => paths.length > 0 && statuses.length > 0);
    expect([paths[0], statuses[0]]).toEqual([path, status]);
  });

  it('outlives callbacks that throw', async () => {
    const [one, two] = pair();
    const publisher = one.publisher(Bool, 'topic', RELIABLE);
    const fail = () => {
      throw new Error('on purpose');
    };
    let heard = 0;
    two.subscribe(Bool, 'topic', RELIABLE, () => fail(heard++));
    one.every(0.05, () => fail(publisher.publish({ data: true })));
    await eventually(() => heard > 3);
  });

  it('repeats a timer by uptime until it is cancelled', async () => {
    const [one] = pair();
    const times = [];
    const cancel = one.every(0.1, () => times.push(one.uptime()) === 3 && cancel());
    await eventually(() => one.uptime() > 0.6 && times.length >= 3);
    expect(times).toHaveLength(3);
    expect(times[2]).toBeGreaterThan(0.29);
  });

  it('finishes long work, unless it is cancelled', async () => {
    const [one] = pair();
    const results = [];
    function* count(to) {
      for (let i = 0; i < to; i++) yield;
      return to;
    }
    one.work(count(10), (result) => results.push(result))();
    one.work(count(100_000), (result) => results.push(result));
    await eventually(() => results.length > 0);
    expect(results).toEqual([100_000]);
  });

  it('answers a service, at once or later', async () => {
    const [one, two] = pair();
    one.serve(SetBool, 'now', ({ data }, respond) => respond({ success: !data, message: 'now' }));
    one.serve(SetBool, 'later', (_, respond) => {
      const cancel = one.every(0.1, () => (cancel(), respond({ success: true, message: 'later' })));
    });
    expect(await call(two, SetBool, 'now', { data: true })).toEqual({ success: false, message: 'now' });
    expect(await call(two, SetBool, 'later', { data: true })).toEqual({ success: true, message: 'later' });
  });

  it('runs actions to success, abortion and cancellation, with feedback', async () => {
    const [one, two] = pair();
    one.serveAction(Spin, 'spin', (handle) => {
      one.every(0.05, () => {
        handle.feedback({ angular_distance_traveled: 0.5 });
        if (handle.isCancelRequested()) handle.finish('canceled', {});
        else if (handle.goal.target_yaw < 3)
          handle.finish(handle.goal.target_yaw === 1 ? 'succeeded' : 'aborted', { error_code: 7 });
      });
    });
    const client = two.actionClient(Spin, 'spin');
    await eventually(() => client.isReady());
    const results = {};
    const feedback = [];
    const send = (target_yaw) =>
      client.send(
        { target_yaw },
        (status, result) => (results[target_yaw] = [status, result.error_code ?? 0]),
        (one) => feedback.push(one),
      );
    [1, 2].forEach(send);
    await eventually(() => results[1] && results[2]);
    feedback.length = 0;
    const cancel = send(3);
    await eventually(() => feedback.length > 2);
    cancel();
    await eventually(() => results[3] !== undefined);
    expect(results).toEqual({ 1: ['succeeded', 7], 2: ['aborted', 7], 3: ['canceled', 0] });
    expect(feedback[0]).toEqual({ angular_distance_traveled: 0.5 });
  });

  it('checks parameters at start and while running, and takes 1 for 1.0', async () => {
    const [one, two] = pair({ speed: 2, count: 'many' });
    const { values } = declareParameters(one, {
      speed: real(0.5, 0, 3, ''),
      count: whole(4, 1, 9, ''),
      mode: choice(['a', 'b'], ''),
    });
    expect(values).toMatchObject({ speed: 2, count: 4, mode: 'a' });
    const changes = [
      ['speed', 'integer', 1],
      ['count', 'integer', 10],
      ['mode', 'double', 1],
      ['use_sim_time', 'bool', true],
      ['nothing', 'bool', true],
    ];
    const parameters = changes.map(([name, kind, value]) => ({ name, value: toValueMessage(kind, value) }));
    const { results } = await call(two, SetParameters, 'one/set_parameters', { parameters });
    expect(results.map(({ successful }) => successful)).toEqual([true, false, false, false, false]);
    expect(results[1].reason).toContain('from 1 to 9');
    const read = await call(two, GetParameters, 'one/get_parameters', { names: ['speed', 'count'] });
    expect(read.values).toMatchObject([
      { type: 3, double_value: 1 },
      { type: 2, integer_value: 4n },
    ]);
  });

  it('knows which types are installed', () => {
    const [one] = pair();
    expect([one.hasType(Bool), one.hasType({ name: 'absent_msgs/msg/Thing' })]).toEqual([true, false]);
  });
}
