import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { page } from '../scripts/write-parameter-docs.ts';
import { COMMON_PARAMETERS } from '../src/ros/parameters.ts';
import { loadNodes } from '../src/stack/nodes.ts';
import { shippedFile } from '../src/stack/settings.ts';

it('lists the parameters as they are declared (run scripts/write-parameter-docs.ts)', () => {
  expect(readFileSync(shippedFile('docs/parameters.md'), 'utf8')).toBe(page);
});

const declared = Object.values(await loadNodes())
  .flatMap(({ parameters }) => Object.entries({ ...COMMON_PARAMETERS, ...parameters }))
  .map(([name, { description }]) => ({ name, description }));

it('describes every parameter in full sentences', () => {
  const isExplained = (text: string): boolean =>
    text.length >= 60 && /^[A-Z]\w*( [^\s.]+){2}.*\.$/.test(text);
  expect(declared.filter(({ description }) => !isExplained(description))).toEqual([]);
});

it('gives no two parameters the same description', () => {
  const copied = declared.filter(({ name, description }) =>
    declared.some((other) => other.description === description && other.name !== name),
  );
  expect(copied).toEqual([]);
});
