import { describe, expect, it } from 'vitest';
import { distance } from '../../src/math/pose.ts';
import { box, disc } from '../../src/sim/shapes.ts';
import { Scenario } from '../../src/stack/scenario.ts';
import { at, isCommandedStill, ROOM, simulate, START } from '../support/scenes.ts';

const GOAL = at(3.5, 1.5);
const create = (values, options = {}) =>
  new Scenario({ map: ROOM, start: START, parameters: values, ...options });
const withZone = (zone) =>
  create({
    guard: { collision_zones: JSON.stringify([{ name: 'near', ...zone }]) },
    navigator: { wait_timeout: 30 },
  });
const statusOf = (scenario) => scenario.simulation.goals.status;

describe('collision zones', () => {
  it('stop the robot while someone stands beside its way, and name the zone', () => {
    const scenario = withZone({ action: 'stop', radius: 0.5 });
    const leave = scenario.add(disc(2, 1.95, 0.1));
    expect(scenario.drive(GOAL)).toMatchObject({
      reason: 'stop_zone',
      message: expect.stringContaining('"near"'),
    });
    expect(distance(scenario.pose, at(2, 1.95)) - 0.1).toBeGreaterThan(0.4);
    expect([...scenario.holds]).toEqual(['stop_zone']);
    scenario.after(25, leave);
    expect(scenario.drive(GOAL).reason).toBe('reached');
  });

  it('slow it to their share of the speed, all the way to a goal', () => {
    const scenario = withZone({ action: 'slowdown', radius: 2, slowdown_ratio: 0.3 });
    const trip = scenario.simulation.send(at(1.6, 1.5, 1));
    const { base } = scenario.simulation.robot;
    scenario.advance(3);
    expect(statusOf(scenario).slowed_by).toBe('collision_zone');
    expect(scenario.advance(60, () => base.command.v > 0.3 * 0.22 + 1e-9)).toBe(false);
    expect(trip.result.reason).toBe('reached');
  });

  it("do not keep Nav2's usual approach zone from a goal beside a wall", () => {
    const scenario = withZone({ action: 'approach', time_before_collision: 1.2, min_points: 6 });
    expect(scenario.drive(at(1, 0.16, -1.57)).reason).toBe('reached');
  });

  it('keep the robot still if they cannot be read', () => {
    const simulation = simulate({ parameters: { guard: { collision_zones: '[{"action": "stop"}]' } } });
    simulation.send(GOAL);
    expect(simulation.graph.run(6, () => !isCommandedStill(simulation))).toBe(false);
    expect(simulation.goals.status.message).toMatch(/cannot use the value of collision_zones/);
  });
});

describe('a second lidar', () => {
  const LOW = { '*': { obstacle_scan_topics: 'low_scan /scan' } };
  const obstacles = [{ ...box(2.2, 1.5, 0.2, 0.6), height: 0.08 }];

  it('takes the robot round a box that the main lidar looks over', () => {
    const [alone, helped] = [{}, LOW].map((values) => create(values, { obstacles }));
    alone.simulation.send(GOAL);
    expect(alone.advance(15, () => alone.contacts > 0)).toBe(true);
    expect([helped.drive(GOAL).reason, helped.contacts]).toEqual(['reached', 0]);
  });

  it('stops the robot when it falls silent, and is named', () => {
    const scenario = create(LOW);
    scenario.simulation.send(GOAL);
    scenario.advance(3);
    scenario.intercept('low_scan', () => undefined);
    scenario.advance(1);
    expect(isCommandedStill(scenario.simulation)).toBe(true);
    expect(statusOf(scenario)).toMatchObject({
      reason: 'no_scan',
      message: expect.stringContaining('/low_scan'),
    });
  });
});
