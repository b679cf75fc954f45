import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readGraph, writeGraph } from '../../src/formats/graph-file.ts';
import { finish } from '../../src/math/job.ts';
import { distance } from '../../src/math/pose.ts';
import { toKeyScan } from '../../src/perception/key-scan.ts';
import { MapDrawer } from '../../src/slam/map-drawer.ts';
import { findOnGraph } from '../../src/slam/resume.ts';
import { drive, HOUSE, HOUSE_TOUR, mapDrive } from '../support/drives.ts';
import { scratch } from '../support/files.ts';
import { at } from '../support/rooms.ts';

const tour = [...drive(HOUSE, HOUSE_TOUR)];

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
