import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readGraph, writeGraph } from '../src/formats/graph-file.ts';
import { cellAt, cellCentreInMap, toGridFrame } from '../src/maps/grid.ts';
import { LogOddsGrid } from '../src/maps/log-odds-grid.ts';
import { LINE_METHODS, mapLines } from '../src/maps/map-lines.ts';
import { finish } from '../src/math/job.ts';
import { fitLine } from '../src/math/line-fit.ts';
import { compose, distance, IDENTITY, transformPoint, wrapAngle } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { box } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { align } from '../src/perception/align.ts';
import { Correlator, searchPoints } from '../src/slam/correlate.ts';
import { toKeyScan } from '../src/slam/key-scan.ts';
import { WEAK_PRIOR } from '../src/slam/loop-search.ts';
import { MapDrawer } from '../src/slam/map-drawer.ts';
import { findOnGraph } from '../src/slam/resume.ts';
import { SurfelMap } from '../src/perception/surfel-map.ts';
import { drive, HOUSE, HOUSE_TOUR, mapDrive } from './support/drives.ts';
import { scratch } from './support/files.ts';
import { forSeeds } from './support/properties.ts';
import { at, ROOM, room } from './support/scenes.ts';

const tour = [...drive(HOUSE, HOUSE_TOUR)];
const points = (...pairs) => pairs.map(([x, y]) => ({ x, y }));

it('finds a scan by correlation from a metre away, and refines it to a centimetre', () =>
  forSeeds(15, (random) => {
    const i = 180 + random.index(100);
    const map = new SurfelMap(
      [-12, -6, 6, 12].map((k) => ({ pose: tour[i + k].truth, scan: toKeyScan(tour[i + k].sweep) })),
    );
    const { surfels } = toKeyScan(tour[i].sweep);
    const centre = compose(
      tour[i].truth,
      at(random.uniform(-0.8, 0.8), random.uniform(-0.8, 0.8), random.uniform(-0.5, 0.5)),
    );
    const found = finish(
      new Correlator(map, searchPoints(surfels, 100), { centre, reach: 1.5, turn: 0.6 }).best(0.3),
    );
    expect(distance(align(map, surfels, found.pose, WEAK_PRIOR).pose, tour[i].truth)).toBeLessThan(0.015);
  }));

it('finds by branch and bound the score that trying every shift finds', () => {
  const map = new SurfelMap([{ pose: tour[200].truth, scan: toKeyScan(tour[200].sweep) }]);
  const sought = searchPoints(toKeyScan(tour[225].sweep).surfels, 40);
  const centre = compose(tour[225].truth, at(0.33, -0.2, 0.1));
  const best = (x, y, reach) =>
    finish(
      new Correlator(map, sought, {
        centre: at(centre.x + x, centre.y + y, centre.yaw),
        reach,
        turn: 0,
      }).best(0),
    )?.score ?? 0;
  const shifts = Array.from({ length: 15 }, (_, i) => (i - 7) / 10);
  expect(best(0, 0, 0.69)).toBeCloseTo(
    Math.max(...shifts.flatMap((x) => shifts.map((y) => best(x, y, 0)))),
    3,
  );
});

it.each([
  ['graph', 0.05],
  ['fastslam', 0.08],
  ['ekf', 0.1],
])('maps the house by the %s method to within %f m', (method, limit) => {
  const { mapper, rmse } = mapDrive(method, tour);
  expect(rmse).toBeLessThan(limit);
  const map = finish(new MapDrawer(0.05).draw(mapper.keyframes()));
  const world = new World(HOUSE);
  const walls = [...map.cells.keys()].filter((cell) => map.cells[cell] === 100);
  expect(walls.length).toBeGreaterThan(1500);
  expect(
    walls.filter((cell) => world.clearance(cellCentreInMap(map, cell), 1) < 2 * limit).length / walls.length,
  ).toBeGreaterThan(0.97);
});

describe('graph SLAM', () => {
  it('closes a long loop that odometry misses by a metre', () => {
    const hall = room(30, 16, [
      box(15, 8, 26, 12),
      box(0.3, 0.3, 0.6, 0.6),
      box(3.4, 0.2, 0.5, 0.4),
      box(5, 1.85, 0.7, 0.3),
      box(0.15, 3, 0.3, 0.8),
      box(7, 0.2, 0.3, 0.4),
    ]);
    const scans = [...drive(hall, points([1, 1], [29, 1], [29, 15], [1, 15], [1, 1], [9, 1]))];
    // Along the bare far side the wheels slip, which no scan can show.
    const slipping = scans.map((scan) =>
      scan.truth.y > 14.5 && Math.abs(scan.truth.x - 15) < 8
        ? { ...scan, step: { ...scan.step, x: 1.06 * scan.step.x } }
        : scan,
    );
    const { mapper, endError } = mapDrive('graph', slipping);
    expect(mapper.graph.edges.some(({ from, to, isLoop }) => isLoop && to - from > 150)).toBe(true);
    expect(Math.hypot(endError.x, endError.y)).toBeLessThan(0.1);
  });

  it('closes no false loop in a corridor of identical bays', () => {
    const bays = Array.from({ length: 9 }, (_, i) => box(3 + 3 * i, 0.15, 0.4, 0.3));
    expect(
      mapDrive('graph', drive(room(30, 2, bays), points([1.5, 1], [28, 1], [1.5, 1.1], [28, 1]))).rmse,
    ).toBeLessThan(0.25);
  });

  it('stops growing when the robot keeps circling one room', () => {
    const lap = [
      [1, 1],
      [4, 1],
      [3.6, 2],
      [1, 2],
    ];
    const sizeAfter = (laps) =>
      mapDrive('graph', drive(ROOM, points(...Array(laps).fill(lap).flat()))).mapper.graph.size;
    expect(sizeAfter(16) - sizeAfter(8)).toBeLessThan(5);
  });

  it('stops growing when the robot crosses one room from ever new sides', () => {
    const random = new Random(1);
    const stops = Array.from({ length: 80 }, () => [random.uniform(1, 3.6), random.uniform(1, 2)]);
    const sizeAfter = (count) =>
      mapDrive('graph', drive(ROOM, points(...stops.slice(0, count)))).mapper.graph.size;
    expect(sizeAfter(80) - sizeAfter(40)).toBeLessThan(5);
  });
});

