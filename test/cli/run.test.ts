import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { planProcesses } from '../../src/stack/processes.ts';
import { scratch, trundle } from '../support/files.ts';

const STEP = '{ x: -1.5, y: -0.5 }';
const simulate = (file, ...more) => trundle('run', file, '--sim', '--json', ...more);

describe('trundle run --sim', () => {
  it('runs a lone TypeScript file with its arguments, keeps its output apart, and draws the run', () => {
    const path = scratch({
      'mission.ts': `import { NavigationError, type Robot } from 'trundle-nav/robot';
        enum Step { First }
        export default async function (robot: Robot, args: string[]): Promise<void> {
          await robot.goTo(${STEP});
          await robot.goTo('attic').catch((error) => console.log(Step.First, error instanceof NavigationError, args));
        }`,
    });
    const { status, json, stderr } = simulate(path('mission.ts'), '--out', path('run'), 'one', 'two');
    expect([status, json]).toEqual([0, expect.objectContaining({ finished: true, contacts: 0 })]);
    expect(json.seconds).toBeGreaterThan(2);
    expect(stderr).toContain("0 true [ 'one', 'two' ]");
    expect(existsSync(path('run.png'))).toBe(true);
  });

  it.each([
    [
      'script.mjs',
      `import { connect } from 'trundle-nav/robot'; const robot = await connect(); await robot.goTo(${STEP}); await robot.close();`,
    ],
    ['old.cjs', `module.exports = (robot) => robot.goTo(${STEP});`],
  ])('runs the JavaScript file %s', (name, source) => {
    const { status, json } = simulate(scratch({ [name]: source })(name));
    expect([status, json.seconds > 2]).toEqual([0, true]);
  });

  it.each([
    ['export default (robot) => robot.goTo({ x: 99, y: 0 });', 1, { reason: 'goal_outside_map' }],
    ['export default (robot) => (setTimeout(() => null.x), robot.wait(1e9));', 1, { finished: false }],
    ['export const mission = () => {};', 2, { error: expect.stringContaining('holds no mission') }],
    ['export default (', 2, { error: expect.stringContaining('cannot be loaded') }],
  ])('fails for %s', (source, status, json) => {
    expect(simulate(scratch({ 'm.ts': source })('m.ts'))).toMatchObject({ status, json });
  });

  it('warns of a motion that nobody awaits, and of a planner that nobody chose', () => {
    const path = scratch({
      'm.ts': `export default async (robot) => void robot.goTo(${STEP});`,
      'p.ts': 'export default { planners: { mine: () => [] } };',
    });
    expect(simulate(path('m.ts'), '--plugin', path('p.ts')).stderr).toMatch(
      /Add --planner mine[^]*"await" missing/,
    );
  });

  it('refuses a missing file, and a flag for the simulator without --sim', () => {
    expect(simulate('nothing.ts').json.error).toMatch(/no mission "nothing.ts"/);
    const { status, stderr } = trundle('run', scratch({ 'm.ts': '' })('m.ts'), '--speed-mask', 'slow.yaml');
    expect([status, stderr]).toEqual([2, expect.stringContaining('--speed-mask is for the simulator')]);
  });
});

describe('--plugin', () => {
  const PLUGIN = `export default {
    planners: { line: (_, start, goal) => [start, goal] },
    nodes: { beeper: { start() {} } },
  };`;

  it('gives a plugin only to the processes that run its parts, and its node a process of its own', async () => {
    const file = scratch({ 'mine.js': PLUGIN })('mine.js');
    const plan = trundle(
      'plan',
      '--map=house',
      '--from=-2,-0.5,0',
      '--to=1.9,2,0',
      '--plugin',
      file,
      '--planner=line',
    );
    expect(plan).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('"line" of the plugin "mine" gave a path'),
    });
    const processes = await planProcesses({
      map: 'house',
      namespace: '/',
      guard: 'here',
      plugin: [file],
      planner: 'line',
    });
    const withPlugin = processes.filter(({ commandLine }) => commandLine.includes(file));
    expect(withPlugin.map(({ name }) => name)).toEqual(['planner', 'local_planner', 'navigator', 'beeper']);
    expect(withPlugin[0].commandLine).toContain('planner:planner:="line"');
  });

  it("refuses a file that is no plugin, a planner that no plugin has, and any plugin in the guard's process", () => {
    const path = scratch({ 'mine.js': PLUGIN, 'empty.ts': 'export const planners = {};' });
    for (const [words, ...commandLine] of [
      [/is no plugin/, 'sim', '--plugin', path('empty.ts')],
      [/must be one of tiles.*line/, 'sim', '--plugin', path('mine.js'), '--planner', 'lime'],
      [/guard's process/, 'node', 'guard', '--plugin', path('mine.js')],
    ])
      expect(trundle(...commandLine)).toMatchObject({ status: 2, stderr: expect.stringMatching(words) });
  });
});
