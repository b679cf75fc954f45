import { setTimeout as sleep } from 'node:timers/promises';
import { Doctor } from '../../nodes/doctor/doctor.ts';
import { GUARD_STATUS, NAVIGATOR_STATUS } from '../../messages/channels.ts';
import { NodeHealthMonitor, nodeDown } from '../../nodes/status/node-health-monitor.ts';
import type { Finding } from '../../navigation/outcome.ts';
import { StatusListener } from '../../ros/status.ts';
import { SENSING_PARAMETERS } from '../../nodes/parameters/robot.ts';
import { ScanSynchronizer } from '../../nodes/inputs/scan-synchronizer.ts';
import { resolveParameters } from '../../ros/parameters.ts';
import { discoveryAdvice } from '../../ros/rclnodejs/middleware.ts';
import { until, withNode } from '../support/connect.ts';
import { FAILED, OK, printResult, say } from '../support/output.ts';

/** Seconds to look for the stack, and the most examinations, half a second apart. */
const SEARCH_TIME = 4;
const ROUNDS = 8;

export function run(flags: { namespace: string; json?: boolean }): Promise<number> {
  return withNode('doctor', flags.namespace, async (searcher, context) => {
    say(`Examining the namespace ${searcher.namespace}…`);
    const guard = new StatusListener(searcher, GUARD_STATUS);
    const navigator = new StatusListener(searcher, NAVIGATOR_STATUS);
    await until(() => guard.last !== undefined && navigator.last !== undefined, SEARCH_TIME);

    // To see what the stack sees, the examining node takes its clock and its lidar.
    const settings = {
      use_sim_time: guard.last?.use_sim_time ?? searcher.publishersOf('/clock').length > 0,
      scan_topic: guard.last?.scan_topic,
      odom_topic: guard.last?.odom_topic,
    };
    const node = context.createNode(`${searcher.name}_probe`, flags.namespace, settings);
    const health = new NodeHealthMonitor(node);
    const doctor = new Doctor(
      node,
      new ScanSynchronizer(node, resolveParameters(SENSING_PARAMETERS, settings)),
      health,
    );
    // Discovery takes a moment, so a fault counts only if it is there to the end.
    let findings: Finding[] = [];
    for (let round = 0, clean = 0; round < ROUNDS && clean < 3; round++) {
      await sleep(500);
      findings = [...doctor.examine(), ...navigatorFaults(navigator)];
      clean = findings.length === 0 ? clean + 1 : 0;
    }
    if (!guard.last && !navigator.last) {
      const absent: Finding = {
        code: 'no_stack',
        message: `Trundle is not running here. Start "trundle up", and check ROS_DOMAIN_ID.${discoveryAdvice(process.env)}`,
      };
      findings = [...findings.filter(({ code }) => code !== 'node_down'), absent];
    }
    const text = findings.map(({ code, message }) => `✗ ${code}: ${message}`).join('\n');
    printResult(
      flags,
      { ok: findings.length === 0, findings },
      text || '✓ No fault found. The robot is ready for a goal.',
    );
    return findings.length === 0 ? OK : FAILED;
  });
}

function navigatorFaults({ last, silence }: StatusListener<typeof NAVIGATOR_STATUS.blank>): Finding[] {
  if (!last || silence > 2) return [nodeDown('navigator', last !== undefined)];
  return last.reason === 'paused' && last.message.includes('navigation')
    ? [{ code: 'paused', message: last.message }]
    : [];
}
