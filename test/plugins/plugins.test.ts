import { describe, expect, it } from 'vitest';
import { steerTowards } from '../../src/control/controllers/controller.ts';
import { CONTROLLERS } from '../../src/control/controllers/controllers.ts';
import { costByPosition } from '../../src/maps/cost-layer.ts';
import { LETHAL } from '../../src/maps/costmap.ts';
import { between, distance } from '../../src/math/pose.ts';
import { Twist } from '../../src/messages/standard.ts';
import { manoeuvre, wait } from '../../src/navigation/motions.ts';
import { PLANNERS } from '../../src/planning/planners.ts';
import { Robot } from '../../src/robot/robot.ts';
import { RELIABLE } from '../../src/ros/node.ts';
import { declareParameters, real } from '../../src/ros/parameters.ts';
import { box } from '../../src/sim/shapes.ts';
import { createStack } from '../../src/stack/create-stack.ts';
import { Scenario } from '../../src/stack/scenario.ts';
import { at, room, ROOM, START, twoRooms } from '../support/scenes.ts';

const GOAL = at(4, 1.5);
const create = (parts, options = {}) =>
  new Scenario({ map: ROOM, start: START, stack: createStack(parts), ...options });
const speedOf = (scenario) => scenario.simulation.robot.base.velocity.v;
const SHUT_DOOR = { map: twoRooms(1), obstacles: [box(3, 1.5, 0.1, 1)] };

/** Drives to the goal, and gives the true poses on the way. */
function arrive(scenario, goal = GOAL) {
  const trail = scenario.simulation.record();
  expect(scenario.drive(goal).reason).toBe('reached');
  expect(distance(scenario.pose, goal)).toBeLessThan(0.05);
  expect(scenario.contacts).toBe(0);
  return trail;
}

describe('each kind of part', () => {
  it('drives by a planner that is a plain function', () => {
    const goals = [];
    const straight = (_, start, goal) => (goals.push(goal), [start, goal]);
    arrive(create({ planners: { straight }, planner: 'straight' }));
    expect(goals.length).toBeGreaterThan(0);
  });

  it("takes Trundle's own planner and controller as plugins", () => {
    const parts = { planners: { mine: PLANNERS.tiles }, controllers: { mine: CONTROLLERS.dwa } };
    const [own, asPlugins] = [{}, { ...parts, planner: 'mine', controller: 'mine' }].map((each) =>
      arrive(create(each, { map: twoRooms(0.6) }), at(5, 2.3)),
    );
    expect(asPlugins.length / own.length).toBeCloseTo(1, 1);
  });

  it('drives by a controller', () => {
    let calls = 0;
    const pursuit = () => (problem) => {
      const { x, y } = between(problem.pose, { ...problem.referencePath.at(0.3), yaw: 0 });
      calls++;
      return steerTowards(Math.atan2(y, x), problem);
    };
    arrive(create({ controllers: { pursuit }, controller: 'pursuit' }), at(3, 2));
    expect(calls).toBeGreaterThan(50);
  });

  it('slows for a regulator, and shows its reason', () => {
    const slow = (_, { poseInMap }) => (poseInMap.x > 2 ? { limit: 0.08, reason: 'carpet' } : undefined);
    const scenario = create({ regulators: { slow } });
    scenario.simulation.send(GOAL);
    scenario.advance(20, () => scenario.pose.x > 1.7);
    expect(speedOf(scenario)).toBeGreaterThan(0.15);
    scenario.advance(20, () => scenario.pose.x > 2.3);
    expect(speedOf(scenario)).toBeCloseTo(0.08, 1.6);
    expect(scenario.simulation.goals.status.slowed_by).toBe('carpet');
  });

  it('waits while a regulator allows no speed, says so, and gives up only after wait_timeout', () => {
    let isRed = true;
    const light = () => (isRed ? { limit: 0, reason: 'red_light' } : undefined);
    const scenario = create({ regulators: { light } }, { parameters: { navigator: { wait_timeout: 40 } } });
    expect(scenario.drive(GOAL)).toMatchObject({
      reason: 'plugin_hold',
      message: expect.stringContaining('red_light'),
      seconds: expect.closeTo(40, -0.5),
    });
    expect([scenario.travelled, [...scenario.holds]]).toEqual([0, ['plugin_hold']]);
    scenario.after(30, () => (isRed = false));
    arrive(scenario);
  });

  it("tries a recovery before Trundle's own", () => {
    const knock = {
      doing: 'Knocking',
      causes: ['blocked'],
      *run({ context }) {
        yield* manoeuvre(context, { motion: 'spin', amount: 0.5, seconds: 5 });
        openDoor();
        yield* wait(context, 1);
      },
    };
    const scenario = create({ recoveries: { knock } }, { map: SHUT_DOOR.map });
    const openDoor = scenario.add(SHUT_DOOR.obstacles[0]);
    arrive(scenario);
    const recoveries = scenario.log.filter(({ text }) => text.includes('blocks every way'));
    expect(recoveries[0].text).toMatch(/Knocking\.$/);
  });

  it.each([60, LETHAL])(
    'plans round a patch that a layer gives the cost %i, from when its revision changes',
    (cost) => {
      let isWet = false;
      const patch = ({ x, y }) => (isWet && Math.abs(x - 2.5) < 0.5 && Math.abs(y - 1.5) < 0.4 ? cost : 0);
      const scenario = create({ costLayers: { wet: costByPosition(patch, () => isWet) } });
      const offsetAtMiddle = (trail) => Math.abs(trail.findLast(({ x }) => Math.abs(x - 2.5) < 0.05).y - 1.5);
      expect(offsetAtMiddle(arrive(scenario))).toBeLessThan(0.05);
      isWet = true;
      scenario.advance(1.5);
      expect(offsetAtMiddle(arrive(scenario, START))).toBeGreaterThan(0.35);
    },
  );

  it('runs a node with parameters of its own, which can command the robot', async () => {
    const parameters = { target_x: real(0, 0, 9, 'Where to go, in m.') };
    let arrival;
    const start = (node) =>
      (arrival = new Robot(node).goTo(at(declareParameters(node, parameters).values.target_x, 1.5)));
    const scenario = create({
      nodes: { courier: { parameters, start } },
      parameters: { courier: { target_x: 2 } },
    });
    scenario.advance(15);
    expect((await arrival).message).toBe('Reached the goal.');
    expect(scenario.pose.x).toBeCloseTo(2, 1);
  });
});

