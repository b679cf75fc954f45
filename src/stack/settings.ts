import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { InputError } from '../formats/input-error.ts';
import {
  nodeOf,
  readParameterFile,
  sectionApplies,
  type ParameterSection,
} from '../formats/parameter-file.ts';
import type { Pose } from '../math/pose.ts';
import { expandHome } from '../formats/substitutions.ts';

export const ROBOTS = ['burger', 'waffle', 'waffle_pi', 'jackal'];

/** A file that ships with Trundle. */
export function shippedFile(relativePath: string): string {
  return fileURLToPath(new URL(`../../${relativePath}`, import.meta.url));
}

/** A preset by its name or path; by default the one that TURTLEBOT3_MODEL names, or the Burger. */
export function readPreset(robot = process.env.TURTLEBOT3_MODEL || 'burger'): ParameterSection[] {
  // Burger with a camera.
  const name = robot
    .toLowerCase()
    .replace('-', '_')
    .replace(/^burger_cam$/, 'burger');
  if (ROBOTS.includes(name)) return readParameterFile(shippedFile(`config/${name}.yaml`));
  if (existsSync(expandHome(robot))) return readParameterFile(expandHome(robot));
  throw new InputError(
    `There is no robot "${robot}". Choose ${ROBOTS.join(', ')}, or give the path of a preset like config/burger.yaml.`,
  );
}

export function forNode(name: string, values: Record<string, unknown>): ParameterSection {
  return { pattern: name, values };
}

export function initialPoseValues({ x, y, yaw }: Pose): Record<string, unknown> {
  return { set_initial_pose: true, 'initial_pose.x': x, 'initial_pose.y': y, 'initial_pose.yaw': yaw };
}

/** A node's values from a list of sections, in which later ones win. */
export function overridesFor(
  sections: readonly ParameterSection[],
  namespace: string,
  name: string,
): Record<string, unknown> {
  const entries = sections
    .filter((section) => sectionApplies(section, namespace, name))
    .flatMap(({ values }) => Object.entries(values));
  return Object.fromEntries(entries);
}

/** The sections that apply in one namespace, so that they apply in another, and only there. */
export function moveSections(
  sections: readonly ParameterSection[],
  from: string,
  to: string,
): ParameterSection[] {
  return sections
    .filter((section) => sectionApplies(section, from, nodeOf(section)))
    .map((section) => ({ ...section, pattern: `${to}/${nodeOf(section)}`.replace('//', '/') }));
}
