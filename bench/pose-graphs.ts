// Solves DATA/posegraph/*.g2o, beside GTSAM if PYTHON names an interpreter that has it, and then with false loops.
// PYTHON=… npx tsx bench/pose-graphs.ts DATA
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../src/math/job.ts';
import { distance, IDENTITY } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { edgeChiSquared, solvePoseGraph, type Edge } from '../src/slam/pose-graph.ts';
import { dataFolder, machine, mean, quantile } from './support.ts';

/** Converged χ² under g2o's error. */
const EXPECTED = {
  intel: 45.005,
  input_INTEL: 215.83,
  MIT: 41.163,
  CSAIL: 40.555,
  manhattanOlson3500: 146.08,
  city10000: 511.99,
};
const pathOf = (name: string): string => join(dataFolder(process.argv[2]), 'posegraph', `${name}.g2o`);

function readG2o(path: string) {
  const lines = readFileSync(path, 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  const rows = (tag: string): number[][] =>
    lines.filter(([word]) => word === tag).map((words) => words.slice(1).map(Number));
  const edges: Edge[] = rows('EDGE_SE2').map(([from, to, x, y, yaw, a, b, c, d, e, f]) => ({
    from,
    to,
    measured: { x, y, yaw },
    information: [a, b, c, b, d, e, c, e, f],
    isLoop: Math.abs(to - from) > 1,
  }));
  const poses = Array.from(
    { length: 1 + Math.max(...edges.map(({ from, to }) => Math.max(from, to))) },
    () => IDENTITY,
  );
  for (const [id, x, y, yaw] of rows('VERTEX_SE2')) poses[id] = { x, y, yaw };
  return { poses, edges };
}

console.log(machine());
for (const [name, expected] of Object.entries(EXPECTED)) {
  const { poses, edges } = readG2o(pathOf(name));
  const runs = Array.from({ length: 5 }, () => {
    const began = performance.now();
    return {
      solved: finish(solvePoseGraph(poses, edges, { fromScratch: true })),
      ms: performance.now() - began,
    };
  });
  const chiSquared = edges.reduce((sum, edge) => sum + edgeChiSquared(edge, runs[0].solved), 0);
  const ms = quantile(
    runs.map((run) => run.ms),
    0.5,
  );
  let peer = '';
  if (process.env.PYTHON && poses.length > 1500) {
    const [peerMs, peerChiSquared] = execFileSync(
      process.env.PYTHON,
      [join(import.meta.dirname, 'gtsam_solve.py'), pathOf(name)],
      { encoding: 'utf8' },
    )
      .split(' ')
      .map(Number);
    peer = `; GTSAM ${peerMs.toFixed(0)} ms (χ² ${peerChiSquared.toFixed(2)}), ratio ${(ms / peerMs).toFixed(2)}`;
  }
  console.log(
    `${name}: χ² ${chiSquared.toFixed(3)} (${(100 * (chiSquared / expected - 1)).toFixed(3)} % off) in ${ms.toFixed(0)} ms, first run ${runs[0].ms.toFixed(0)} ms${peer}`,
  );
}

const { poses, edges } = readG2o(pathOf('manhattanOlson3500'));
const clean = finish(solvePoseGraph(poses, edges));
const loops = edges.filter(({ isLoop }) => isLoop);
const errors = [1, 2, 3, 4, 5].map((seed) => {
  const random = new Random(seed);
  const falseLoops = Array.from({ length: Math.round(loops.length / 10) }, () => {
    const from = random.index(poses.length - 2);
    const measured = {
      x: random.uniform(-1, 1),
      y: random.uniform(-1, 1),
      yaw: random.uniform(-Math.PI, Math.PI),
    };
    return { ...loops[0], from, to: from + 2 + random.index(poses.length - from - 2), measured };
  });
  const solved = finish(solvePoseGraph(poses, [...edges, ...falseLoops], { robustness: 1 }));
  return Math.sqrt(mean(solved.map((pose, i) => distance(pose, clean[i]) ** 2)));
});
console.log(
  `Manhattan with 10 % false loops, five seeds: ${errors.map((error) => error.toFixed(3)).join(', ')} m RMS from the clean solution`,
);