describe('a pose graph file', () => {
  const { mapper } = mapDrive('graph', tour.slice(0, 420));
  const save = () => {
    const path = scratch()('house.graph');
    writeGraph(path, mapper, finish(mapper.graph.covariances()));
    return path;
  };

  it('holds the whole graph, on which the robot is found again with no guess', () => {
    const { graph, pose } = readGraph(save());
    expect([graph.poses, graph.edges.length, pose]).toEqual([
      mapper.graph.poses,
      mapper.graph.edges.length,
      mapper.pose,
    ]);
    expect(finish(new MapDrawer(0.05).draw(graph.placed()))).toEqual(
      finish(new MapDrawer(0.05).draw(mapper.keyframes())),
    );
    expect(
      distance(finish(findOnGraph(graph, toKeyScan(tour[160].sweep), pose, false)), tour[160].truth),
    ).toBeLessThan(0.08);
  });

  it('of version 1 still opens', () => {
    const node = (x) => ({ pose: [x, 0, 0], lidar: [0, 0], returns: 'AACAPwAAAEA=', open: '' });
    const edges = [
      { from: 0, to: 1, measured: [1, 0, 0], information: [1, 0, 0, 0, 1, 0, 0, 0, 1], loop: false },
    ];
    const { graph } = readGraph(
      scratch({
        g: JSON.stringify({
          format: 'trundle-graph',
          version: 1,
          pose: [1, 0, 0],
          nodes: [node(0), node(1)],
          edges,
        }),
      })('g'),
    );
    expect([graph.size, [...graph.scans[1].returns], graph.edges[0].measured]).toEqual([2, [1, 2], at(1, 0)]);
  });

  it.each([
    [(text) => text.slice(0, -99), /cut short/],
    [(text) => text.replace('"version":1', '"version":2'), /Upgrade Trundle/],
    [(text) => text.replace('"to":1,', '"to":9999,'), /does not join/],
    [(text) => text.replace(/"edges":.*/s, '"edges":[]}'), /in pieces/],
    [(text) => text.replace('"pose":[', '"pose":[null,'), /not finite/],
  ])('is refused when damaged (%#)', (damage, message) => {
    const path = save();
    writeFileSync(path, damage(readFileSync(path, 'utf8')));
    expect(() => readGraph(path)).toThrow(message);
  });
});

it('turns a cell free when beams pass it three times as often as they hit it', () => {
  const grid = new LogOddsGrid(at(-1, -1), at(3, 1), 0.05);
  const stateAt = (x) => {
    const map = finish(grid.toGrid());
    const inGrid = toGridFrame(map, at(x, 0.02));
    return map.cells[cellAt(map, inGrid.x, inGrid.y)];
  };
  grid.add(at(0, 0.02), [at(1.02, 0.02)], []);
  expect([0.5, 1.02, 1.5].map(stateAt)).toEqual([0, 100, -1]);
  const passed = [1, 2, 3].map(() => (grid.add(at(0, 0.02), [at(2.02, 0.02)], []), stateAt(1.02)));
  expect(passed).toEqual([100, 100, 0]);
});

describe('lines', () => {
  it('are fitted alike at any angle, upright too', () =>
    forSeeds(20, (random) => {
      const frame = at(1, 2, (random.index(8) * Math.PI) / 4);
      const line = fitLine(
        points([-2, 0.1], [-1, -0.1], [1, -0.1], [2, 0.1]).map((point) => transformPoint(frame, point)),
      );
      expect([
        line.x,
        line.y,
        line.thickness,
        Math.abs(wrapAngle(2 * (Math.atan2(-line.normalX, line.normalY) - frame.yaw))),
      ]).toEqual([1, 2, 0.1, 0].map((value) => expect.closeTo(value, 9)));
    }));

  it.each(LINE_METHODS)('of a room with a slanted box are its eight walls, by %s', (method) => {
    const lengths = mapLines(room(5, 3, [box(2.5, 1.5, 1.4, 0.8, 0.5)]), method, new Random(1)).map(
      ({ from, to }) => distance(from, to),
    );
    expect(lengths.sort()).toEqual(
      [0.8, 0.8, 1.4, 1.4, 3, 3, 5, 5].map((length) => expect.closeTo(length - 0.05, 0.5)),
    );
  });

  it('leave out the edge of what is only unexplored', () => {
    const map = finish(
      new MapDrawer(0.05).draw([
        { pose: IDENTITY, scan: toKeyScan([...drive(room(20, 2), points([10, 1], [11, 1]))][0].sweep) },
      ]),
    );
    const lines = mapLines(map, 'split', new Random(1));
    expect(lines.length).toBeGreaterThan(1);
    for (const { from, to } of lines)
      expect([from.y, to.y].map(Math.abs)).toEqual([expect.closeTo(1, 0.7), expect.closeTo(1, 0.7)]);
  });
});
