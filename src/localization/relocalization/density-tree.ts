import type { Point } from '../../math/pose.ts';

const LEAF_SIZE = 8;
/** Metres by which the samples' box is widened. */
const MARGIN = 0.25;

/** Turns samples of a position into a density, by halving boxes until each holds few (Fox, Burgard, Kruppa and Thrun, 2000). */
export function densityTree(samples: readonly Point[]): (point: Point) => number {
  const boundsOf = (axis: 'x' | 'y'): number[] => [
    Math.min(...samples.map((sample) => sample[axis])) - MARGIN,
    Math.max(...samples.map((sample) => sample[axis])) + MARGIN,
  ];
  const grow = (own: readonly Point[], box: Record<'x' | 'y', number[]>): ((point: Point) => number) => {
    const [width, height] = [box.x[1] - box.x[0], box.y[1] - box.y[0]];
    // Half a sample in every box keeps an empty one from ruling a place out.
    if (own.length <= LEAF_SIZE || width * height < 1e-4)
      return () => (own.length + 0.5) / (samples.length * width * height);
    const axis = width > height ? 'x' : 'y';
    const middle = (box[axis][0] + box[axis][1]) / 2;
    const low = grow(
      own.filter((sample) => sample[axis] < middle),
      { ...box, [axis]: [box[axis][0], middle] },
    );
    const high = grow(
      own.filter((sample) => sample[axis] >= middle),
      { ...box, [axis]: [middle, box[axis][1]] },
    );
    return (point) => (point[axis] < middle ? low : high)(point);
  };
  const box = { x: boundsOf('x'), y: boundsOf('y') };
  const root = grow(samples, box);
  return (point) =>
    point.x >= box.x[0] && point.x <= box.x[1] && point.y >= box.y[0] && point.y <= box.y[1]
      ? root(point)
      : 0;
}
