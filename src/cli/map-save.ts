import { existsSync } from 'node:fs';
import { readBytes, writeAtomically } from '../formats/files.ts';
import { writeMap } from '../formats/map-file.ts';
import type { Grid } from '../maps/grid.ts';
import { Trigger, type Verdict } from '../messages/standard.ts';
import { subscribeToMap } from '../nodes/shared/map-topic.ts';
import { notFound, until, withNode } from './connect.ts';
import { FAILED, OK, printResult, warn } from './output.ts';

export function run(flags: { namespace: string; json?: boolean }, [given]: string[]): Promise<number> {
  const prefix = given.replace(/\.(yaml|pgm)$/, '');
  return withNode('map_save', flags.namespace, async (node) => {
    const heard: { map?: Grid; verdict?: Verdict } = {};
    const saver = node.client(Trigger, 'slam/save_graph');
    subscribeToMap(node, (map) => (heard.map = map));
    await until(() => heard.map !== undefined);
    if (heard.map && node.publishersOf('slam/status').length > 0 && (await until(() => saver.isReady()))) {
      saver.call({}, (verdict) => (heard.verdict = verdict));
      await until(() => heard.verdict !== undefined, 30);
    }
    if (!heard.map) {
      printResult(flags, { files: [], error: notFound('map', node) }, notFound('map', node));
      return FAILED;
    }
    const files = writeMap(prefix, heard.map);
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
