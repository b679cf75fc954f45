import { existsSync } from 'node:fs';
import { readBytes, writeAtomically } from '../../formats/files.ts';
import { writeUpdatedMap } from '../../formats/map-file.ts';
import type { Grid } from '../../maps/grid.ts';
import { OccupancyGrid, Trigger, type Verdict } from '../../messages/standard.ts';
import { TOPICS } from '../../messages/channels.ts';
import { LATCHED } from '../../ros/node.ts';
import { subscribeToUpdatedMap } from '../../nodes/inputs/map-topic.ts';
import { notFound, until, withNode } from '../support/connect.ts';
import { FAILED, OK, printResult, warn } from '../support/output.ts';

export function run(flags: { namespace: string; json?: boolean }, [given]: string[]): Promise<number> {
  const prefix = given.replace(/\.(yaml|pgm)$/, '');
  return withNode('map_save', flags.namespace, async (node) => {
    const heard: { map?: Grid; updated?: Grid; verdict?: Verdict } = {};
    const saver = node.client(Trigger, 'slam/save_graph');
    let hasHeardOfChanges = false;
    subscribeToUpdatedMap(node, (map, updated) => Object.assign(heard, { map, updated }));
    node.subscribe(OccupancyGrid, TOPICS.updatedMap, LATCHED, () => (hasHeardOfChanges = true));
    await until(() => heard.map !== undefined);
    // amcl may be discovered a moment after the map server.
    if (
      heard.map &&
      node.publishersOf('slam/status').length === 0 &&
      (await until(() => hasHeardOfChanges, 3))
    )
      await until(() => heard.updated !== heard.map, 0.5);
    if (heard.map && node.publishersOf('slam/status').length > 0 && (await until(() => saver.isReady()))) {
      saver.call({}, (verdict) => (heard.verdict = verdict));
      await until(() => heard.verdict !== undefined, 30);
    }
    if (!heard.map) {
      printResult(flags, { files: [], error: notFound('map', node) }, notFound('map', node));
      return FAILED;
    }
    const files = writeUpdatedMap(prefix, heard.map, heard.updated ?? heard.map);
    const { verdict } = heard;
    if (verdict?.success && existsSync(verdict.message)) {
      writeAtomically(`${prefix}.graph`, readBytes(verdict.message, 'pose graph', 256));
      files.push(`${prefix}.graph`);
    } else if (verdict) {
      warn(
        verdict.success
          ? `The pose graph is in ${verdict.message}, on the computer that runs the slam node.`
          : verdict.message,
      );
    }
    printResult(flags, { files }, `Wrote ${files.join(', ')}.`);
    return OK;
  });
}
