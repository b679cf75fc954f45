import { expect, it } from 'vitest';
import { InputError } from '../../src/formats/input-error.ts';
import { readParameterEntries } from '../../src/formats/parameter-entries.ts';
import { sectionApplies } from '../../src/formats/parameter-file.ts';
import { scratch } from '../support/files.ts';
import { FILES, REFUSED } from '../support/rcl-files.ts';

const entriesOf = (text) => readParameterEntries(scratch({ 'p.yaml': text })('p.yaml'));
const valuesOf = (text) =>
  Object.fromEntries(
    entriesOf(text)
      .filter((entry) => sectionApplies(entry, '/robot1', 'probe'))
      .map(({ name, value }) => [name, value]),
  );

it.each(Object.entries(FILES))('reads %s as rcl does', (_, [text, values]) => {
  expect(valuesOf(text)).toEqual(values);
});

it.each(Object.entries(REFUSED))('refuses %s', (_, text) => {
  expect(() => entriesOf(text)).toThrow(InputError);
});

it('still takes aliases, merges, empty values and nested lists, which rcl refuses', () => {
  const text = `
other: {ros__parameters: &shared {a: 1, b: &two 2}}
probe: {ros__parameters: {a: 3, <<: *shared, c: *two, d: , e: [[1, 2.5], [x]]}}
empty:`;
  expect(valuesOf(text)).toEqual({ a: 3, b: 2, c: 2, d: null, e: [[1, 2.5], ['x']] });
});

it('gives the line of each value, also after a list over several lines', () => {
  const entries = entriesOf('# Title\nprobe:\n  ros__parameters:\n    a: [1,\n2]\n\n    b:\n      c: 1');
  expect(entries.map(({ name, line }) => [name, line])).toEqual([
    ['a', 4],
    ['b.c', 8],
  ]);
});

it('refuses aliases that stand for millions of values', () => {
  const levels = [...'bcdefgh'].map((name, i) => `${name}: &${name} [${`*${'abcdefg'[i]},`.repeat(10)}]`);
  expect(() => entriesOf(`probe: {ros__parameters: {a: &a 1, ${levels.join(', ')}}}`)).toThrow(
    /more than 100000 values/,
  );
});
