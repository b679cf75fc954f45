// What Trundle asks of the middleware under ROS 2. Each reads its settings from the environment when it starts.

import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** How Fast DDS 2 (up to Jazzy) and Fast DDS 3 are told of a profile, and what each looks for in the working folder. */
const VARIABLES = ['FASTRTPS_DEFAULT_PROFILES_FILE', 'FASTDDS_DEFAULT_PROFILES_FILE'];
const FILES = ['DEFAULT_FASTRTPS_PROFILES.xml', 'DEFAULT_FASTDDS_PROFILES.xml'];

/** Cyclone DDS 0.10 stops at index 9, and its later releases at 99. */
const MORE_PARTICIPANTS =
  '<CycloneDDS><Domain><Discovery><MaxAutoParticipantIndex>99</MaxAutoParticipantIndex></Discovery></Domain></CycloneDDS>';

export function configureMiddleware(env: NodeJS.ProcessEnv): void {
  useLeanProfile(env);
  // A plain client of a discovery server hears only of the endpoints that match its own, and the doctor and the
  // console must see all. Without a server this changes nothing. Some robots' shells set it to false for services.
  env.ROS_SUPER_CLIENT = 'TRUE';
  // Of two fragments the later wins, so a limit of the user's stands.
  if (!env.CYCLONEDDS_URI?.includes(MORE_PARTICIPANTS))
    env.CYCLONEDDS_URI = [MORE_PARTICIPANTS, env.CYCLONEDDS_URI].filter(Boolean).join(',');
}

/** Points Fast DDS to our profile, which gives its reasons. Any profile of the user's comes first. */
export function useLeanProfile(env: NodeJS.ProcessEnv): void {
  if (VARIABLES.some((name) => env[name] !== undefined) || FILES.some((name) => existsSync(name))) return;
  // The profile listens by UDPv4, which other transports may lack. Easy mode sends its data by TCP.
  if (!/^(DEFAULT|UDPv4)?(\?|$)/.test(env.FASTDDS_BUILTIN_TRANSPORTS ?? '')) return;
  if (env.ROS2_EASY_MODE || /TCPv|UDPv6|::/.test(env.ROS_DISCOVERY_SERVER ?? '')) return;
  const isThird = !['humble', 'iron', 'jazzy'].includes(env.ROS_DISTRO ?? '');
  const profile = new URL(`../../../config/fast-dds-${isThird ? 3 : 2}.xml`, import.meta.url);
  env[VARIABLES[isThird ? 1 : 0]] = fileURLToPath(profile);
}

/** Trundle raises Cyclone's limit for itself alone, so its processes can use up the places of programs that start later. */
export function participantWarning(env: NodeJS.ProcessEnv, processes: number): string | undefined {
  if (env.RMW_IMPLEMENTATION !== 'rmw_cyclonedds_cpp') return undefined;
  // After Humble, rmw_cyclonedds raises the limit to 32 for all, unless it is told to leave discovery alone.
  if (env.ROS_DISTRO !== 'humble' && env.ROS_AUTOMATIC_DISCOVERY_RANGE !== 'SYSTEM_DEFAULT') return undefined;
  const settings = cycloneSettings(env.CYCLONEDDS_URI ?? '');
  const takesPlaces =
    env.ROS_LOCALHOST_ONLY === '1' ||
    /AllowMulticast>\s*false|ParticipantIndex>\s*auto|[>"'](lo|127\.0\.0\.1)[<"']/i.test(settings);
  if (!takesPlaces || /MaxAutoParticipantIndex/i.test(settings)) return undefined;
  return (
    `Without multicast, Cyclone DDS has room for only nine or ten processes on a computer, and Trundle takes ${processes}. ` +
    'If another program then fails to find "a free participant index", run this in its shell: ' +
    `export CYCLONEDDS_URI="${MORE_PARTICIPANTS},$CYCLONEDDS_URI"`
  );
}

/** The text of a list of XML fragments and files, without its comments. */
function cycloneSettings(uri: string): string {
  const read = (part: string): string => {
    try {
      return readFileSync(part.trim().replace(/^file:\/\//, ''), 'utf8');
    } catch {
      return part;
    }
  };
  return uri
    .split(',')
    .map(read)
    .join()
    .replace(/<!--.*?-->/gs, '');
}

/** What to check when no other process is found. */
export function discoveryAdvice(env: NodeJS.ProcessEnv): string {
  if (env.RMW_IMPLEMENTATION === 'rmw_zenoh_cpp')
    return ' Zenoh also needs its router: "ros2 run rmw_zenoh_cpp rmw_zenohd".';
  return env.ROS_DISCOVERY_SERVER ? ` The discovery server at ${env.ROS_DISCOVERY_SERVER} must run too.` : '';
}
