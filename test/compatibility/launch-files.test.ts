import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { shippedFile } from '../../src/stack/settings.ts';
import { lost, released } from './surface/released.ts';

const THEN = released('launch');
const hasPython = spawnSync('python3', ['--version']).status === 0;

it('ships every released launch file', () => {
  const files = Object.keys(THEN).filter((name) => name.endsWith('.launch.py'));
  expect(lost(files, readdirSync(shippedFile('launch')))).toEqual([]);
});

it.runIf(hasPython)('keeps each launch argument, its default and its flag', () => {
  const script = fileURLToPath(new URL('surface/launch_files.py', import.meta.url));
  const today = JSON.parse(
    execFileSync('python3', ['-B', script, shippedFile('launch')], { encoding: 'utf8' }),
  );
  for (const [name, facts] of Object.entries(THEN)) expect(lost(facts, today[name]), name).toEqual([]);
});
