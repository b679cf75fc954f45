// A parameter report, in words.

import { nodeOf } from '../formats/parameter-file.ts';
import { leafOf } from './nav2/block.ts';
import { show } from './nav2/translation.ts';
import type { ParameterReport, Row } from './parameter-report.ts';

/** One for each setting that is not applied as it stands. */
export function warningsOf({ rows, otherNamespaces }: ParameterReport, path: string): string[] {
  const elsewhere = `${path}: the sections for ${otherNamespaces.join(' and ')} do not apply in this namespace. If they are for this robot, give --namespace ${otherNamespaces[0]}.`;
  return [...(otherNamespaces.length > 0 ? [elsewhere] : []), ...messagesOf(rows, 'warning', path)];
}

/** One for each keep-out zone or stop zone that cannot be honoured. */
export function refusalsOf({ rows }: ParameterReport, path: string): string[] {
  return messagesOf(rows, 'refused', path);
}

/** A setting that is repeated, as in both costmaps, gets one message. */
function messagesOf(rows: readonly Row[], fate: Row['fate'], path: string): string[] {
  const groups = new Map<string, Row[]>();
  for (const row of rows.filter((each) => each.fate === fate)) {
    const subject = row.isShared
      ? nodeOf(row.entry)
      : row.isNav2
        ? `${leafOf(row.entry)} ${show(row.entry.value)}`
        : '';
    const key = `${subject} ${row.note}`;
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return [...groups.values()].map((group) => {
    const [{ entry, note, isShared }] = group;
    const lines = [...new Set(group.map((row) => row.entry.line))];
    const where = `${path}, line${lines.length > 1 ? 's' : ''} ${lines.slice(0, 4).join(', ')}${lines.length > 4 ? ', …' : ''}`;
    if (isShared)
      return `${where}: ${nodeOf(entry)} sets ${group.map((row) => row.entry.name).join(', ')}. ${note}`;
    const isNamed = note.includes(`"${entry.name}"`) || note.includes(`"${nodeOf(entry)}"`);
    return `${where}: ${isNamed ? '' : `${entry.name} is ${shorten(show(entry.value))}. `}${note}`;
  });
}

/** How many of each Nav2 node's parameters meet which fate. Undefined if there is nothing to add to the warnings. */
export function summaryOf({ rows }: ParameterReport, path: string): string | undefined {
  const counted = rows.filter(({ isNav2 }) => isNav2);
  if (counted.every(({ fate }) => fate !== 'unused')) return undefined;
  const lines = [...new Set(counted.map(({ entry }) => nodeOf(entry)))].map((node) => {
    const count = (...fates: Row['fate'][]): string =>
      String(rows.filter(({ entry, fate }) => nodeOf(entry) === node && fates.includes(fate)).length);
    return [node, count('applied'), count('warning', 'refused'), count('unused')];
  });
  const shown = lines.filter(([, applied, warned]) => applied !== '0' || warned !== '0');
  const idle = lines.filter((line) => !shown.includes(line));
  const rest =
    idle.length > 1
      ? [
          [
            `${idle.length} other nodes`,
            '0',
            '0',
            String(idle.reduce((sum, line) => sum + Number(line[3]), 0)),
          ],
        ]
      : idle;
  const title = `${path} holds Nav2 parameters that Trundle does not use. "trundle params" shows each one.`;
  return `${title}\n${table([['node', 'applied', 'warned of', 'unused'], ...shown, ...rest])}`;
}

/** Indented, with its columns aligned. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, i) => rows.reduce((most, row) => Math.max(most, row[i].length), 0));
  return rows
    .map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join('  ')}`.trimEnd())
    .join('\n');
}

export function shorten(text: string, length = 100): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
