import { expect, it } from 'vitest';
import { BeamModel } from '../../../src/localization/models/beam-model.ts';
import { likelihoodField } from '../../../src/localization/models/likelihood-field.ts';
import { SurfaceMap } from '../../../src/localization/models/surface-map.ts';
import { ParticleTracker } from '../../../src/localization/tracking/particle-tracker.ts';
import { PoseTrack } from '../../../src/localization/tracking/pose-track.ts';
import { toGridFrame } from '../../../src/maps/grid.ts';
import { finish } from '../../../src/math/job.ts';
import { distance } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { at, room } from '../../support/rooms.ts';
import { sweepOf, wallsOf } from '../../support/scans.ts';

it.each([0.92, 1, 1.08])(
  'finds the scale %d of a map, even where its far walls lie beyond the gate',
  (scale) => {
    const map = room(6.25 * scale, 2.5 * scale);
    const surfaces = finish(SurfaceMap.build(map));
    const options = { minParticles: 100, maxParticles: 200, maxBeams: 60 };
    const context = {
      model: new BeamModel(surfaces),
      field: finish(likelihoodField(surfaces)),
      options,
      random: new Random(1),
    };
    const inGrid = (x) => toGridFrame(map, at((x + 3.125) * scale, 1.25 * scale));
    const tracker = new ParticleTracker(
      () => context,
      PoseTrack.at(inGrid(-0.2), 0.05, 0.02, { mean: 1, sigma: 0.01 }),
    );
    for (let step = 1; step <= 20; step++)
      tracker.update(at(0.02, 0), sweepOf(wallsOf(6.25, 2.5), at(0.02 * step - 0.2, 0)), 0);
    expect(Math.abs(tracker.mapScale.mean - scale)).toBeLessThan(0.015);
    expect(distance(tracker.pose, inGrid(0.2))).toBeLessThan(0.03);
  },
);
