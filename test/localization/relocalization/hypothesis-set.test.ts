import { describe, expect, it, vi } from 'vitest';
import { BeamModel } from '../../../src/localization/models/beam-model.ts';
import { SurfaceMap } from '../../../src/localization/models/surface-map.ts';
import { toView } from '../../../src/localization/models/view.ts';
import { GlobalSearch, isSamePlace } from '../../../src/localization/relocalization/global-search.ts';
import { HypothesisSet } from '../../../src/localization/relocalization/hypothesis-set.ts';
import { LostTest, NOT_CARRIED } from '../../../src/localization/relocalization/lost-test.ts';
import { SearchSchedule } from '../../../src/localization/relocalization/search-schedule.ts';
import { ViewTrail } from '../../../src/localization/relocalization/view-trail.ts';
import { toGridFrame } from '../../../src/maps/grid.ts';
import { finish } from '../../../src/math/job.ts';
import { compose, IDENTITY } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { box, disc } from '../../../src/sim/shapes.ts';
import { World } from '../../../src/sim/world.ts';
import { sweepAt } from '../../support/drives.ts';
import { at, room } from '../../support/rooms.ts';
import { span } from '../../support/scans.ts';

/** A set on a map, and `look`, which gives it scans from a map-frame pose in a world and does the work that is due. */
function setOn(map, believed) {
  const surfaces = finish(SurfaceMap.build(map));
  const [model, search, random] = [
    new BeamModel(surfaces),
    finish(GlobalSearch.build(surfaces)),
    new Random(1),
  ];
  const set = believed
    ? new HypothesisSet(model, toGridFrame(map, believed), NOT_CARRIED)
    : new HypothesisSet(model);
  const look = (pose, { world = new World(map), step = IDENTITY, scans = 1 } = {}) => {
    for (let i = 0; i < scans; i++) {
      const view = toView(sweepAt(world, pose, random));
      set.add(step, view, set.pose && model.weigh(view, set.pose));
      if (set.hasWork) finish(set.work(search));
    }
  };
  const weightAt = (pose) =>
    set.hypotheses
      .filter((one) => isSamePlace(one.pose, toGridFrame(map, pose)))
      .reduce((sum, { weight }) => sum + weight, 0);
  return { set, look, weightAt };
}

describe('the set of hypotheses', () => {
  const FURNISHED = room(5, 3, [box(4.4, 2.5, 1.2, 1), disc(1.5, 0.8, 0.25)]);
  const BARE = room(4, 3);
  /** The second is the first after half a turn round the middle of the bare room. */
  const TWINS = [at(1, 1, 0.3), at(3, 2, 0.3 - Math.PI)];

  it('is searching at first, and becomes sure of a place that has no like', () => {
    const { set, look, weightAt } = setOn(FURNISHED);
    expect([set.finding, set.hypotheses, set.sure]).toEqual(['searching', [], undefined]);
    look(at(2.8, 1.5, 1));
    expect(weightAt(at(2.8, 1.5, 1))).toBeGreaterThan(0.999);
    expect(set.sure).toEqual(set.hypotheses[0]);
  });

  it('shares the weight between the twins in a symmetric room, however long it looks', () => {
    const { set, look, weightAt } = setOn(BARE);
    look(TWINS[0], { scans: 30 });
    expect([set.finding, set.sure]).toEqual(['ambiguous', undefined]);
    for (const twin of TWINS) expect(weightAt(twin)).toBeGreaterThan(0.2);
    expect(weightAt(TWINS[0]) + weightAt(TWINS[1])).toSatisfy((sum) => sum > 0.99 && sum <= 1);
  });

  it('carries each of them along by the odometry', () => {
    const { look, weightAt } = setOn(BARE);
    const step = at(0.35, 0, 0.1);
    look(TWINS[0]);
    look(compose(TWINS[0], step), { step });
    for (const twin of TWINS) expect(weightAt(compose(twin, step))).toBeGreaterThan(0.2);
  });

  it.each([0, 1])("settles on twin %i by a teammate's hint", (which) => {
    const { set, look, weightAt } = setOn(BARE);
    const [{ x, y, yaw }, random] = [toGridFrame(BARE, TWINS[which]), new Random(1)];
    look(TWINS[0]);
    set.hint(
      span(1, 200).map(() => at(x + random.gaussian(0.1), y + random.gaussian(0.1), yaw)),
      IDENTITY,
    );
    look(TWINS[0]);
    expect(weightAt(TWINS[which])).toBeGreaterThan(0.999);
  });

  it('finds that the scans of another building fit nowhere', () => {
    const { set, look } = setOn(room(1.5, 1.5));
    look(at(2.8, 1.5), { world: new World(FURNISHED), scans: 3 });
    expect([set.finding, set.sure]).toEqual(['nowhere', undefined]);
  });

  it('keeps believing a pose that fits, with no search, although it has a twin', () => {
    const { set, look } = setOn(BARE, TWINS[0]);
    const work = vi.spyOn(set, 'work');
    look(TWINS[0], { scans: 20 });
    expect([set.isBelieved, set.sure?.isTracked, work.mock.calls]).toEqual([true, true, []]);
  });

  it('lets two scans from elsewhere pass, but gives the pose up for the right one when they go on', () => {
    const [here, there] = [at(0.8, 2.2), at(2.8, 1.5, 1)];
    const { set, look, weightAt } = setOn(FURNISHED, here);
    look(here, { scans: 3 });
    look(there, { scans: 2 });
    look(here, { scans: 3 });
    expect(set.isBelieved).toBe(true);
    look(there, { scans: 5 });
    expect(set.isBelieved).toBe(false);
    expect(weightAt(there)).toBeGreaterThan(0.999);
  });
});

