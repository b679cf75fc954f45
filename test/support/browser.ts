import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));

/** The browser that CHROMIUM names, or one on the path. */
const BROWSER = [
  process.env.CHROMIUM ?? '',
  ...['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath),
].find((path) => existsSync(path));

export function launchBrowser() {
  if (!BROWSER) throw new Error('No Chromium found. Install it, or set CHROMIUM to its path.');
  return chromium.launch({
    executablePath: BROWSER,
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
  });
}

/** Opens the console, with helpers that speak in the map's metres. `problems` collects errors and requests to other hosts. */
export async function openConsole(browser, link, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const problems = [];
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) => new URL(request.url()).host === new URL(link).host || problems.push(request.url()),
  );
  await page.goto(link);

  const toScreen = async ({ x, y }) => {
    await page.evaluate(
      'new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))',
    );
    const box = await page.locator('#overlay').boundingBox();
    const [centreX, centreY, scale] = (await page.getAttribute('#overlay', 'data-view'))
      .split(',')
      .map(Number);
    return [box.x + box.width / 2 + (x - centreX) * scale, box.y + box.height / 2 - (y - centreY) * scale];
  };
  const place = async (tool, { x, y, yaw }) => {
    await page.locator('#tools').getByText(tool).click();
    await page.mouse.move(...(await toScreen({ x, y })));
    await page.mouse.down();
    if (yaw !== undefined)
      await page.mouse.move(...(await toScreen({ x: x + 0.5 * Math.cos(yaw), y: y + 0.5 * Math.sin(yaw) })));
    await page.mouse.up();
  };
  const says = (text) => page.locator('#status').getByText(text).waitFor();
  return { page, problems, toScreen, place, says };
}
