import { describe, expect, it } from 'vitest';
import { readParameterFile } from '../../src/formats/parameter-file.ts';
import { overridesFor } from '../../src/stack/settings.ts';
import { scratch } from '../support/files.ts';

describe('parameter files', () => {
  const read = (text) => readParameterFile(scratch({ 'p.yaml': text })('p.yaml'));

  it('applies wildcards, names and namespaces as ROS does', () => {
    const sections = read(`
/**: {ros__parameters: {all: 1, nested: {key: 2}}}
/**/amcl: {ros__parameters: {anywhere: 1}}
amcl: {ros__parameters: {bare: 1, all: 3}}
/amcl: {ros__parameters: {root: 1}}
robot1: {amcl: {ros__parameters: {own: 1}}}
/*/guard: {ros__parameters: {other: 1}}`);
    const shared = { all: 3, 'nested.key': 2, anywhere: 1, bare: 1 };
    expect(overridesFor(sections, '/robot1', 'amcl')).toEqual({ ...shared, own: 1 });
    expect(overridesFor(sections, '/', 'amcl')).toEqual({ ...shared, root: 1 });
  });

  it('refuses values outside ros__parameters, and loops', () => {
    expect(() => read('amcl:\n  ros_parameters:\n    max_beams: 30')).toThrow(/two underscores/);
    expect(() => read('a: &loop\n  b: *loop')).toThrow(/nests deeper/);
  });
});
