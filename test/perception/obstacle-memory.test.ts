import { describe, expect, it } from 'vitest';
import { IDENTITY } from '../../src/math/pose.ts';
import { ObstacleMemory } from '../../src/perception/obstacle-memory.ts';
import { box, disc, distanceToShape } from '../../src/sim/shapes.ts';
import { at } from '../support/rooms.ts';
import { observationOf, sweepOf, wallsOf } from '../support/scans.ts';

const WALLS = wallsOf(4, 3);
const POST = disc(1, 0, 0.1);

function memoryOf(shapes, options = {}) {
  const memory = new ObstacleMemory({ range: 1.2, lifetime: 20, rolling: true, ...options });
  memory.update(sweepOf(shapes), IDENTITY, 0);
  return memory;
}

const holds = ({ points }, shape = POST) => points.some((point) => distanceToShape(shape, point) < 0.001);

describe('the obstacle memory', () => {
  it('marks what is within its range, in the fixed frame', () => {
    const memory = memoryOf([]);
    const pose = at(0.2, 0.1, 2);
    const marked = memory.update(sweepOf([...WALLS, POST], pose), pose, 0);
    expect(marked.length).toBeGreaterThan(4);
    for (const point of marked) expect(distanceToShape(POST, point)).toBeLessThan(0.001);
  });

  it('forgets a thing at once when the beams reach the wall behind it', () => {
    const memory = memoryOf([...WALLS, POST]);
    memory.update(sweepOf(WALLS), IDENTITY, 0.2);
    expect(memory.points).toEqual([]);
  });

  it('forgets it on the third sweep when the beams only stay silent', () => {
    const memory = memoryOf([POST]);
    expect([1, 2, 3].map((time) => (memory.update(sweepOf([]), IDENTITY, time), holds(memory)))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('keeps a hidden thing for its lifetime', () => {
    const [memory, screen] = [memoryOf([POST]), sweepOf([box(0.5, 0, 0.05, 1)])];
    expect([19, 21].map((time) => (memory.update(screen, IDENTITY, time), holds(memory)))).toEqual([
      true,
      false,
    ]);
  });

  it('keeps a thing that is too near to measure for ever', () => {
    const memory = memoryOf([POST]);
    for (let time = 0; time < 100; time += 10) memory.update(sweepOf([]), at(0.78, 0), time);
    expect(holds(memory)).toBe(true);
  });

  it.each([true, false])('drops what it leaves behind only if it rolls along (%s)', (rolling) => {
    const memory = memoryOf([POST], { rolling });
    memory.update(sweepOf([]), at(-1, 0), 1);
    expect(holds(memory)).toBe(!rolling);
  });

  it('follows a reset of the odometry, and is emptied by a restarted simulation', () => {
    const memory = memoryOf([POST]);
    memory.followReset({ time: false, pose: true, newFromOld: at(0, 1, Math.PI / 2) });
    expect([holds(memory), holds(memory, disc(0, 2, 0.1))]).toEqual([false, true]);
    memory.followReset({ time: true, pose: true, newFromOld: IDENTITY });
    expect(memory.points).toEqual([]);
  });

  it("retracts what turns out to be the robot's own, by where it lay from the robot then", () => {
    const [memory, other] = [memoryOf([]), disc(0.5, 0.8, 0.1)];
    memory.update(sweepOf([POST, other], at(0.5, 0)), at(0.5, 0), 0);
    memory.retract(({ x, y }) => x < 0.55 && Math.abs(y) < 0.2);
    expect([holds(memory), holds(memory, other)]).toEqual([false, true]);
  });

  it('forgets marks that the body has come to cover', () => {
    const memory = memoryOf([disc(1, 0, 0.02)]);
    expect(memory.points).not.toEqual([]);
    memory.observe(observationOf([], at(1, 0)), { radius: 0.1 }, 1);
    expect(memory.points).toEqual([]);
  });

  it('does not grow by marks that no later beam passes', () => {
    const memory = memoryOf([]);
    const sweep = { lidarInBase: IDENTITY, outline: sweepOf([POST]).outline, rangeTowards: () => NaN };
    for (let i = 0; i < 200; i++) memory.update(sweep, IDENTITY, 0.05 * i);
    expect([holds(memory), memory.points.length < 50]).toEqual([true, true]);
  });
});