describe('the search schedule', () => {
  /** The number of views with some shortfall after which a search is due, for a pose with a handicap of 20. */
  function viewsUntilDue(shortfall, novelty, schedule = new SearchSchedule()) {
    for (let views = 1; views <= 1000; views++) {
      schedule.add(shortfall, novelty);
      if (schedule.mayBeOvertaken(20)) return views;
    }
    return Infinity;
  }

  it('never searches for the usual shortfall, nor for a small one that a standing robot sees again and again', () =>
    expect([viewsUntilDue(3, 1), viewsUntilDue(8, 0)]).toEqual([Infinity, Infinity]));

  // Each view gains 0.25 × (7 − 3), and the latest counts its 7 in full.
  it('searches once a small shortfall has added up to the handicap', () =>
    expect(viewsUntilDue(7, 0.25)).toBe(14));

  it('searches for a large shortfall when it has held for three scans', () =>
    expect(viewsUntilDue(100, 0)).toBe(3));

  it('does not search again while nothing new is seen', () => {
    const schedule = new SearchSchedule();
    viewsUntilDue(100, 0, schedule);
    schedule.noteWork(50, 30);
    expect(viewsUntilDue(100, 0, schedule)).toBe(Infinity);
  });

  it('doubles its wait after each vain search of a large map, up to a limit, until the view changes at a stroke', () => {
    const schedule = new SearchSchedule();
    const wait = () => (schedule.noteWork(3000, 0), schedule.worksUntilSearch + 1);
    expect(span(1, 4).map(wait)).toEqual([2, 4, 7, 7]);
    expect(schedule.add(50, 0)).toBe(true);
    expect(wait()).toBe(2);
  });

  it('counts a search as cheap only on a map that is not huge', () =>
    expect(
      [100, 50_000].map((area) => {
        const schedule = new SearchSchedule();
        for (let i = 0; i < 100; i++) schedule.noteWork(area, 0);
        return schedule.isSearchCheap;
      }),
    ).toEqual([true, false]));
});

describe('the trail of views', () => {
  function viewsAfter(metres) {
    const trail = new ViewTrail();
    for (let i = 0; i <= metres / 0.05; i++) trail.add({ pose: at(0.05 * i, 0) });
    return trail.views;
  }

  it('weighs as much as one view, and one more for each 3 m', () => {
    for (const metres of [0, 3, 9])
      expect(viewsAfter(metres).reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1 + metres / 3, 6);
  });

  it('keeps 14 views of the last dozen metres, placed from the latest', () => {
    const views = viewsAfter(100);
    expect([views.length, views.at(-1).pose.x]).toEqual([14, 0]);
    expect(views[0].pose.x).toSatisfy((x) => x < -9 && x > -13);
  });
});

it('raises false alarms no more often than its threshold promises, and true ones soon', () => {
  // Unit Gaussians whose mean is 0 for a right pose and 1 for a wrong one have the log-likelihood ratio 1/2 − x.
  const random = new Random(1);
  const scansUntilAlarm = (mean, most = Infinity) => {
    const test = new LostTest(NOT_CARRIED);
    let scans = 0;
    for (; test.logOdds > 0 && scans < most; scans++) test.add(0.5 - mean - random.gaussian(1), 1);
    return scans;
  };
  const DAY = 5 * 86_400;
  let alarms = -1;
  for (let left = 5 * DAY; left > 0; alarms++) left -= scansUntilAlarm(0, left);
  expect(alarms).toBeLessThanOrEqual(5);
  // Wald: the threshold over the mean drift of 1/2, and two scans to persist.
  const delays = Array.from({ length: 300 }, () => scansUntilAlarm(1));
  expect(delays.reduce((a, b) => a + b) / 300).toBeCloseTo(2 * NOT_CARRIED + 2, -1);
});

it('lets two spoiled scans pass, but not three', () => {
  const test = new LostTest(NOT_CARRIED);
  const odds = [0, 0, 0].map(() => (test.add(-50, 0), test.logOdds > 0));
  expect(odds).toEqual([true, true, false]);
});
