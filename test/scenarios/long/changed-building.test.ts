import { describe, expect, it } from 'vitest';
import { distance } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { toHeader, toTransform } from '../../../src/messages/convert.ts';
import { Path, TFMessage } from '../../../src/messages/standard.ts';
import { LATCHED } from '../../../src/ros/node.ts';
import { NAVIGATION } from '../../../src/stack/nodes.ts';
import { survey } from '../../../src/sim/survey.ts';
import { initialPoseValues } from '../../../src/stack/settings.ts';
import { Flat } from '../../support/changing.ts';
import { at, expectArrival, listen, ready, room, simulate, START } from '../../support/scenes.ts';
import { shareWithin3Sigma, watchDrops, watchErrors } from '../../support/surveyed.ts';

const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 1) }, (_, i) => i + 1);

describe.each(SEEDS)('keeps its pose (seed %i)', (seed) => {
  const tour = (simulation, inMap = (pose) => pose) => {
    const drops = watchDrops(simulation);
    for (const stop of Flat.STOPS.slice(1, 4)) {
      expect(simulation.drive(inMap(stop), 200).reason).toBe('reached');
      expect(distance(simulation.robot.base.pose, stop)).toBeLessThan(0.1);
    }
    expect([drops.count, simulation.robot.base.contacts]).toEqual([0, 0]);
  };
  const [start] = Flat.STOPS;

  it.each([0.92, 1.08])('on a map drawn to a scale of %f', (scale) => {
    const flat = new Flat(new Random(seed));
    const { map, inMap } = survey(
      [...flat.walls, ...flat.furniture],
      [at(0, 0), at(11, 6)],
      { resolution: 0.05, scale },
      flat.random,
    );
    tour(
      ready({ map, world: flat.grid(), start, seed, parameters: { amcl: initialPoseValues(inMap(start)) } }),
      inMap,
    );
  });

  it('when 30 % of the furniture has moved', () => {
    const flat = new Flat(new Random(seed));
    const map = flat.grid();
    flat.rearrange(3);
    tour(ready({ map, world: flat.grid(), start, seed }));
  });
});

describe('its uncertainty', () => {
  it('grows along a corridor with ragged walls, covers the truth, and leaves a goal there unconfirmed', () => {
    const { map } = survey([], [at(0, 0), at(24, 2)], { resolution: 0.05, ragged: 0.3 }, new Random(1));
    const simulation = ready({ map, world: room(24, 2), start: at(2, 1) });
    const errors = watchErrors(simulation);
    const { reason, message } = simulation.drive(at(11, 1));
    const { xx, yy } = errors.at(-1);
    expect(Math.sqrt(xx / yy)).toBeGreaterThan(4);
    expect(shareWithin3Sigma(errors)).toBeGreaterThan(0.97);
    expect(reason).toBe('unconfirmed');
    expect(Number(/about ([\d.]+) m off/.exec(message)[1])).toBeCloseTo(Math.sqrt(xx), 1);
  });

  it('grows on open floor, and shrinks again in a corner', () => {
    const simulation = ready({ map: room(12, 12), start: at(2, 2) });
    const errors = watchErrors(simulation);
    expect(simulation.drive(at(7, 7)).reason).toBe('unconfirmed');
    expectArrival(simulation, at(10, 10));
    expect(shareWithin3Sigma(errors)).toBeGreaterThan(0.97);
  });
});

it('keeps a wall in sight where that costs little, unless told not to', () => {
  const furthestFromWall = (prefer_landmarks) => {
    const simulation = ready({
      map: room(30, 14),
      start: at(2, 4),
      parameters: { planner: { prefer_landmarks } },
    });
    const plans = listen(simulation, Path, 'plan', LATCHED);
    simulation.send(at(28, 4));
    simulation.graph.run(5, () => plans.length > 0);
    const middle = plans[0].poses.map(({ pose }) => pose.position).filter(({ x }) => x > 6 && x < 24);
    return Math.max(...middle.map(({ y }) => y));
  };
  expect(furthestFromWall(true)).toBeLessThan(2.7);
  expect(furthestFromWall(false)).toBeCloseTo(4, 0);
});

it('drives by a static map → odom from another localizer, long after it was sent', () => {
  const simulation = simulate({ nodes: NAVIGATION.filter((name) => name !== 'amcl') });
  const transforms = [toTransform(toHeader(0, 'map'), 'odom', START)];
  simulation.user.publisher(TFMessage, '/tf_static', LATCHED).publish({ transforms });
  simulation.graph.run(30);
  expect(simulation.drive(at(2, 1.5)).reason).toBe('reached');
  expect(distance(simulation.robot.base.pose, at(2, 1.5))).toBeLessThan(0.1);
});
