import { describe, expect, it } from 'vitest';
import { advance, IDENTITY } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { Meaning } from '../../src/perception/beams.ts';
import { DeadSectors } from '../../src/perception/dead-sectors.ts';
import { SelfFilter } from '../../src/perception/self-filter.ts';
import { SpeckleFilter } from '../../src/perception/speckle-filter.ts';
import { box, disc } from '../../src/sim/shapes.ts';
import { LONG } from '../support/robots.ts';
import { at } from '../support/rooms.ts';
import { beamsMeaning, beamsOf, rangesOf, span, wallsOf } from '../support/scans.ts';

const WALLS = wallsOf(4, 3);
const BODY = { radius: 0.1 };

describe('the self filter', () => {
  /** Gives the beams of each scan along some poses. `alter` changes the ranges of scan i. */
  function filtered(poses, alter, filter = new SelfFilter()) {
    return poses.map((pose, i) => {
      const ranges = rangesOf(WALLS, pose);
      const beams = beamsOf(alter(ranges, i, pose) ?? ranges, pose);
      filter.mark(beams, BODY);
      return beams;
    });
  }
  const driving = (count) =>
    span(0, count - 1).map((i) => advance(at(-1, -0.5), { v: 0.2, w: 0.2 }, 0.2 * i));
  const own = (beams) => beamsMeaning(beams, Meaning.ownBody);
  const antenna = (ranges) => ranges.fill(0.3, 88, 93);

  it('takes returns within the outline for the body at once, and none outside it', () => {
    const beams = beamsOf(Array(360).fill(0.2));
    new SelfFilter().mark(beams, LONG);
    // The tail is 0.1 m to either side, and 5 mm are allowed for noise: asin(0.105 / 0.2) is 31.7°.
    expect(own(beams)).toEqual(span(149, 211));
  });

  it('learns a thing that goes along with the robot, and can then tell its earlier returns', () => {
    const filter = new SelfFilter();
    const scans = filtered(driving(10), antenna, filter);
    expect([own(scans[0]), own(scans[9])]).toEqual([[], span(88, 92)]);
    expect([at(0, 0.3), at(0, 0.6), at(0.3, 0)].map((point) => filter.holds(point, IDENTITY))).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('gives it up five scans after it has gone', () => {
    const holdsAfter = (scans) => {
      const filter = new SelfFilter();
      filtered(driving(10 + scans), (ranges, i) => (i < 10 ? antenna(ranges) : ranges), filter);
      return filter.holds(at(0, 0.3), IDENTITY);
    };
    expect([4, 5].map(holdsAfter)).toEqual([true, false]);
  });

  it('still shows what comes in front of it', () =>
    expect(
      own(
        filtered(driving(11), (ranges, i) => (i < 10 ? antenna(ranges) : ranges.fill(0.18, 80, 100))).at(-1),
      ),
    ).toEqual([]));

  it('learns nothing while the robot stands', () =>
    expect(filtered(Array(20).fill(IDENTITY), antenna).flatMap(own)).toEqual([]));

  it('does not take the room for the body while the wheels only spin', () => {
    const post = disc(0.3, 0.4, 0.03);
    expect(filtered(driving(20), () => rangesOf([...WALLS, post])).flatMap(own)).toEqual([]);
  });
});

describe('the speckle filter', () => {
  /** Gives the beams that are speckle in each scan of a robot that stands. */
  function speckles(count, alter) {
    const [filter, earlier, ranges] = [new SpeckleFilter(), [], rangesOf(WALLS)];
    return span(0, count - 1).map((i) => {
      const beams = beamsOf(alter([...ranges], i));
      filter.mark(beams, earlier.slice(0, 4));
      earlier.unshift(beams);
      return beamsMeaning(beams, Meaning.speckle);
    });
  }

  it('doubts a return that comes once', () =>
    expect(speckles(6, (ranges, i) => (i === 4 ? ranges.fill(0.5, 40, 41) : ranges))).toEqual([
      [],
      [],
      [],
      [],
      [40],
      [],
    ]));

  it('believes a thin thing that stays by its third scan', () =>
    expect(speckles(7, (ranges, i) => (i >= 4 ? ranges.fill(0.5, 40, 42) : ranges)).slice(4)).toEqual([
      [40, 41],
      expect.anything(),
      [],
    ]));

  it.each([40, 356])('believes an ankle at first sight, from beam %i on', (first) => {
    const ankle = (ranges) => ranges.map((range, beam) => ((beam - first + 360) % 360 < 8 ? 0.5 : range));
    expect(speckles(5, (ranges, i) => (i === 4 ? ankle(ranges) : ranges)).flat()).toEqual([]);
  });

  it('asks for more sightings in glare', () => {
    const random = new Random(1);
    const scans = speckles(15, (ranges, i) => {
      for (let beam = 100; beam < 300; beam += 20) ranges[beam + random.index(10)] = random.uniform(0.3, 1);
      return i >= 10 ? ranges.fill(0.5, 40, 42) : ranges;
    });
    expect([12, 14].map((i) => scans[i].includes(40))).toEqual([true, false]);
  });
});

describe('dead sectors', () => {
  /** Gives the dead sectors after each of some scans of a robot that stands. */
  function deadAfter(scans, mapped, sectors = new DeadSectors()) {
    const earlier = [];
    return scans.map((ranges, i) => {
      const beams = beamsOf(ranges);
      sectors.mark(beams, earlier.slice(0, 4), 1 + 0.2 * i, mapped);
      earlier.unshift(beams);
      const dead = span(0, 359).filter((sector) => sectors.isDead(sector));
      expect(beamsMeaning(beams, Meaning.unknown)).toEqual(dead);
      return dead;
    });
  }
  const whole = rangesOf(wallsOf(3, 3));
  const masked = [...whole].fill(Infinity, 60, 120);

  it('are those in which a wall falls silent, until they return again', () =>
    expect(deadAfter([whole, whole, whole, ...Array(20).fill(masked), whole]).slice(2)).toEqual([
      [],
      ...Array(20).fill(span(60, 119)),
      [],
    ]));

  it('are not made by a few beams that drop out', () =>
    expect(deadAfter([whole, whole, whole, [...whole].fill(Infinity, 60, 64)]).flat()).toEqual([]));

  it('are found on the first scan where the map promises a wall, and not where nothing does', () => {
    expect(deadAfter([masked], Float32Array.from(whole))).toEqual([span(60, 119)]);
    expect(deadAfter([masked, masked, masked]).flat()).toEqual([]);
  });

  it('are not concluded from a map that the scan does not fit', () =>
    expect(
      deadAfter(
        [masked],
        Float32Array.from(whole, (range) => range - 0.3),
      ),
    ).toEqual([[]]));

  it('are not made by someone who walks on in an open hall', () => {
    const someoneAt = (y) => rangesOf([disc(1, y, 0.15), box(-1, 0, 0.1, 2)]);
    expect(deadAfter([0, 0, 0, 0.3, 0.6].map(someoneAt)).flat()).toEqual([]);
  });

  it('include the gap in a surface that is too near to measure', () =>
    expect(deadAfter([[...whole].fill(0.17, 70, 110).fill(Infinity, 85, 95)])).toEqual([span(85, 94)]));

  it('are forgotten when a person has moved the robot', () => {
    const sectors = new DeadSectors();
    deadAfter([whole, whole, whole, masked], undefined, sectors);
    sectors.reset();
    expect(deadAfter([masked], undefined, sectors)).toEqual([[]]);
  });
});
