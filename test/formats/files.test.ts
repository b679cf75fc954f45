import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { writeAtomically, writing } from '../../src/formats/files.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { scratch } from '../support/files.ts';

describe.skipIf(process.platform === 'win32')('a save leaves the old file whole', () => {
  const saver = (path, loop) => [
    '--input-type=module',
    '-e',
    `import { writeAtomically } from ${JSON.stringify(shippedFile('dist/formats/files.js'))};
     do { writeAtomically(process.argv[1], 'n'.repeat(4e6)); console.log(); } while (${loop});`,
    path,
  ];

  it('when no more fits on the disk', () => {
    const path = scratch({ file: 'old' });
    const limited = [
      '-c',
      'trap "" XFSZ; ulimit -f 100; exec "$@"',
      'sh',
      process.execPath,
      ...saver(path('file'), false),
    ];
    expect(spawnSync('sh', limited, { encoding: 'utf8' }).stderr).toMatch(/Cannot write .*free space/);
    expect([readdirSync(path()), readFileSync(path('file'), 'utf8')]).toEqual([['file'], 'old']);
  });

  it('when the program is killed in the middle', async () => {
    const path = scratch()('file');
    for (const delay of [0, 2, 5]) {
      const child = spawn(process.execPath, saver(path, true));
      await once(child.stdout, 'data');
      await sleep(delay);
      child.kill('SIGKILL');
      await once(child, 'close');
      expect(readFileSync(path)).toHaveLength(4e6);
    }
  });
});

it('leaves nothing behind when a write fails', () => {
  const path = scratch({ kept: 'old' });
  mkdirSync(path('folder'));
  expect(() => writeAtomically(path('folder'), 'new')).toThrow(/Cannot write/);
  expect(() => writeAtomically(path('kept'), undefined)).toThrow(/Cannot write/);
  expect(readdirSync(path()).sort()).toEqual(['folder', 'kept']);
  expect(readFileSync(path('kept'), 'utf8')).toBe('old');
});

it('keeps the old file while the new one is flushed in the background', async () => {
  const path = scratch({ file: 'old' });
  const chore = writing(path('file'), ['n', 'ew']);
  const [, , flush] = [1, 2, 3].map(() => chore.next().value);
  await new Promise(flush);
  expect(readFileSync(path('file'), 'utf8')).toBe('old');
  expect(chore.next().done).toBe(true);
  expect([readdirSync(path()), readFileSync(path('file'), 'utf8')]).toEqual([['file'], 'new']);
});