describe('a part that fails', () => {
  const fail = () => expect.unreachable('boom');
  const hang = () => {
    for (;;);
  };
  function* endless() {
    for (;;) yield;
  }
  const recovery = (run) => ({ recoveries: { bad: { doing: 'Failing', causes: ['blocked'], run } } });
  const planner = (bad) => ({ planners: { bad }, planner: 'bad' });
  const controller = (bad) => ({ controllers: { bad }, controller: 'bad' });
  const later = (action) => ({ nodes: { bad: { start: (node) => node.every(3, () => action(node)) } } });

  it.each([
    [
      'planner',
      /threw "boom" at plugins.test.ts:\d+\./,
      planner(() => {
        throw new Error('boom');
      }),
    ],
    [
      'planner',
      /begins at .* in order from the start/,
      planner((_, start, goal) => [goal, { x: 3, y: 0.2 }, start]),
    ],
    ['planner', /did not return within 0.3 s/, planner(hang)],
    ['planner', /did not finish within 0.2 s/, planner(endless)],
    ['planner', /is async/, planner(async () => [])],
    ['planner', /finite x and y/, planner(() => [{ x: NaN, y: 0 }])],
    ['planner', /does not fit at/, planner((_, start, goal) => [start, { x: 3, y: 0.2 }, goal])],
    ['controller', /threw/, controller(() => fail)],
    ['controller', /threw/, controller(fail)],
    ['controller', /did not return/, controller(() => hang)],
    ['controller', /finite numbers/, controller(() => () => ({ v: 1, w: 0 }))],
    [
      'regulator',
      /threw/,
      { regulators: { bad: (_, { poseInMap }) => (poseInMap.x > 1.5 ? fail() : undefined) } },
    ],
    ['regulator', /did not return/, { regulators: { bad: hang } }],
    ['regulator', /zero or more/, { regulators: { bad: () => ({ limit: NaN, reason: '' }) } }],
    ['recovery', /threw/, recovery(fail), SHUT_DOOR],
    [
      'recovery',
      /did not return/,
      recovery(function* () {
        yield;
        hang();
      }),
      SHUT_DOOR,
    ],
    ['recovery', /did not finish within 5 s/, recovery(endless), SHUT_DOOR],
    [
      'recovery',
      /must give undefined/,
      recovery(function* () {
        yield;
        return { reason: 'reached', message: '' };
      }),
      SHUT_DOOR,
    ],
    ['cost layer', /threw/, { costLayers: { bad: costByPosition(fail) } }],
    ['cost layer', /did not finish/, { costLayers: { bad: { costs: endless } } }],
    ['cost layer', /one cost for each cell/, { costLayers: { bad: { costs: () => new Uint8Array(3) } } }],
    ['node', /threw/, later(fail)],
    ['node', /did not return/, later(hang)],
    ['node', /may not publish on cmd_vel/, later((node) => node.publisher(Twist, 'cmd_vel', RELIABLE))],
  ])('ends the goal with the name of the %s: %s', (kind, words, parts, options = {}) => {
    const timeLimits = { call: 0.3, job: 0.2, recovery: 5 };
    // Only a part that hangs gets so little time: on a busy computer, it could cut the others short.
    const limited = /did not/.test(words)
      ? { timeLimits: /return/.test(words) ? { call: 0.3 } : { ...timeLimits, call: 9 } }
      : {};
    const scenario = create({ name: 'mine', ...parts, ...limited }, options);
    const { reason, message } = scenario.drive(GOAL);
    expect(reason).toBe('plugin_failed');
    expect(message).toContain(`The ${kind} "bad" of the plugin "mine"`);
    expect(message).toMatch(words);
    scenario.advance(0.5);
    expect(scenario.advance(2, () => speedOf(scenario) !== 0)).toBe(false);
    expect(scenario.log.filter(({ text }) => text.startsWith('Internal error'))).toEqual([]);
  });

  it('does not keep the next goal from being reached', () => {
    let failures = 1;
    const scenario = create({ regulators: { flaky: () => (failures-- > 0 ? fail() : undefined) } });
    expect(scenario.drive(GOAL).reason).toBe('plugin_failed');
    arrive(scenario);
  });
});

