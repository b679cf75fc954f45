import { expect, it } from 'vitest';
import {
  configureMiddleware,
  discoveryAdvice,
  participantWarning,
} from '../../src/ros/rclnodejs/middleware.ts';
import { scratch } from '../support/files.ts';

const configured = (env) => (configureMiddleware(env), env);

it('asks a discovery server for the whole graph', () => {
  const env = configured({ ROS_DISCOVERY_SERVER: '127.0.0.1:11811', ROS_SUPER_CLIENT: 'False' });
  expect(env.ROS_SUPER_CLIENT).toBe('TRUE');
  expect(discoveryAdvice(env)).toContain('127.0.0.1:11811');
  expect(discoveryAdvice({ RMW_IMPLEMENTATION: 'rmw_zenoh_cpp' })).toContain('rmw_zenohd');
});

it.each([
  [{ ROS_DISCOVERY_SERVER: ';127.0.0.1:11811;localhost:11812' }, true],
  [{ ROS_DISCOVERY_SERVER: 'TCPv4:[127.0.0.1]:42100' }, false],
  [{ ROS_DISCOVERY_SERVER: '[::1]:11811' }, false],
  [{ ROS2_EASY_MODE: '127.0.0.1' }, false],
])('listens by UDPv4 alone only where the others send by it: %o', (env, isLean) => {
  expect('FASTDDS_DEFAULT_PROFILES_FILE' in configured({ ROS_DISTRO: 'lyrical', ...env })).toBe(isLean);
});

it("raises Cyclone's limit of participants, once, and before the user's own settings", () => {
  expect(configured({}).CYCLONEDDS_URI).toMatch(/^<CycloneDDS>.*Index>99<.*<\/CycloneDDS>$/);
  const { CYCLONEDDS_URI } = configured(configured({ CYCLONEDDS_URI: 'file:///mine.xml' }));
  expect(CYCLONEDDS_URI.split(',')).toEqual([configured({}).CYCLONEDDS_URI, 'file:///mine.xml']);
});

it("warns where other programs are left with Cyclone's ten places", () => {
  const unicast = '<General><AllowMulticast>false</AllowMulticast></General>';
  const raised = '<Discovery><MaxAutoParticipantIndex>50</MaxAutoParticipantIndex></Discovery>';
  const path = scratch({ 'unicast.xml': `${unicast}<!-- ${raised} -->`, 'raised.xml': unicast + raised });
  const warning = (env) =>
    participantWarning({ ROS_DISTRO: 'humble', RMW_IMPLEMENTATION: 'rmw_cyclonedds_cpp', ...env }, 8);
  for (const env of [
    { ROS_LOCALHOST_ONLY: '1' },
    { CYCLONEDDS_URI: `file://${path('unicast.xml')}` },
    { CYCLONEDDS_URI: '<General><Interfaces><NetworkInterface name="lo"/></Interfaces></General>' },
    { CYCLONEDDS_URI: unicast, ROS_DISTRO: 'jazzy', ROS_AUTOMATIC_DISCOVERY_RANGE: 'SYSTEM_DEFAULT' },
  ])
    expect(warning(env)).toMatch(/takes 8.*export CYCLONEDDS_URI/);
  for (const env of [
    {},
    { CYCLONEDDS_URI: path('raised.xml') },
    { ROS_LOCALHOST_ONLY: '1', ROS_DISTRO: 'jazzy' },
    { ROS_LOCALHOST_ONLY: '1', RMW_IMPLEMENTATION: 'rmw_fastrtps_cpp' },
  ])
    expect(warning(env)).toBeUndefined();
});
