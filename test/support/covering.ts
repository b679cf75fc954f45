/** Sites on an open floor: viewpoints anywhere, and the start and the anchors in its middle. */
export function randomSites(random, viewpoints, anchors, side = 20) {
  const within = (share) => [0, 1].map(() => random.uniform(-share, share) * (side / 2));
  const points = Array.from({ length: 1 + viewpoints + anchors }, (_, i) =>
    within(i === 0 || i > viewpoints ? 0.6 : 1),
  );
  const values = Float64Array.from(
    points.flatMap(([x, y]) => points.map(([u, v]) => Math.hypot(x - u, y - v))),
  );
  return { size: points.length, values, viewpoints };
}

/** Walks a route with no help from the planner's code. */
export function audit({ size, values, viewpoints }, route) {
  let [at, length, uncertainty, peak] = [0, 0, 0, 0];
  for (const point of route) {
    length += values[at * size + point];
    uncertainty += values[at * size + point];
    peak = Math.max(peak, uncertainty);
    if (point > viewpoints) uncertainty = 0;
    at = point;
  }
  return {
    length,
    peak,
    seesAll: new Set(route.filter((point) => point >= 1 && point <= viewpoints)).size === viewpoints,
  };
}