it('keeps a reckless controller to the speed limit, and out of a glass wall on the map', () => {
  const pane = box(3, 1, 0.1, 2);
  const scenario = create(
    { controllers: { ram: () => () => ({ velocity: { v: 9, w: 0 }, seconds: 99 }) }, controller: 'ram' },
    {
      map: room(5, 3, [pane]),
      world: room(5, 3),
      obstacles: [{ ...pane, material: 'glass' }],
      parameters: { '*': { max_vel_x: 0.15 } },
    },
  );
  scenario.simulation.send(at(4, 1));
  expect(
    scenario.advance(60, () => scenario.simulation.robot.base.command.v > 0.151 || scenario.contacts > 0),
  ).toBe(false);
  expect(scenario.travelled).toBeGreaterThan(0.5);
});

it.each([
  [{ regulator: {} }, /unknown key "regulator". Did you mean regulators/],
  [{ regulators: [() => undefined] }, /as an object/],
  [{ planners: { astar: () => [] } }, /"astar" has a name that is taken/],
  [{ nodes: { guard: { start() {} } } }, /"guard" has a name that is taken/],
  [{ plugins: [{ planners: { a: () => [] } }, { planners: { a: () => [] } }] }, /taken/],
  [{ planners: { 'my planner': () => [] } }, /letters, digits and underscores/],
  [{ planners: { mine: null } }, /must be a generator function/],
  [{ controllers: { mine: (problem) => problem } }, /without arguments/],
  [{ recoveries: { mine: { doing: '', causes: ['emergency_stop'], run() {} } } }, /causes from blocked/],
  [{ timeLimits: { call: 0 } }, /above zero/],
  [{ planner: 'mine' }, /planner is "mine", but must be one of tiles/],
  [{ parameters: { guard: { max_velx: 0.1 } } }, /guard has no parameter "max_velx". Did you mean max_vel_x/],
  [{ parameters: { gaurd: { max_vel_x: 0.1 } } }, /no node "gaurd"/],
  [{ nodes: { mine: { start: () => expect.unreachable('boom') } } }, /The node "mine" threw/],
])('refuses a stack that is put together wrongly (%#)', (parts, words) => {
  expect(() => create(parts)).toThrow(words);
});
