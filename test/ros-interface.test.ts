import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { LocalGraph } from '../src/ros/in-process/graph.ts';
import { LocalNode } from '../src/ros/in-process/local-node.ts';
import { useLeanProfile } from '../src/ros/rclnodejs/dds-profile.ts';
import { rosContract } from './support/ros-contract.ts';

describe('the ROS interface, in-process', () => {
  const graph = new LocalGraph();
  graph.missingPackages.add('absent_msgs');
  rosContract(
    (...identity) => new LocalNode(graph, ...identity),
    (condition, seconds) => graph.run(seconds, condition),
  );
});

it("gives Fast DDS a lean profile under the name that its version reads, and never in place of the user's", () => {
  const after = (env) => (useLeanProfile(env), env);
  const profile = (ROS_DISTRO, variable) => readFileSync(after({ ROS_DISTRO })[variable], 'utf8');
  expect(profile('jazzy', 'FASTRTPS_DEFAULT_PROFILES_FILE')).toMatch('<heartbeatPeriod>');
  expect(profile('kilted', 'FASTDDS_DEFAULT_PROFILES_FILE')).toMatch('<heartbeat_period>');
  const own = { ROS_DISTRO: 'kilted', FASTRTPS_DEFAULT_PROFILES_FILE: 'mine.xml' };
  expect(after({ ...own })).toEqual(own);
  const names = (FASTDDS_BUILTIN_TRANSPORTS) => Object.keys(after({ FASTDDS_BUILTIN_TRANSPORTS })).length;
  expect(['UDPv4', 'DEFAULT?sockets_size=1MB', 'LARGE_DATA', 'DEFAULTv6'].map(names)).toEqual([2, 2, 1, 1]);
});
