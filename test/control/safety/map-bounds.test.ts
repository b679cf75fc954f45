import { describe, expect, it } from 'vitest';
import { LocalMap } from '../../../src/control/behaviors/local-map.ts';
import { mappedRanges, withDoubt } from '../../../src/control/safety/map-bounds.ts';
import { cellCentreInMap, OCCUPIED } from '../../../src/maps/grid.ts';
import { distance, IDENTITY, transformPoints } from '../../../src/math/pose.ts';
import { box, distanceToShape, signedDistanceToShape } from '../../../src/sim/shapes.ts';
import { World } from '../../../src/sim/world.ts';
import { forSeeds } from '../../support/properties.ts';
import { ROUND } from '../../support/robots.ts';
import { at, room, ROOM } from '../../support/rooms.ts';
import { observationOf, wallsOf } from '../../support/scans.ts';

describe('the ranges that a map promises', () => {
  it("are those of the simulator's own ray casting", () =>
    forSeeds(20, (random) => {
      const pose = at(random.uniform(0.6, 4), random.uniform(0.6, 2.2), random.uniform(-3, 3));
      const [ranges, world] = [mappedRanges(ROOM, pose, IDENTITY, 9), new World(ROOM)];
      for (let degrees = 0; degrees < 360; degrees += 2)
        expect(ranges[degrees]).toBeCloseTo(
          world.cast({ ...pose, yaw: pose.yaw + (degrees * Math.PI) / 180 }, 9),
          4,
        );
    }));
});

const HALL = room(4, 3);
const HALL_WALLS = wallsOf(4, 3).map((wall) => ({ ...wall, x: wall.x + 2, y: wall.y + 1.5 }));
/** The wall at x = 4 gives no return. */
const WITH_GLASS = HALL_WALLS.filter(({ x }) => x < 4);
const maskOf = (zone, value = OCCUPIED) => ({
  ...HALL,
  cells: HALL.cells.map((_, cell) => (distanceToShape(zone, cellCentreInMap(HALL, cell)) === 0 ? value : 0)),
});

describe('the local map', () => {
  function observed(shapes, pose, { hypotheses, ...layers } = {}) {
    const localMap = new LocalMap(() => ({
      mapFromOdom: [IDENTITY],
      isSure: true,
      isComplete: true,
      ...hypotheses,
    }));
    Object.assign(localMap, { map: HALL }, layers).observe(observationOf(shapes, pose), ROUND, 1, 0);
    return localMap;
  }
  const boundsOf = ({ field, memory }) => field.points.slice(memory.points.length);

  it('adds nothing where the lidar shows the mapped walls, even a few centimetres off', () => {
    const shifted = HALL_WALLS.map((wall) => ({ ...wall, x: wall.x + 0.04 }));
    expect(boundsOf(observed(shifted, at(3.4, 1.5)))).toEqual([]);
  });

  it('holds a mapped wall that gives no return', () => {
    const localMap = observed(WITH_GLASS, at(3.4, 1.5, 1));
    expect(localMap.field.distanceAt(3.9, 1.5)).toBeCloseTo(0.1, 2);
    for (const { x } of boundsOf(localMap)) expect(x).toBeCloseTo(4, 1.3);
  });

  it('does not hold the robot by a mapped wall that runs through its own body', () => {
    const pose = at(3.95, 1.5);
    const gaps = boundsOf(observed(WITH_GLASS, pose)).map((point) => distance(point, pose) - ROUND.radius);
    expect(Math.min(...gaps)).toSatisfy((gap) => gap > 0.1 && gap < 0.3);
  });

  it('fences a keep-out zone along its edge, in the odometry frame', () => {
    const [zone, mapFromOdom] = [box(2, 1.5, 0.6, 0.4), at(1.2, 1.5, 2)];
    const bounds = boundsOf(
      observed([], IDENTITY, {
        map: undefined,
        keepOut: maskOf(zone),
        hypotheses: { mapFromOdom: [mapFromOdom] },
      }),
    );
    expect(bounds.length).toBeGreaterThanOrEqual(2 / 0.03);
    for (const point of transformPoints(mapFromOdom, bounds))
      expect(signedDistanceToShape(zone, point)).toBeCloseTo(0, 6);
  });

  it('keeps off the walls of every pose that is possible, with 0.3 m for doubt', () => {
    const hypotheses = { mapFromOdom: [at(3.2, 1.5), at(0.7, 1.5)], isSure: false };
    const { field } = observed([], IDENTITY, { hypotheses });
    expect([field.distanceAt(0.4, 0), field.distanceAt(-0.3, 0)]).toEqual([
      expect.closeTo(0.1, 2),
      expect.closeTo(0.1, 2),
    ]);
  });

  it('is fenced in only when there are keep-out zones and the robot could be anywhere', () => {
    const keepOut = maskOf(box(2, 1.5, 0.6, 0.4));
    const isFencedIn = (layers, isComplete) =>
      observed([], at(1, 1), { ...layers, hypotheses: { isSure: false, isComplete } }).isFencedIn;
    expect([isFencedIn({ keepOut }, false), isFencedIn({ keepOut }, true), isFencedIn({}, false)]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('slows for a speed zone under any pose that is possible', () => {
    const hypotheses = { mapFromOdom: [at(1, 1.5), at(2, 1.5)], isSure: false };
    const localMap = observed([], IDENTITY, { speedMask: maskOf(box(2, 1.5, 0.6, 0.4), 40), hypotheses });
    const { zoneShareAt } = localMap.surroundings(0, 0, (value) => value / 100);
    expect([at(0, 0), at(1, 0), at(0.5, 0)].map(zoneShareAt)).toEqual([0.4, 0.4, 1]);
  });
});

it('never brings a doubtful bound so near that the robot cannot turn', () =>
  expect([1, 0.3, 0.12].map((x) => withDoubt(at(x, 0), IDENTITY, ROUND).x)).toEqual(
    [0.7, 0.135, 0.12].map((x) => expect.closeTo(x, 9)),
  ));
