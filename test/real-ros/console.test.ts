import { afterEach, beforeEach, expect, it, onTestFinished } from 'vitest';
import { until } from '../../src/cli/support/connect.ts';
import { launchBrowser, openConsole } from '../support/browser.ts';
import { BaseListener, Program, trundle, useNewDomain } from '../support/processes.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

it('drives the stack on real ROS 2 from the browser: to a goal, round an obstacle, and to a stop', async () => {
  const base = new BaseListener();
  const stack = trundle('up', '--map', 'house', '--sim', '--composed', '--web', '--port', '0');
  await stack.logs(/The console is at/);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, place, says, problems } = await openConsole(browser, /http:\S+/.exec(stack.log)[0]);
  await says('Ready for a goal');
  await page.locator('#map-name', { hasText: 'house' }).waitFor();
  await place('Obstacle', { x: -1.1, y: -0.45 });
  await place('Goal', { x: -0.2, y: -0.5, yaw: 0 });
  await says('Reached the goal');

  await place('Goal', { x: 4, y: -0.5 });
  await base.waitForSpeed();
  await page.click('#stop');
  await says('emergency stop is engaged');
  expect(await until(() => base.isStill)).toBe(true);
  await page.click('#release');
  await says('Ready for a goal');

  await page.keyboard.down('w');
  await base.waitForSpeed();
  await page.close();
  expect(await until(() => base.isStill, 3)).toBe(true);
  expect([problems, /ERROR/.test(stack.log)]).toEqual([[], false]);
});
