import { expect, it } from 'vitest';
import { readParameterFile } from '../../../src/formats/parameter-file.ts';
import { Odometry } from '../../../src/messages/standard.ts';
import { overridesFor } from '../../../src/stack/settings.ts';
import { drive, HOUSE, HOUSE_TOUR, misreported, toCarmen } from '../../support/drives.ts';
import { scratch, trundle } from '../../support/files.ts';
import { listen, ready, setOff } from '../../support/scenes.ts';

const TOUR = [...drive(HOUSE, HOUSE_TOUR)];

it('writes a file that the stack applies', () => {
  const path = scratch({ 'a.clf': toCarmen(misreported(TOUR, { left: 1.03, right: 1.03, wheelbase: 1 })) });
  const { status, json } = trundle('calibrate', path('a.clf'), '--out', path('wheels'), '--json');
  expect(status).toBe(0);
  expect(json.leftDiameter.metres).toBeCloseTo(1.03 * 0.066, 3);
  const simulation = ready({
    parameters: { ekf: overridesFor(readParameterFile(path('wheels.yaml')), '/robot', 'ekf') },
  });
  const [raw, fused] = ['odom', 'odometry/filtered'].map((topic) => listen(simulation, Odometry, topic));
  setOff(simulation);
  simulation.graph.run(8);
  expect(fused.at(-1).pose.pose.position.x / raw.at(-1).pose.pose.position.x).toBeCloseTo(1.03, 2);
});
