import { nodeOf } from '../../formats/parameter-file.ts';
import { loadPlugins } from '../../stack/load-plugins.ts';
import { show, type Verdict } from '../../stack/nav2/translation.ts';
import { refusalsOf, shorten, table, warningsOf } from '../../stack/parameter-warnings.ts';
import { checkMasks } from '../../stack/required-zones.ts';
import { readPreset } from '../../stack/settings.ts';
import { checkSettings, reportOnFile } from '../../stack/user-parameters.ts';
import { FAILED, OK, printResult } from '../support/output.ts';

interface Flags {
  robot?: string;
  plugin?: string[];
  namespace: string;
  json?: boolean;
}

const TITLES: Readonly<Record<Verdict['fate'], string>> = {
  applied: 'Applied, or met anyway',
  unused: 'Not used',
  warning: 'Not applied as written',
  refused: 'Cannot be honoured',
};

/** Shows what a parameter file sets, and the fate of each of its lines. It fails if the file would stop the start. */
export async function run(flags: Flags, [path]: string[]): Promise<number> {
  const preset = readPreset(flags.robot);
  const { extensions } = await loadPlugins(flags);
  const report = await reportOnFile(path, preset, { namespace: flags.namespace, extensions });
  const all = [...preset, ...report.sections];
  await checkSettings(all, flags.namespace, extensions);
  const masks = checkMasks(all, flags, true);
  const refusals = [...refusalsOf(report, path), ...masks.problems];
  const warnings = [...warningsOf(report, path), ...masks.warnings];
  const values = report.settings.map(({ node, name, value, entries }) => ({
    node,
    name,
    value,
    lines: [...new Set(entries.map(({ line }) => line))].sort((a, b) => a - b),
  }));
  const parameters = report.rows.map(({ entry, fate, note }) => ({
    line: entry.line,
    node: nodeOf(entry),
    name: entry.name,
    value: entry.value,
    fate,
    note,
  }));

  const part = (title: string, header: string[], rows: string[][]): string[] =>
    rows.length > 0 ? [`${title}:\n${table([header, ...rows])}`] : [];
  const fates = Object.entries(TITLES).flatMap(([fate, title]) =>
    part(
      title,
      ['line', 'node', 'parameter', 'why'],
      parameters
        .filter((row) => row.fate === fate)
        .map(({ line, node, name, note }) => [String(line), node, name, note]),
    ),
  );
  const rows = values.map(({ node, name, value, lines }) => [
    node === '*' ? name : `${node}: ${name}`,
    lines.join(', '),
    shorten(show(value)),
  ]);
  const notes = [...warningsOf({ ...report, rows: [] }, path), ...masks.warnings, ...masks.problems];
  const verdict =
    refusals.length > 0
      ? 'This file stops the start, unless you give --allow-missing-zones.'
      : 'Trundle starts with this file.';
  const text = [
    ...fates,
    ...part("Trundle's values from this file", ['parameter', 'from line', 'value'], rows),
    ...notes,
    verdict,
  ];
  printResult(
    flags,
    { starts: refusals.length === 0, values, parameters, warnings, refusals },
    text.join('\n\n'),
  );
  return refusals.length > 0 ? FAILED : OK;
}
