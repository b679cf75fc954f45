import { loadPictureWriter } from '../../formats/picture.ts';
import { parameters as consoleParameters } from '../../nodes/console.ts';
import { Robot } from '../../robot/robot.ts';
import { loadLocalSettings, type SettingsFlags } from '../../stack/inputs.ts';
import { LiveSimulation } from '../../stack/live-simulation.ts';
import { loadPlugins } from '../../stack/load-plugins.ts';
import { drawRun } from '../../stack/run-picture.ts';
import { loadScene, withoutInitialPose, type SceneFlags } from '../../stack/scene.ts';
import { connectToSimulation } from '../../stack/simulated-mission.ts';
import { Simulation } from '../../stack/simulation.ts';
import { ConsoleServer } from '../../web/server/server.ts';
import { round, say, warn } from './output.ts';

export interface SimulationFlags extends SettingsFlags, SceneFlags {
  slam?: boolean;
  web?: boolean;
  port?: number;
  speed: number;
  out?: string;
}

/** The simulation for `trundle run --sim`. It runs as fast as it can, or with `--web` at the pace of the console. */
export async function simulate(
  flags: SimulationFlags,
): Promise<{ connect(): Robot; finish(): { seconds: number; contacts: number } }> {
  const settings = await loadLocalSettings(flags);
  const { extensions } = await loadPlugins(flags);
  const scene = loadScene({ ...flags, goal: [] }, settings);
  const simulation = new Simulation({
    ...scene,
    settings: withoutInitialPose(settings),
    extensions,
    seed: flags.seed,
    slam: flags.slam,
  });
  simulation.graph.onLog = ({ node, level, text }) => level === 'error' && warn(`${node}: ${text}`);
  simulation.waitUntilReady();
  const began = simulation.graph.time;
  const trajectory = flags.out ? simulation.record() : [];
  const writePicture = flags.out ? await loadPictureWriter() : undefined;
  const port = flags.port ?? consoleParameters.port.initial;
  const server = flags.web
    ? await ConsoleServer.listen({ host: consoleParameters.host.initial, port })
    : undefined;
  const live = server && new LiveSimulation(server, new Map([[scene.name, () => simulation]]), flags.speed);
  if (server) say(`The console is at ${server.link}`);
  return {
    connect() {
      if (!live) return connectToSimulation(simulation);
      const robot = new Robot(simulation.createNode('mission'));
      simulation.graph.run(0.2);
      return robot;
    },
    finish() {
      live?.stop();
      server?.close();
      writePicture?.(`${flags.out}.png`, drawRun(simulation, trajectory, []));
      return { seconds: round(simulation.graph.time - began, 1), contacts: simulation.robot.base.contacts };
    },
  };
}
