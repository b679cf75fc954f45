import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { page } from '../scripts/write-parameter-docs.ts';
import { shippedFile } from '../src/stack/settings.ts';

it('lists the parameters as they are declared (run scripts/write-parameter-docs.ts)', () => {
  expect(readFileSync(shippedFile('docs/parameters.md'), 'utf8')).toBe(page);
});
