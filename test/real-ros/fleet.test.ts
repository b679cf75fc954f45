import { afterEach, beforeEach, expect, it } from 'vitest';
import { writeMap } from '../../src/formats/map-file.ts';
import { scratch } from '../support/files.ts';
import { LIKE_ROOMS } from '../support/fleets.ts';
import { Program, trundle, useNewDomain } from '../support/processes.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

it('lets one robot show another where it is, and carry on when the first is killed', async () => {
  const path = scratch();
  writeMap(path('rooms'), LIKE_ROOMS);
  const [guide, stray] = [
    ['robot1', 6.2, 1.6, '--start=6.2,1.6,0'],
    ['robot2', 7.6, 1],
  ].map(([name, x_pose, y_pose, ...start]) => {
    const values = Object.entries({ world: path('rooms.yaml'), x_pose, y_pose, share_world: true }).flatMap(
      ([key, value]) => ['-p', `${key}:=${value}`],
    );
    trundle('node', 'simulator', '--ros-args', '-r', `__ns:=/${name}`, ...values);
    return trundle('up', '--map', path('rooms.yaml'), '--namespace', name, '--fleet', '--composed', ...start);
  });
  const goal = (name, pose) => trundle('goal', pose, '--namespace', name, '--json').result();
  await Promise.all([guide.logs(/Ready for a goal/), stray.logs(/pose is ambiguous/)]);
  expect(await goal('robot1', '7.5,2.1,0')).toMatchObject({ reached: true });
  await stray.logs(/Localized at \(7\.[56]\d, [01]\.\d\d\)/);

  process.kill(-guide.child.pid, 'SIGKILL');
  expect(await goal('robot2', '8.4,1,0')).toMatchObject({ reached: true });
  expect(stray.log).not.toContain('ERROR');
});
