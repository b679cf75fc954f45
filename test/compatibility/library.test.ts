import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.ts';
import * as consumer from './surface/consumer.ts';
import { consumerErrors, describeExports } from './surface/library.ts';
import { lost, released } from './surface/released.ts';

const EXPORTS = released('exports');
const keysOf = (registry) => EXPORTS[registry].slice(1).map((fact) => fact.replace('value.', ''));

it('declares every released export, with its members', () => {
  const today = describeExports();
  const missing = Object.entries(EXPORTS).flatMap(([name, facts]) =>
    lost(facts, today[name]).map((fact) => `${name}: ${fact}`),
  );
  expect(missing).toEqual([]);
});

it('exports every released value', () => {
  const values = Object.keys(EXPORTS).filter((name) => EXPORTS[name].includes('value'));
  expect(lost(values, Object.keys(library))).toEqual([]);
  expect([library.FREE, library.OCCUPIED, library.UNKNOWN]).toEqual([0, 100, -1]);
});

describe('a program written for the release', () => {
  const near = (value) => expect.closeTo(value, 1);

  it('compiles', () => {
    expect(consumerErrors()).toEqual([]);
  });

  it.each([...keysOf('PLANNERS'), 'own'])('plans with %s', (name) => {
    expect(consumer.plan(name)).toBeCloseTo(2, 0);
  });

  it.each([...keysOf('STEERINGS'), 'chooseVelocity'])('follows a guide to the left with %s', (name) => {
    const { v, w } = consumer.steer(name);
    expect(v).toBeGreaterThan(0);
    expect(w).toBeGreaterThan(0);
  });

  it.each(keysOf('MAPPERS'))('maps with %s', (method) => {
    expect(consumer.map(method)).toMatchObject({ pose: { x: near(1.5), y: near(1) }, hasWalls: true });
  });

  it('localizes', () => {
    expect(consumer.localize()).toMatchObject({
      pose: { x: near(1.5), y: near(1) },
      state: 'localized',
      tellingWay: 0.5,
    });
  });

  it('uses the smaller tools', () => {
    expect(consumer.brake()).toEqual({ limited: 0.2, free: 0.1, blocked: true });
    expect(consumer.fuse()).toEqual({ x: near(1), isMotionFilter: true });
    expect(consumer.solve()).toEqual({ x: near(2), covariances: 2 });
    expect(consumer.survey()).toEqual({
      hasLines: [true, true],
      region: 0,
      range: near(3),
      cells: [0, 1, 2],
    });
    expect(consumer.regulate()).toBeCloseTo(0.4);
  });
});
