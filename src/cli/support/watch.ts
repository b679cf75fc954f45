import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parameters } from '../../nodes/console.ts';
import { LiveSimulation } from '../../stack/live-simulation.ts';
import type { Simulation } from '../../stack/simulation.ts';
import { ConsoleServer } from '../../web/server/server.ts';
import { interruption } from './connect.ts';
import { OK, say } from './output.ts';

export interface WatchFlags {
  host?: string;
  port?: number;
  speed: number;
  open: boolean;
}

/** A simulation, and the way that time passes in it. */
export interface Stage {
  readonly simulation: Simulation;
  /** Lets a moment pass; less, if it can, once `isDone` holds. */
  pass(isDone: () => boolean): Promise<void>;
  /** Whether the simulation has been left for another, or for good. */
  isOver(): boolean;
}

/** Shows a simulation in the console while `play` runs in it, and with `stay` afterwards too. */
export async function watch(
  scenes: ReadonlyMap<string, () => Simulation>,
  flags: WatchFlags,
  stay: boolean,
  play: (stage: Stage) => Promise<number>,
): Promise<number> {
  let interrupted = false;
  const ended = interruption().then(() => (interrupted = true));
  const server = await ConsoleServer.listen({
    host: flags.host ?? parameters.host.initial,
    port: flags.port ?? parameters.port.initial,
  });
  const live = new LiveSimulation(server, scenes, flags.speed);
  try {
    say(`The console is at ${server.link}`);
    if (flags.open && process.stderr.isTTY) openInBrowser(server.link);
    const { simulation } = live;
    const exitCode = await play({
      simulation,
      pass: () => sleep(30),
      isOver: () => interrupted || live.simulation !== simulation,
    });
    if (!stay) return exitCode;
    if (!interrupted) say(`The robot is yours at ${server.link}  Ctrl-C ends.`);
    await ended;
    return OK;
  } finally {
    live.stop();
    server.close();
  }
}

/** Where there is no browser, the printed link has to do. */
function openInBrowser(link: string): void {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return;
  const opener =
    process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(opener, [link], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
