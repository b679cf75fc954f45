import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { until } from '../../src/cli/support/connect.ts';
import { readMap } from '../../src/formats/map-file.ts';
import { distance } from '../../src/math/pose.ts';
import { toHeader, toOccupancyGrid } from '../../src/messages/convert.ts';
import { OccupancyGrid } from '../../src/messages/standard.ts';
import { LATCHED } from '../../src/ros/node.ts';
import { launchBrowser, openConsole } from '../support/browser.ts';
import { serveConsole } from '../support/console.ts';
import { scratch } from '../support/files.ts';
import { at, GOAL, ROOM, room } from '../support/scenes.ts';
import { box } from '../../src/sim/shapes.ts';

describe('the console in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()), 60_000);
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  afterAll(() => browser?.close());

  async function open(options, pageOptions) {
    const served = await serveConsole(options);
    const opened = await openConsole(browser, served.link, pageOptions);
    await opened.says('Ready for a goal');
    return { ...served, ...opened };
  }
  const eventually = async (condition) => expect(await until(condition, 30)).toBe(true);
  const isStill = ({ command }) => command.v === 0 && command.w === 0;

  it('takes a dragged goal, goes round an obstacle put in its way, and arrives', async () => {
    const { place, says, base, live, problems } = await open();
    const trajectory = live.simulation.record();
    await place('Obstacle', { x: 2.6, y: 1.3 });
    await place('Goal', GOAL);
    await says(/m and about \d+ s to go/);
    await says('Reached the goal');
    expect([distance(base.pose, GOAL), base.pose.yaw, base.contacts, problems]).toEqual([
      expect.closeTo(0, 1),
      expect.closeTo(GOAL.yaw, 0.5),
      0,
      [],
    ]);
    expect(live.simulation.world.obstacles.size).toBe(1);
    expect(Math.min(...trajectory.map((pose) => distance(pose, at(2.6, 1.3))))).toBeGreaterThan(0.35);
  });

  it('shows what has appeared on the map and what has gone', async () => {
    const map = room(5, 3, [box(3, 1, 0.6, 1)]);
    const { page, live } = await open({ scenes: { room: { map, start: at(1, 1.5) } } });
    const colours = () =>
      page.evaluate(`(() => {
        const canvas = document.getElementById('floor');
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const seen = new Set();
        for (let i = 0; i < data.length; i += 4) {
          if (data[i] === 0x9c && data[i + 1] === 0x36) seen.add('new');
          if (data[i + 1] > data[i] + 60 && data[i + 1] > data[i + 2] + 40) seen.add('gone');
        }
        return [...seen].sort().join();
      })()`);
    expect(await colours()).toBe('');
    const updated = toOccupancyGrid(toHeader(0, 'map'), room(5, 3, [box(2, 2.5, 0.6, 0.4)]));
    live.simulation.user.publisher(OccupancyGrid, 'updated_map', LATCHED).publish(updated);
    await expect.poll(colours, { timeout: 20_000 }).toBe('gone,new');
  });

  it('shows each place where a carried robot may be', async () => {
    const map = room(16, 2, [box(6.2, 0.25, 0.6, 0.5)]);
    const { page, live } = await open({ scenes: { hall: { map, start: at(6, 1.2) } } });
    live.simulation.robot.carryTo(at(1, 0.8));
    await page.locator('#doubt').getByText('Pose ambiguous').waitFor();
    const ringsDrawn = () =>
      page.evaluate(`(() => {
        const canvas = document.getElementById('overlay');
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const halves = new Set();
        for (let i = 0; i < data.length; i += 4)
          if (data[i] === 0xc2 && data[i + 1] === 0x41) halves.add((i / 4) % canvas.width > canvas.width / 2);
        return halves.size;
      })()`);
    await expect.poll(ringsDrawn, { timeout: 20_000 }).toBe(2);
  });

  it('goes round an obstacle that appears while it drives', async () => {
    const { page, place, says, base } = await open({ speed: 1 });
    await place('Goal', { x: 4, y: 1.5 });
    await eventually(() => base.velocity.v > 0.1);
    await page.click('#pause');
    await says('paused');
    await place('Obstacle', { x: base.pose.x + 0.7, y: 1.5 });
    await page.selectOption('#speed', '4');
    await page.click('#pause');
    await eventually(() => Math.abs(base.pose.y - 1.5) > 0.3);
    await says('Reached the goal');
    expect(base.contacts).toBe(0);
  });

  it('stops by the button, and stays stopped until released', async () => {
    const { page, place, says, base } = await open({ speed: 1 });
    await place('Goal', GOAL);
    await eventually(() => base.velocity.v > 0.1);
    await page.dblclick('#stop');
    await says('emergency stop is engaged');
    await page.keyboard.down('w');
    expect(await until(() => !isStill(base), 0.5)).toBe(false);
    await page.click('#release');
    await says('Ready for a goal');
    expect(isStill(base)).toBe(true);
  });

  it.each([
    ['the key is released', (page) => page.keyboard.up('w')],
    ['the tab is hidden', (page) => page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")],
    ['the page is closed', (page) => page.close()],
  ])('stops driving by hand when %s', async (_, end) => {
    const { page, says, base } = await open({ speed: 1, scenes: { hall: { map: room(30, 3) } } });
    await page.keyboard.down('w');
    await says('Driving by hand');
    await eventually(() => base.velocity.v > 0.1);
    await end(page);
    await eventually(() => isStill(base));
    expect(await until(() => !isStill(base), 0.5)).toBe(false);
  });

  it('ends its goal when the page is closed', async () => {
    const { page, place, base, live } = await open({ speed: 1 });
    await place('Goal', GOAL);
    await eventually(() => base.velocity.v > 0.1);
    await page.close();
    await eventually(() => live.simulation.goals.status?.ended_reason === 'cancelled' && isStill(base));
  });

  it('follows waypoints with the chosen planner, and downloads the map', async () => {
    const { page, place, base, live } = await open({ speed: 8 });
    const trajectory = live.simulation.record();
    await page.selectOption('#planner', 'rrt');
    for (const waypoint of [at(2, 2.2), at(4, 2), at(2.5, 1)]) await place('Waypoint', waypoint);
    await page.getByText('Remove').nth(1).click();
    await page.click('#go');
    await eventually(() => distance(base.pose, at(2.5, 1)) < 0.05);
    const passed = (point) => trajectory.some((pose) => distance(pose, point) < 0.06);
    expect([passed(at(2, 2.2)), passed(at(4, 2)), await page.inputValue('#planner')]).toEqual([
      true,
      false,
      'rrt',
    ]);

    const files = {};
    for (const kind of ['YAML', 'PGM']) {
      const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(kind).click()]);
      files[download.suggestedFilename()] = readFileSync(await download.path());
    }
    expect(readMap(scratch(files)('map.yaml')).grid).toEqual(ROOM);
  });

  it('carries the robot, takes its new pose, and switches scenes', async () => {
    const { page, place, says, base, live } = await open({ scenes: { room: {}, mapping: { slam: true } } });
    await place('Carry', at(3.5, 1, 2));
    await eventually(() => distance(base.pose, at(3.5, 1)) < 0.02);
    await place('Pose', at(3.4, 1.1, 2.1));
    await place('Goal', at(3, 1.8));
    await says('Reached the goal');
    expect(distance(base.pose, at(3, 1.8))).toBeLessThan(0.06);
    expect([await page.isVisible('#explore'), await page.isVisible('#fleet')]).toEqual([false, false]);
    await page.selectOption('#scene', 'mapping');
    await eventually(() => live.simulation.nodes.has('slam'));
    await page.click('#explore');
    await page.getByText('Stop exploring').click();
    await page.locator('#explorer').getByText('Exploring was stopped').waitFor();
  });

  it("shows markup in a map's name as text", async () => {
    const name = '<img src=x onerror="document.title=1"><b>hall</b>';
    const { page, problems } = await open({ scenes: { [name]: {} } });
    await page.locator('#map-name', { hasText: name }).waitFor();
    expect([await page.locator('img, b').count(), await page.title(), problems]).toEqual([0, 'Trundle', []]);
  });

  it('reconnects by itself', async () => {
    const { link, close, says } = await open();
    close();
    await says('No connection');
    expect((await serveConsole({ port: Number(new URL(link).port) })).link).toBe(link);
    await says('Ready for a goal');
  });

  it('on a phone: keeps the stop button in view, zooms by pinching, and drives by the stick', async () => {
    const { page, base } = await open(
      { speed: 1 },
      { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true },
    );
    const device = await page.context().newCDPSession(page);
    const touch = (type, ...points) =>
      device.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: points.map(([x, y], id) => ({ x, y, id })),
      });
    const scale = async () => Number((await page.getAttribute('#overlay', 'data-view')).split(',')[2]);
    const before = await scale();
    await touch('touchStart', [150, 250], [210, 250]);
    await touch('touchMove', [120, 250], [240, 250]);
    await touch('touchEnd');
    await expect.poll(async () => (await scale()) / before, { timeout: 20_000 }).toBeCloseTo(2, 1);
    expect(isStill(base)).toBe(true);

    const stick = await page.locator('#stick').boundingBox();
    await touch('touchStart', [stick.x + stick.width / 2, stick.y + 8]);
    await eventually(() => base.velocity.v > 0.1);
    await touch('touchEnd');
    await eventually(() => isStill(base));
    await page.locator('#layers label').last().scrollIntoViewIfNeeded();
    const stop = await page.locator('#stop').boundingBox();
    expect([stop.y >= 0, stop.x + stop.width <= 360]).toEqual([true, true]);
  });
});
