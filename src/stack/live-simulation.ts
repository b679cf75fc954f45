import { ConsoleNode } from '../nodes/console.ts';
import { SIMULATION_STATUS } from '../messages/channels.ts';
import { startReporting } from '../ros/status.ts';
import { LocalNode } from '../ros/in-process/local-node.ts';
import { choice, declareParameters, flag, real } from '../ros/parameters.ts';
import type { ConsoleServer } from '../web/server/server.ts';
import type { Simulation } from './simulation.ts';

/** Milliseconds between steps, and the most that one step makes up for. */
const STEP = 10;
const MAX_CATCH_UP = 100;

/** Runs a simulation at the pace of the computer's clock, for the console. Its node `simulation` has the controls as parameters. */
export class LiveSimulation {
  readonly #server: ConsoleServer;
  readonly #scenes: ReadonlyMap<string, () => Simulation>;
  readonly #timer: NodeJS.Timeout;
  #simulation!: Simulation;
  #controls = { scene: '', paused: false, speed: 1 };
  #loaded = '';
  #sessions = 0;
  #steppedAt = performance.now();

  /** It starts with the first scene. */
  constructor(server: ConsoleServer, scenes: ReadonlyMap<string, () => Simulation>, speed: number) {
    this.#server = server;
    this.#scenes = scenes;
    this.#controls = { scene: [...scenes.keys()][0], paused: false, speed };
    this.#load();
    this.#timer = setInterval(() => this.#step(), STEP);
  }

  get simulation(): Simulation {
    return this.#simulation;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #load(): void {
    const { scene, speed } = this.#controls;
    const names = [...this.#scenes.keys()];
    const simulation = (this.#scenes.get(scene) as () => Simulation)();
    const node = new LocalNode(simulation.graph, 'simulation', simulation.user.namespace, { scene, speed });
    const declared = declareParameters(node, {
      scene: choice(names, 'The map, or SLAM in it.'),
      paused: flag(false, 'Whether time stands still.'),
      speed: real(1, 0.1, 20, 'Times faster than life.'),
    });
    declared.onChange(
      startReporting(node, SIMULATION_STATUS, () => ({ ...declared.values, scenes: names.join('\n') })),
    );
    this.#server.attach(
      new ConsoleNode(simulation.createNode('console'), `${process.pid} ${this.#sessions++}`),
    );
    [this.#simulation, this.#controls, this.#loaded] = [simulation, declared.values, scene];
  }

  #step(): void {
    const { scene, paused, speed } = this.#controls;
    if (scene !== this.#loaded) this.#load();
    const milliseconds = Math.min(MAX_CATCH_UP, performance.now() - this.#steppedAt);
    this.#steppedAt = performance.now();
    // While paused, messages are still delivered.
    this.#simulation.graph.run(paused ? 0 : (speed * milliseconds) / 1000);
  }
}
