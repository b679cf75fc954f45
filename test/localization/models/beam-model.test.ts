import { describe, expect, it } from 'vitest';
import { BeamModel } from '../../../src/localization/models/beam-model.ts';
import { Shares } from '../../../src/localization/models/shares.ts';
import { SurfaceMap } from '../../../src/localization/models/surface-map.ts';
import { toView } from '../../../src/localization/models/view.ts';
import { toGridFrame } from '../../../src/maps/grid.ts';
import { finish } from '../../../src/math/job.ts';
import { Random } from '../../../src/math/random.ts';
import { Places } from '../../../src/sim/places.ts';
import { box } from '../../../src/sim/shapes.ts';
import { World } from '../../../src/sim/world.ts';
import { sweepAt } from '../../support/drives.ts';
import { forSeeds } from '../../support/properties.ts';
import { room } from '../../support/rooms.ts';

it('learns shares as a Dirichlet posterior does, and forgets', () => {
  const shares = new Shares(2, [0.75, 0.25]);
  shares.add(0, 1, 3);
  expect([shares.of(0, 0), shares.of(0, 1), shares.of(1, 1)]).toEqual([0.75 / 4, 3.25 / 4, 0.25]);
  for (let i = 0; i < 100; i++) shares.add(0, 0, 1);
  expect(shares.of(0, 1)).toBeCloseTo(0.25 / 9, 3);
});

describe('the beam model', () => {
  const sofa = box(3, 0.45, 2, 0.9);
  const [furnished, bare] = [[sofa], []].map((things) => room(6, 4, [box(5.8, 2.6, 0.4, 1), ...things]));
  const pose = { x: 3, y: 1.6, yaw: 0 };
  const inGrid = toGridFrame(furnished, pose);
  const viewOf = (world, things = []) => {
    const truth = new World(world);
    things.forEach((thing) => truth.add(thing));
    return toView(sweepAt(truth, pose, new Random(1)));
  };
  const model = () => new BeamModel(finish(SurfaceMap.build(furnished)));

  it('prefers the true pose to every other', () => {
    const [beams, view, places] = [model(), viewOf(furnished), new Places(furnished, 0.1)];
    const { likelihood, shortfall } = beams.weigh(view, inGrid);
    expect(shortfall).toBeLessThan(1);
    forSeeds(100, (random) => {
      expect(beams.weigh(view, toGridFrame(furnished, places.random(random))).likelihood).toBeLessThan(
        likelihood,
      );
    });
  });

  it('minds beams through a wall more than as many that something stops', () => {
    const [through, stopped] = [viewOf(bare), viewOf(furnished, [box(3, 1, 1.7, 0.1)])];
    expect(model().weigh(through, inGrid).fit).toBeLessThan(model().weigh(stopped, inGrid).fit);
  });

  it('minds a missing sofa more once it has seen it, and less once it has missed it', () => {
    const [before, having, lacking] = [undefined, furnished, bare].map((world) => {
      const beams = model();
      for (let i = 0; world && i < 5; i++) beams.learn(viewOf(world), inGrid, 1);
      return beams.weigh(viewOf(bare), inGrid).shortfall;
    });
    expect(having).toBeGreaterThan(1.1 * before);
    expect(lacking).toBeLessThan(0.7 * before);
  });

  it('carries what it has learned of a dead sector to other places', () => {
    const masked = (view) => ({
      ...view,
      beams: view.beams.map((beam) => (beam.x < -0.5 ? { ...beam, range: Infinity } : beam)),
    });
    const look = (x, y, yaw) => [
      masked(toView(sweepAt(new World(furnished), { x, y, yaw }, new Random(1)))),
      toGridFrame(furnished, { x, y, yaw }),
    ];
    const [fresh, taught] = [model(), model()];
    for (let i = 0; i < 10; i++) taught.learn(...look(1, 2, 0), 1);
    expect(taught.weigh(...look(4.5, 3, -1.6)).shortfall).toBeLessThan(
      0.6 * fresh.weigh(...look(4.5, 3, -1.6)).shortfall,
    );
  });
});
