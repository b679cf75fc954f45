import { toHeader } from '../../messages/convert.ts';
import { DiagnosticArray, type DiagnosticStatus } from '../../messages/standard.ts';
import { RELIABLE, type RosNode } from '../../ros/node.ts';
import type { Finding } from '../../navigation/outcome.ts';

/** A finding is logged when it has lasted this many checks, and again only after this many without it. */
const CHECKS_TO_LOG = 3;
const CHECKS_TO_FORGET = 30;

/** These leave the robot able to drive. */
const WARNINGS = new Set([
  'clock_offset',
  'sim_time_unused',
  'no_odom_transform',
  'overloaded',
  'wheel_slip',
]);

/** Publishes the findings on `diagnostics` once a second, and logs each once. */
export function publishDiagnostics(node: RosNode, examine: () => Finding[]): void {
  const publisher = node.publisher(DiagnosticArray, 'diagnostics', RELIABLE);
  const known = new Map<string, { seen: number; absent: number }>();
  const toStatus = (level: number, { code, message }: Record<keyof Finding, string>): DiagnosticStatus => ({
    level,
    name: `trundle: ${code}`,
    message,
    hardware_id: node.namespace,
    values: [],
  });

  node.everyWall(1, () => {
    const findings = examine();
    const status = findings.map((finding) => toStatus(WARNINGS.has(finding.code) ? 1 : 2, finding));
    const overall = { code: 'overall', message: findings.at(0)?.message ?? 'No fault found.' };
    publisher.publish({
      header: toHeader(node.now(), ''),
      status: [toStatus(Math.max(0, ...status.map(({ level }) => level)), overall), ...status],
    });

    for (const [key, record] of known) if (++record.absent > CHECKS_TO_FORGET) known.delete(key);
    for (const { message } of findings) {
      // A figure that wavers does not make it a new finding.
      const key = message.replace(/[\d.]+/g, '');
      const seen = (known.get(key)?.seen ?? 0) + 1;
      known.set(key, { seen, absent: 0 });
      if (seen === CHECKS_TO_LOG) node.log.warn(message);
    }
  });
}
