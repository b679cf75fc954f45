import { existsSync } from 'node:fs';
import { writing } from '../../formats/files.ts';
import { encodeGraph, readGraph, type SavedGraph } from '../../formats/graph-file.ts';
import { InputError } from '../../formats/input-error.ts';
import type { AsyncJob } from '../../math/job.ts';
import type { Verdict } from '../../messages/standard.ts';
import type { Log } from '../../ros/node.ts';
import { GraphSlam } from '../../slam/graph-slam.ts';
import type { Mapper } from '../../slam/mapper.ts';

/** The slam node's file: what it resumes from, and saves to. */
export class GraphStore {
  readonly saved: SavedGraph | undefined;
  /** Why a file that is there could not be read. Such a file is never overwritten. */
  readonly problem: string | undefined;
  readonly #path: string;
  readonly #log: Log;
  #complaint = '';

  constructor(path: string, log: Log) {
    this.#path = path;
    this.#log = log;
    try {
      if (path && existsSync(path)) this.saved = readGraph(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problem = error.message;
    }
  }

  /** On success the message is the file's path. The covariances take a while, so a last save leaves them out. */
  *save(mapper: Mapper | undefined, withCovariances: boolean): AsyncJob<Verdict> {
    if (!(mapper instanceof GraphSlam) || mapper.graph.size === 0)
      return {
        success: false,
        message: 'There is no pose graph: only the method "graph" has one, once it is mapping.',
      };
    if (!this.#path)
      return { success: false, message: 'The pose graph has no file. Start with --graph FILE.' };
    const covariances = withCovariances ? yield* mapper.graph.covariances() : [];
    try {
      yield* writing(this.#path, encodeGraph(mapper, covariances));
      return { success: true, message: this.#path };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error.message !== this.#complaint) this.#log.error((this.#complaint = error.message));
      return { success: false, message: error.message };
    }
  }
}
