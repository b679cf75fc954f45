// A keep-out zone or a stop zone that cannot be honoured stops the start, unless the user waives it.

import { InputError } from '../formats/input-error.ts';
import { readMap } from '../formats/map-file.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import { unresolvedIn } from '../formats/substitutions.ts';
import { forNode, overridesFor } from './settings.ts';

export interface ZoneFlags {
  readonly allowMissingZones?: boolean;
  readonly namespace?: string;
  readonly slam?: boolean;
}

/** Throws unless the user has waived these problems. */
export function refuseOrWarn(
  problems: readonly string[],
  flags: ZoneFlags,
  warn: (text: string) => void,
): void {
  if (flags.allowMissingZones)
    return problems.forEach((problem) => warn(`${problem} Starting without these zones.`));
  if (problems.length > 0)
    throw new InputError(
      `${problems.join('\n')}\nTo start without these zones, give --allow-missing-zones (allow_missing_zones:=true in a launch file).`,
    );
}

/**
 * What is wrong with the masks that the settings name, and the values with which the robot runs without those.
 * `onRos` tells whether a mask can still come from another node.
 */
export function checkMasks(
  settings: readonly ParameterSection[],
  flags: ZoneFlags,
  onRos: boolean,
): { problems: string[]; warnings: string[]; without: ParameterSection } {
  const { namespace = '/', slam } = flags;
  const server = overridesFor(settings, namespace, 'map_server');
  const planner = overridesFor(settings, namespace, 'planner');
  const [problems, warnings]: string[][] = [[], []];
  const values: Record<string, unknown> = {};
  for (const [name, kind] of Object.entries({ keepout_mask: 'keep-out', speed_mask: 'speed' })) {
    const path = server[name];
    if (typeof path !== 'string' || !path) continue;
    const cause = slam
      ? 'While mapping, there is no map that it lies on.'
      : (unresolvedIn(path) ?? readingError(path));
    if (!cause) continue;
    (slam && kind === 'speed' ? warnings : problems).push(`The ${kind} mask cannot be used. ${cause}`);
    values[name] = '';
  }
  if (planner.wait_for_keepout_mask === true && !server.keepout_mask) {
    const lack = 'The parameter file asks for keep-out zones, but names no mask.';
    const topic =
      typeof planner.keepout_mask_topic === 'string' ? planner.keepout_mask_topic : 'keepout_filter_mask';
    if (onRos && !flags.allowMissingZones)
      warnings.push(
        `${lack} The robot waits until a server publishes one on ${topic}. Or give it with --keepout.`,
      );
    else problems.push(`${lack} Give it with --keepout.`);
  }
  return { problems, warnings, without: forNode('map_server', values) };
}

/** Checks the masks, and gives the values to add to the settings. */
export function requireMasks(
  settings: readonly ParameterSection[],
  flags: ZoneFlags,
  onRos: boolean,
  warn: (text: string) => void,
): ParameterSection[] {
  const { problems, warnings, without } = checkMasks(settings, flags, onRos);
  refuseOrWarn(problems, flags, warn);
  warnings.forEach((warning) => warn(warning));
  return [without, ...waiver(flags)];
}

export function waiver({ allowMissingZones }: ZoneFlags): ParameterSection[] {
  return allowMissingZones ? [forNode('/**', { wait_for_keepout_mask: false })] : [];
}

function readingError(path: string): string | undefined {
  try {
    return void readMap(path);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
