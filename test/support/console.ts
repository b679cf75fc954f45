import { onTestFinished } from 'vitest';
import { LiveSimulation } from '../../src/stack/live-simulation.ts';
import { Simulation } from '../../src/stack/simulation.ts';
import { ConsoleServer } from '../../src/web/server/server.ts';
import { ROOM, START } from './scenes.ts';

/** A console on a simulated robot, for the length of a test. `scenes` are options of a simulation, by name. */
export async function serveConsole({ scenes = { room: {} }, speed = 4, host = '127.0.0.1', port = 0 } = {}) {
  const server = await ConsoleServer.listen({ host, port });
  const builders = Object.entries(scenes).map(([name, options]) => [
    name,
    () => new Simulation({ map: ROOM, start: START, ...options }),
  ]);
  const live = new LiveSimulation(server, new Map(builders), speed);
  const close = () => (live.stop(), server.close());
  onTestFinished(close);
  return { link: server.link, live, base: live.simulation.robot.base, close };
}
