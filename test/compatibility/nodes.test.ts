import { describe, expect, it } from 'vitest';
import { DiagnosticStatus, Path } from '../../src/messages/standard.ts';
import { LATCHED, RELIABLE } from '../../src/ros/node.ts';
import { checkParameter, COMMON_PARAMETERS } from '../../src/ros/parameters.ts';
import { NAVIGATION, NODES } from '../../src/stack/nodes.ts';
import { at, isCommandedStill, listen, ready, simulate, START } from '../support/scenes.ts';
import { describeGraph } from './surface/graph.ts';
import { lost, released } from './surface/released.ts';

it.each(Object.entries(released('parameters')))(
  '%s accepts the parameters that it did',
  async (node, then) => {
    const today = { ...COMMON_PARAMETERS, ...(await NODES[node]()).parameters };
    expect(lost(Object.keys(then), Object.keys(today))).toEqual([]);
    const problems = Object.entries(then).flatMap(([name, { kind, values, fixed }]) => [
      today[name].kind !== kind && `${name} is no longer a ${kind}.`,
      today[name].fixed && !fixed && `${name} can no longer be set while running.`,
      // Text that is no topic's name ended the node then, and is refused now.
      ...values.map((value) =>
        checkParameter(name, today[name], name === 'scan_topic' ? value.replace(' ', '/') : value),
      ),
    ]);
    expect(problems.filter(Boolean)).toEqual([]);
  },
);

it('has every released topic, service, action and status key', () => {
  const [then, today] = [released('graph'), describeGraph()];
  // The local planner now does what the navigator read the keep-out mask for.
  today.endpoints.navigator.push(
    ...today.endpoints.local_planner.filter((fact) => fact.includes('keepout_filter_mask')),
  );
  const missing = ['endpoints', 'statusKeys'].flatMap((part) =>
    Object.entries(then[part]).flatMap(([owner, facts]) =>
      lost(facts, today[part][owner]).map((fact) => `${owner}: ${fact}`),
    ),
  );
  expect(missing).toEqual([]);
});

describe('the order as text', () => {
  const { order, plan } = released('order');
  const fieldsOf = ({ values }) => Object.fromEntries(values.map(({ key, value }) => [key, value]));

  it('is still published, and names the active plan', () => {
    const simulation = ready();
    const orders = listen(simulation, DiagnosticStatus, 'navigator/order');
    const plans = listen(simulation, Path, 'active_plan');
    simulation.send(at(START.x + 1, START.y));
    simulation.graph.run(1);
    const [then, now] = [order, orders.at(-1)].map(fieldsOf);
    expect(now).toMatchObject({ ...then, id: expect.stringMatching(/^[\d.]+$/), plan: expect.any(String) });
    const { sec, nanosec } = plans.at(-1).header.stamp;
    expect(Number(now.plan)).toBeCloseTo(sec + nanosec / 1e9, 6);
  });

  it('drives the robot when no navigator of ours runs, for as long as it is repeated', () => {
    const simulation = simulate({ nodes: NAVIGATION.filter((name) => name !== 'navigator') });
    const { user, graph, robot } = simulation;
    graph.run(2);
    user.publisher(Path, 'active_plan', LATCHED).publish(plan);
    const orders = user.publisher(DiagnosticStatus, 'navigator/order', RELIABLE);
    const stopOrdering = user.every(0.1, () => orders.publish(order));
    graph.run(3);
    expect(robot.base.pose.x - START.x).toBeGreaterThan(0.25);
    expect(isCommandedStill(simulation)).toBe(false);
    stopOrdering();
    graph.run(1);
    expect(isCommandedStill(simulation)).toBe(true);
  });
});
