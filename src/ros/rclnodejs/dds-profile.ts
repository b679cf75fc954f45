import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** How Fast DDS 2 (up to Jazzy) and Fast DDS 3 are told of a profile, and what each looks for in the working folder. */
const VARIABLES = ['FASTRTPS_DEFAULT_PROFILES_FILE', 'FASTDDS_DEFAULT_PROFILES_FILE'];
const FILES = ['DEFAULT_FASTRTPS_PROFILES.xml', 'DEFAULT_FASTDDS_PROFILES.xml'];

/** Points Fast DDS to config/fast-dds.xml, which saves about 8 MB. Any profile of the user's comes first. */
export function useLeanProfile(env: NodeJS.ProcessEnv): void {
  if (VARIABLES.some((name) => env[name] !== undefined) || FILES.some((name) => existsSync(name))) return;
  const variable = VARIABLES[['humble', 'iron', 'jazzy'].includes(env.ROS_DISTRO ?? '') ? 0 : 1];
  env[variable] = fileURLToPath(new URL('../../../config/fast-dds.xml', import.meta.url));
}
