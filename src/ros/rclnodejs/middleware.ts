import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** How Fast DDS 2 (up to Jazzy) and Fast DDS 3 are told of a profile, and what each looks for in the working folder. */
const VARIABLES = ['FASTRTPS_DEFAULT_PROFILES_FILE', 'FASTDDS_DEFAULT_PROFILES_FILE'];
const FILES = ['DEFAULT_FASTRTPS_PROFILES.xml', 'DEFAULT_FASTDDS_PROFILES.xml'];

/** Points Fast DDS to our profile, which gives its reasons. Any profile of the user's comes first. */
export function useLeanProfile(env: NodeJS.ProcessEnv): void {
  if (VARIABLES.some((name) => env[name] !== undefined) || FILES.some((name) => existsSync(name))) return;
  // The profile listens by UDP, which other transports may lack.
  if (!/^(DEFAULT|UDPv4)?(\?|$)/.test(env.FASTDDS_BUILTIN_TRANSPORTS ?? '')) return;
  const isThird = !['humble', 'iron', 'jazzy'].includes(env.ROS_DISTRO ?? '');
  const profile = new URL(`../../../config/fast-dds-${isThird ? 3 : 2}.xml`, import.meta.url);
  env[VARIABLES[isThird ? 1 : 0]] = fileURLToPath(profile);
}
