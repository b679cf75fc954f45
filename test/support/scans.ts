import { IDENTITY } from '../../src/math/pose.ts';
import { Beams, levelMount } from '../../src/perception/beams.ts';
import { FULL_SIGHT } from '../../src/perception/perception.ts';
import { Sweep } from '../../src/perception/sweep.ts';
import { box, castAtShape } from '../../src/sim/shapes.ts';

// A lidar without noise, at the robot's centre. Beam i points i degrees to the left.

export const DEGREE = Math.PI / 180;
const REACH = 3.5;

/** The walls of a room with the origin at its centre. */
export const wallsOf = (length, width) =>
  [-0.5, 0.5].flatMap((side) => [
    box(side * (length + 0.1), 0, 0.1, width + 0.2),
    box(0, side * (width + 0.1), length + 0.2, 0.1),
  ]);

export const rangesOf = (shapes, pose = IDENTITY) =>
  Array.from({ length: 360 }, (_, i) => {
    const ray = { ...pose, yaw: pose.yaw + i * DEGREE };
    const [cos, sin] = [Math.cos(ray.yaw), Math.sin(ray.yaw)];
    const range = Math.min(...shapes.map((shape) => castAtShape(shape, ray, cos, sin)));
    return range < REACH ? range : Infinity;
  });

export const scanOf = (ranges) => ({
  angleMin: 0,
  angleIncrement: DEGREE,
  rangeMin: 0.12,
  rangeMax: REACH,
  timeIncrement: 0,
  ranges,
});

export const beamsOf = (ranges, pose = IDENTITY) =>
  new Beams(scanOf(ranges), levelMount(IDENTITY), () => pose);

export const sweepOf = (shapes, pose = IDENTITY) =>
  new Sweep(scanOf(rangesOf(shapes, pose)), levelMount(IDENTITY));

export const observationOf = (shapes, pose = IDENTITY, stamp = 0) => ({
  stamp,
  sweep: sweepOf(shapes, pose),
  odomFromBase: pose,
  sight: FULL_SIGHT,
});

/** The numbers of the beams that have a meaning. */
export const beamsMeaning = ({ meanings }, meaning) =>
  [...meanings.keys()].filter((i) => meanings[i] === meaning);

/** The whole numbers from `first` to `last`. */
export const span = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
