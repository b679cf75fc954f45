import { expect, it } from 'vitest';
import { finish } from '../../src/math/job.ts';
import { diagonal } from '../../src/math/matrix3.ts';
import { between, compose, distance, IDENTITY } from '../../src/math/pose.ts';
import { edgeChiSquared, poseCovariances, solvePoseGraph } from '../../src/slam/pose-graph.ts';
import { forSeeds, randomPose } from '../support/properties.ts';
import { at } from '../support/rooms.ts';

it("shares a loop's error evenly, and gives the variances of resistors in parallel", () => {
  const edge = (from, to, x) => ({
    from,
    to,
    measured: at(x, 0),
    information: diagonal(100, 100, 100),
    isLoop: false,
  });
  const edges = [edge(0, 1, 1), edge(1, 2, 1), edge(2, 3, 1), edge(0, 3, 3.4)];
  const poses = finish(solvePoseGraph([at(0, 0), at(1, 0.2), at(2, 0, 0.3), at(3, 0)], edges));
  expect(poses.map(({ x }) => x)).toEqual([0, 1.1, 2.2, 3.3].map((x) => expect.closeTo(x, 5)));
  expect(finish(poseCovariances(poses, edges)).map(([xx]) => xx)).toEqual(
    [0, 0.0075, 0.01, 0.0075].map((xx) => expect.closeTo(xx, 6)),
  );
});

/** A walk on a grid, with noisy steps and a loop closure at each return to a place. */
function walk(random) {
  const truth = [IDENTITY];
  const edges = [];
  const measure = (from, to, isLoop) => {
    const measured = compose(
      between(truth[from], truth[to]),
      at(random.gaussian(0.02), random.gaussian(0.02), random.gaussian(0.01)),
    );
    edges.push({ from, to, measured, information: diagonal(2500, 2500, 10_000), isLoop });
  };
  while (truth.length < 300) {
    const next = compose(truth.at(-1), at(1, 0, ((random.index(3) - 1) * Math.PI) / 2));
    const ahead = compose(next, at(1, 0));
    truth.push(
      Math.max(Math.abs(ahead.x), Math.abs(ahead.y)) > 4.5 ? { ...next, yaw: next.yaw + Math.PI } : next,
    );
    measure(truth.length - 2, truth.length - 1, false);
    const earlier = truth.slice(0, -2).findLastIndex((pose) => distance(pose, next) < 0.1);
    if (earlier >= 0) measure(earlier, truth.length - 1, true);
  }
  const byOdometry = edges
    .filter(({ isLoop }) => !isLoop)
    .reduce((poses, { measured }) => [...poses, compose(poses.at(-1), measured)], [IDENTITY]);
  return {
    truth,
    edges,
    byOdometry,
    worst: (poses) => Math.max(...poses.map((pose, i) => distance(pose, truth[i]))),
  };
}

it('reaches the χ² that the noise predicts, from no guess at all', () =>
  forSeeds(5, (random) => {
    const { truth, edges } = walk(random);
    const poses = finish(
      solvePoseGraph(
        truth.map(() => IDENTITY),
        edges,
        { fromScratch: true },
      ),
    );
    const freedom = 3 * (edges.length - truth.length + 1);
    expect(
      Math.abs(edges.reduce((sum, edge) => sum + edgeChiSquared(edge, poses), 0) - freedom),
    ).toBeLessThan(4 * Math.sqrt(2 * freedom));
  }));

it('shrugs off false loop closures that ruin plain least squares', () =>
  forSeeds(5, (random) => {
    const { edges, byOdometry, worst } = walk(random);
    for (let i = 0; i < 25; i++)
      edges.push({
        ...edges[0],
        from: random.index(150),
        to: 150 + random.index(150),
        measured: randomPose(random, 1),
        isLoop: true,
      });
    expect(worst(finish(solvePoseGraph(byOdometry, edges, { robustness: 30 })))).toBeLessThan(0.35);
    expect(worst(finish(solvePoseGraph(byOdometry, edges)))).toBeGreaterThan(1);
  }));
