import { stringify } from 'yaml';
import { refusalsOf, warningsOf } from '../../src/stack/parameter-warnings.ts';
import { overridesFor, readPreset, shippedFile } from '../../src/stack/settings.ts';
import { reportOnFile } from '../../src/stack/user-parameters.ts';
import { scratch } from './files.ts';

/** One of the small files that are modelled on what people publish. */
export const userFile = (name) => shippedFile(`test/support/user-files/${name}`);

/** Writes a parameter file from each node's values. */
export function nav2File(nodes) {
  const sections = Object.entries(nodes).map(([name, values]) => {
    const section = { ros__parameters: values };
    return [name, /^\w+_costmap$/.test(name) ? { [name]: section } : section];
  });
  return scratch({ 'p.yaml': stringify(Object.fromEntries(sections), { aliasDuplicateObjects: false }) })(
    'p.yaml',
  );
}

/** What one of the user files, or a file with these nodes, amounts to. `values` are those that every node gets. */
export async function translated(source, { robot = 'burger', namespace = '/' } = {}) {
  const path = typeof source === 'string' ? userFile(source) : nav2File(source);
  const preset = readPreset(robot);
  const report = await reportOnFile(path, preset, { namespace });
  const of = (node) => overridesFor([...preset, ...report.sections], namespace, node);
  return {
    of,
    values: of('guard'),
    rows: report.rows,
    warnings: warningsOf(report, 'p.yaml'),
    refusals: refusalsOf(report, 'p.yaml'),
  };
}
