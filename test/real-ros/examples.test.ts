// The examples and the manual's samples, against a packed Trundle that is installed in a project of its own.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { shippedFile } from '../../src/stack/settings.ts';
import { docSamples, execute, installPacked } from '../support/packed.ts';
import { Program, useNewDomain } from '../support/processes.ts';

const BIN = 'node_modules/trundle-nav/bin/trundle.js';
const folder = mkdtempSync(join(tmpdir(), 'trundle-packed-'));
let cwd;

beforeAll(async () => {
  cwd = await installPacked(folder);
  cpSync(join(cwd, 'node_modules/trundle-nav/examples'), join(cwd, 'examples'), { recursive: true });
  for (const { file, code } of docSamples()) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), code);
  }
}, 400_000);
afterEach(Program.stopAll);
afterAll(() => rmSync(folder, { recursive: true }));

/** It fails if the program does. */
const node = (...commandLine) =>
  execute(process.execPath, commandLine, {
    cwd,
    env: { ...process.env, ROS_DISTRO: '', NODE_TEST_CONTEXT: undefined },
  }).catch(({ message, stdout }) => expect.unreachable(`${message}\n${stdout}`));
const withTypes = (...commandLine) => node('--import', import.meta.resolve('tsx'), ...commandLine);
const trundle = async (...commandLine) => {
  const { stdout, stderr } = await node(BIN, ...commandLine, '--json');
  return { ...JSON.parse(stdout), stderr };
};

it('type-checks them all in strict mode, with the declarations of the package', async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    types: ['node'],
  };
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const { stdout } = await node('node_modules/typescript/bin/tsc', '--listFiles');
  for (const file of ['examples/patrol.test.ts', ...docSamples().map(({ file }) => file)])
    expect(stdout).toContain(file);
});

describe('the examples', () => {
  it('patrol the house', async () => {
    const { finished, contacts, stderr } = await trundle('run', 'examples/patrol.ts', '--sim', '--map=house');
    expect([finished, contacts, stderr.match(/^Reached/gm).length]).toEqual([true, 0, 3]);
  });

  it('follow a moving goal', async () => {
    const { finished, seconds, contacts } = await trundle('run', 'examples/follow.ts', '--sim');
    expect([finished, contacts]).toEqual([true, 0]);
    expect(seconds).toBeLessThan(30);
  });

  it('plan with a planner of their own, and slow down for a regulator', async () => {
    const trip = async (...flags) =>
      (await trundle('sim', '--map=house', '--goal=kitchen', ...flags)).goals[0];
    const planner = ['--plugin=examples/planner.ts', '--planner=wavefront'];
    const [usual, slowed] = [
      await trip(...planner),
      await trip(...planner, '--plugin=examples/regulator.ts'),
    ];
    expect([usual.reached, slowed.reached]).toEqual([true, true]);
    // The last metre takes 12.5 s at 0.08 m/s, and about 5 s otherwise.
    expect(slowed.seconds - usual.seconds).toBeGreaterThan(5);
  });

  it('test a mission', async () => {
    const { stdout } = await withTypes('--test', '--test-reporter=tap', 'examples/patrol.test.ts');
    expect(stdout).toMatch(/# pass 3\n# fail 0/);
  });

  it('run the same patrol on real ROS 2, with both plugins', async () => {
    useNewDomain();
    const start = (...commandLine) => new Program(process.execPath, [BIN, ...commandLine], { cwd });
    const map = readFileSync(shippedFile('maps/house.yaml'), 'utf8');
    cpSync(shippedFile('maps/house.pgm'), join(cwd, 'house.pgm'));
    writeFileSync(join(cwd, 'home.yaml'), map);
    writeFileSync(
      join(cwd, 'home.places.yaml'),
      'poses:\n  near: [-1.4, -0.5, 0]\n  back: [-1.9, -0.5, 3]\n',
    );
    const plugins = ['--plugin=examples/planner.ts', '--plugin=examples/regulator.ts', '--planner=wavefront'];
    const stack = start('up', '--sim', '--map=home.yaml', '--composed', ...plugins);
    await stack.logs(/Ready for a goal/);
    const mission = start('run', 'examples/patrol.ts', 'near', 'back', '--json');
    expect(await mission.result()).toMatchObject({ code: 0, finished: true });
    expect(mission.log).toMatch(/Reached near[^]*Reached back/);
    expect(stack.log).not.toContain('ERROR');
  });
});

// Each sample is run in the way that its shape calls for.
it.each(docSamples())('runs the sample $name', async ({ file, code }) => {
  const choose = (kind, flag) =>
    new RegExp(`${kind}: \\{\\s*(\\w+)`)
      .exec(code)
      ?.slice(1)
      .map((name) => `${flag}=${name}`) ?? [];
  if (/^export default (async|\w+;)|\bconnect\(/m.test(code) && !code.includes('.start(')) {
    expect(await trundle('run', file, '--sim', '--map=house')).toMatchObject({ finished: true, contacts: 0 });
  } else if (/^export default \{/m.test(code)) {
    const chosen = [...choose('planners', '--planner'), ...choose('controllers', '--local-planner')];
    const { goals } = await trundle('sim', '--map=house', '--goal=kitchen', `--plugin=${file}`, ...chosen);
    expect(goals[0].reason).toBe('reached');
  } else if (code.includes('.start(')) {
    useNewDomain();
    const program = new Program(process.execPath, ['--import', import.meta.resolve('tsx'), file], { cwd });
    expect(await program.exited, program.log).toBe(0);
  } else expect((await withTypes(file)).stderr).toBe('');
});
