import type { Grid } from '../maps/grid.ts';
import { Random } from '../math/random.ts';
import type { ExplorationContext, Routine } from './context.ts';
import type { Stop } from './cover.ts';
import { Driver, Interrupted } from './driver.ts';
import { FrontierSearch } from './frontier-search.ts';
import type { Frontier } from './frontiers.ts';
import { RevisitTour, type RevisitOptions } from './revisit-tour.ts';

export interface ExplorerOptions extends RevisitOptions {
  /** Whether to look again for doors that were shut, and whether to revisit what was mapped badly. */
  readonly recheck: boolean;
  readonly cover: boolean;
  readonly seed: number;
}

/** What there is to draw. A part that has not changed is the same object as before. */
export interface ExplorationView {
  readonly frontiers?: readonly Frontier[];
  readonly route?: readonly Stop[];
  readonly terrain?: Grid;
}

/** Maps a building with nobody driving: frontiers first, then what is uncertain, then home. */
export class Explorer {
  state: 'idle' | 'exploring' | 'covering' | 'returning' | 'done' | 'stopped' = 'idle';
  readonly #context: ExplorationContext;
  readonly #driver: Driver;
  readonly #options: () => ExplorerOptions;
  #running: Routine<string> | undefined;
  #search: FrontierSearch | undefined;
  #tour: RevisitTour | undefined;

  /** Each stage reads the options as it begins. */
  constructor(context: ExplorationContext, options: () => ExplorerOptions) {
    this.#context = context;
    this.#driver = new Driver(context);
    this.#options = options;
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** What it is doing, or how it ended. */
  get message(): string {
    return this.#driver.activity;
  }

  get view(): ExplorationView {
    return { frontiers: this.#search?.frontiers, route: this.#tour?.route, terrain: this.#tour?.terrain };
  }

  start(): void {
    if (!this.#running) [this.#running, this.state] = [this.#run(), 'exploring'];
  }

  stop(): void {
    this.#end('stopped', 'Exploring was stopped.');
  }

  tick(): void {
    try {
      const step = this.#running?.next();
      if (step?.done) this.#end('done', step.value);
    } catch (error) {
      const cause = error instanceof Interrupted ? error.message : 'The explorer failed.';
      this.#end('stopped', `Exploring was stopped. ${cause}`);
      if (!(error instanceof Interrupted)) throw error;
    }
  }

  *#run(): Routine<string> {
    const driver = this.#driver;
    const { radius } = this.#options();
    driver.activity = 'Waiting to explore.';
    const home = (yield* driver.situation()).pose;
    const search = (this.#search = new FrontierSearch(driver, radius));
    yield* search.explore();
    if (this.#options().recheck) yield* search.recheck();

    this.state = 'covering';
    const options = { ...this.#options(), radius };
    this.#tour = new RevisitTour(driver, options, new Random(options.seed, 'cover'));
    if (options.cover) yield* this.#tour.run();
    yield* search.explore();

    [this.state, driver.activity] = ['returning', 'Returning to where it began.'];
    const isHome = yield* driver.park(home);
    const saved = yield* this.#context.save();
    return `Explored all that can be reached${isHome ? '' : ', but could not get back'}. ${saved}`.trim();
  }

  #end(state: 'done' | 'stopped', message: string): void {
    this.#running?.return('');
    this.#running = this.#search = undefined;
    [this.state, this.#driver.activity] = [state, message];
    this.#context.forgetGoal();
    this.#context.runtime.log.info(message);
  }
}
