import { readdirSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { scratch } from '../support/files.ts';
import { accepts, declaredCommands, runForJson } from './surface/commands.ts';
import { lost, released, releasedFile } from './surface/released.ts';

vi.stubEnv('TURTLEBOT3_MODEL', '');
const today = await declaredCommands();

it.each(Object.entries(released('commands')))('takes what "trundle %s" took', (name, { operands, flags }) => {
  expect([...today.keys()]).toContain(name);
  const { options, registeredArguments } = today.get(name);
  expect(registeredArguments.filter(({ required }) => required).length).toBeLessThanOrEqual(operands.length);
  expect(
    registeredArguments.map(({ variadic }) => (variadic ? 'many' : 'one')).slice(0, operands.length),
  ).toEqual(operands);

  const optionOf = (flag) => options.find(({ long, short }) => long === flag || short === flag);
  expect(Object.keys(flags).filter((flag) => !optionOf(flag))).toEqual([]);
  expect(
    options.filter(({ mandatory, long }) => mandatory && !flags[long]?.mandatory).map(({ long }) => long),
  ).toEqual([]);
  const releasedNames = Object.keys(flags).map((flag) => optionOf(flag).attributeName());
  for (const [flag, { values = [], initial, conflicts = [] }] of Object.entries(flags)) {
    const option = optionOf(flag);
    expect(values.length > 0 ? option.required || option.optional : !option.required, flag).toBe(true);
    expect(
      values.filter((text) => !accepts(option, text)),
      flag,
    ).toEqual([]);
    if (initial !== undefined) expect(option.defaultValue, flag).toBe(initial);
    const newConflicts = option.conflictsWith.filter((other) => !conflicts.includes(other));
    expect(
      newConflicts.filter((other) => releasedNames.includes(other)),
      flag,
    ).toEqual([]);
  }
});

it.each(Object.entries(released('outputs')))('prints and writes what "%s" did', async (line, then) => {
  const path = scratch();
  const words = line
    .split(' ')
    .map((word) =>
      word === 'OUT' ? path('out') : word.startsWith('@') ? releasedFile(word.slice(1)) : word,
    );
  const { status, keys } = await runForJson(words);
  expect(status).toBe(then.status);
  expect(lost(then.keys, keys)).toEqual([]);
  expect(lost(then.files, readdirSync(path()))).toEqual([]);
});
