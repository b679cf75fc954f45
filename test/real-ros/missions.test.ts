import { afterEach, beforeEach, expect, it } from 'vitest';
import { until } from '../../src/cli/support/connect.ts';
import { scratch } from '../support/files.ts';
import { BaseListener, Program, trundle, useNewDomain } from '../support/processes.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

it('stops the robot when a mission is killed or interrupted, and ends the goal of a plugin that hangs', async () => {
  const path = scratch({
    'far.ts': `export default (robot, [x]) => robot.goTo({ x: Number(x), y: -0.55 });`,
    'hangs.ts': `import { existsSync } from 'node:fs';
      export default { regulators: { spinner() { while (existsSync(new URL('now', import.meta.url))); } } };`,
    'trigger.ts': `import { writeFileSync } from 'node:fs';
      export default (robot) => robot.goTo({ x: 1.9, y: -0.55 }, {
        onProgress: ({ seconds }) => seconds > 2 && writeFileSync(new URL('now', import.meta.url), ''),
      });`,
  });
  const base = new BaseListener();
  const stack = trundle(
    'up',
    '--sim',
    '--map=turtlebot3_world',
    '--composed',
    '--use-sim-time',
    '--plugin',
    path('hangs.ts'),
  );
  await stack.logs(/Ready for a goal/);
  for (const [signal, reason] of [
    ['SIGKILL', /ended \(mission_silent\)/],
    ['SIGINT', /ended \(cancelled\)/],
  ]) {
    const mission = trundle('run', path('far.ts'), '1.9');
    await base.waitForSpeed();
    mission.child.kill(signal);
    await stack.logs(reason);
    expect(await until(() => base.isStill)).toBe(true);
    expect(await mission.exited).toBe(signal === 'SIGINT' ? 1 : null);
  }
  expect(await trundle('run', path('trigger.ts'), '--json').result()).toMatchObject({
    code: 1,
    reason: 'plugin_failed',
    message: expect.stringContaining('The regulator "spinner" of the plugin "hangs" did not return'),
  });
  expect(base.isStill).toBe(true);
});
