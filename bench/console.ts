// The console in headless Chromium: its frame rate and traffic on DATA/maps/nav2_100by100 beside the TurtleBot3 world,
// and how soon driving by hand stops.  npm run build && npx tsx bench/console.ts DATA
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../src/cli/support/connect.ts';
import { LiveSimulation } from '../src/stack/live-simulation.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { ConsoleServer } from '../src/web/server/server.ts';
import { launchBrowser, openConsole } from '../test/support/browser.ts';
import { HOUSE } from '../test/support/drives.ts';
import { Program, trundle } from '../test/support/processes.ts';
import { dataFolder, machine } from './support.ts';

const SECONDS = 6;
const browser = await launchBrowser();

/** Frames a second while the robot drives: with the view at rest, or zoomed in every frame, which redraws all. */
const countFrames = (zooming: boolean): string => `new Promise((resolve) => {
  const [canvas, end] = [document.getElementById('overlay'), performance.now() + ${1000 * SECONDS}];
  let frames = 0;
  const next = () => {
    if (${zooming}) canvas.dispatchEvent(new WheelEvent('wheel', { deltaY: frames % 40 < 20 ? -10 : 10, clientX: 480, clientY: 430 }));
    frames++;
    performance.now() < end ? requestAnimationFrame(next) : resolve(frames / ${SECONDS});
  };
  next();
})`;

async function measure(map: string) {
  const program = trundle('sim', '--map', map, '--speed', '1', '--port', '0');
  await program.logs(/The console is at/);
  const { page, says } = await openConsole(browser, /http:\S+/.exec(program.log)?.[0]);
  let bytes = 0;
  page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => (bytes += payload.length)));
  await page.reload();
  await says('Driving');
  await sleep(3000);
  const first = bytes;
  const resting = await page.evaluate<number>(countFrames(false));
  const kilobytes = (bytes - first) / SECONDS / 1000;
  const zooming = await page.evaluate<number>(countFrames(true));
  await page.close();
  await program.interrupt();
  console.log(
    `${map.split('/').at(-1)}: ${resting.toFixed(1)} frames/s, ${zooming.toFixed(1)} while zooming; ${(first / 1e6).toFixed(1)} MB at first, then ${kilobytes.toFixed(0)} kB/s, before compression`,
  );
  return { resting, zooming };
}

async function measureStopping(): Promise<void> {
  const server = await ConsoleServer.listen({ host: '127.0.0.1', port: 0 });
  const live = new LiveSimulation(
    server,
    new Map([['house', () => new Simulation({ map: HOUSE, start: { x: -5, y: -0.5, yaw: 0 } })]]),
    1,
  );
  const { base } = live.simulation.robot;
  const endings = {
    'key released': (page) => page.keyboard.up('w'),
    'tab hidden': (page) => page.evaluate("document.dispatchEvent(new Event('visibilitychange'))"),
    'page closed': (page) => page.close(),
    'page silent, as on a lost network': (page) => page.evaluate('WebSocket.prototype.send = () => {}'),
  };
  for (const [name, end] of Object.entries(endings)) {
    const delays = [];
    for (let round = 0; round < 5; round++) {
      const { page, says } = await openConsole(browser, server.link);
      await says('Ready for a goal');
      await page.keyboard.down('w');
      await until(() => base.velocity.v > 0.15);
      const [began, ending] = [performance.now(), end(page)];
      await until(() => base.command.v === 0);
      delays.push((performance.now() - began) / 1000);
      await ending;
      await page.close();
    }
    console.log(`${name}: zero at the base after at most ${Math.max(...delays).toFixed(2)} s`);
  }
  live.stop();
  server.close();
}

console.log(machine());
try {
  const large = join(dataFolder(process.argv[2]), 'maps/nav2_100by100/100by100_20.yaml');
  const [small, big] = [await measure('turtlebot3_world'), await measure(large)];
  console.log(
    `Frame rate kept: ${((100 * big.resting) / small.resting).toFixed(0)} %, and ${((100 * big.zooming) / small.zooming).toFixed(0)} % while zooming`,
  );
  await measureStopping();
} finally {
  await Promise.all([browser.close(), Program.stopAll()]);
}
