// Tolerances, and the other settings that have a plain counterpart.

import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import type { Block } from './block.ts';
import type { Plugins } from './plugins.ts';
import type { Translation } from './translation.ts';

/** Each of Trundle's tolerances, with its names in the goal checkers. */
const TOLERANCES = {
  xy_goal_tolerance: [
    'xy_goal_tolerance',
    'fine_xy_goal_tolerance',
    'along_path_tolerance',
    'cross_track_tolerance',
  ],
  yaw_goal_tolerance: ['yaw_goal_tolerance'],
};

export function translateGoals(
  translation: Translation,
  { controllers, goalCheckers, planners }: Plugins,
): void {
  const find = (blocks: readonly Block[], ...names: string[]): ParameterEntry[] =>
    blocks.flatMap((block) => block.find(...names));
  const takeLowest = (name: string, entries: readonly ParameterEntry[]): void => {
    if (entries.length === 0) return;
    const lowest = entries.reduce((a, b) => (translation.number(b) < translation.number(a) ? b : a));
    translation.setNumber(name, translation.number(lowest), [lowest]);
    translation.mark(
      entries.filter((entry) => entry !== lowest),
      'applied',
      `A lower ${name} holds.`,
    );
  };
  const takeFlag = (name: string, entry: ParameterEntry | undefined): void => {
    if (!entry) return;
    if (typeof entry.value !== 'boolean') throw translation.error(entry, 'must be true or false');
    translation.set(name, entry.value, [entry]);
  };

  // A goal that meets the tightest of several checkers meets them all.
  for (const [name, sources] of Object.entries(TOLERANCES)) takeLowest(name, find(goalCheckers, ...sources));
  for (const name of ['vx_samples', 'vtheta_samples']) takeLowest(name, find(controllers, name));

  // Nav2's behaviour trees ask for GridBased.
  const used = planners.filter(({ name }, i) =>
    planners.some((each) => each.name === 'GridBased') ? name === 'GridBased' : i === 0,
  );
  takeLowest('tolerance', find(used, 'tolerance'));
  takeFlag('allow_unknown', find(used, 'allow_unknown').at(0));
  const others = find(
    planners.filter((planner) => !used.includes(planner)),
    'tolerance',
    'allow_unknown',
  );
  translation.mark(
    others,
    'warning',
    `Trundle has one planner, which takes the values of ${used.at(0)?.name}.`,
  );

  const followers = translation.nodes('waypoints');
  takeFlag('stop_on_failure', find(followers, 'stop_on_failure').at(0));
  const tasks = followers.flatMap((node) =>
    translation.keep(node.listed('waypoint_task_executor_plugin') ?? node.blocks, node.blocks),
  );
  takeLowest('waypoint_pause_duration', find(tasks, 'waypoint_pause_duration'));
  takeLowest('resolution', find(translation.nodes('slam_toolbox'), 'resolution'));

  for (const entry of find(translation.nodes('amcl'), 'initial_pose')) {
    // x, y, z and yaw, or x, y and yaw.
    if (!Array.isArray(entry.value) || entry.value.length < 3 || entry.value.length > 4)
      throw translation.error(entry, 'must be [x, y, z, yaw], or the keys x, y and yaw');
    for (const [key, index] of Object.entries({ x: 0, y: 1, yaw: -1 }))
      translation.set(`initial_pose.${key}`, translation.number(entry, index), [entry], 'amcl');
  }
}

/** Nav2 measures inflation from the robot's centre, and Trundle its comfort from the robot's side. */
export function translateInflation(translation: Translation, { layers }: Plugins): void {
  const radii = layers.flatMap((layer) => layer.find('inflation_radius'));
  const isGlobal = ({ pattern }: ParameterEntry): boolean => !pattern.endsWith('local_costmap');
  const entry = radii.findLast(isGlobal);
  if (entry) {
    const gap = translation.number(entry) - Number(translation.current('robot_radius'));
    translation.setNumber('comfort_distance', gap, [entry]);
  }
  const same = radii.filter((other) => other.value === entry?.value);
  translation.mark(same, 'applied', 'It sets comfort_distance.');
  translation.mark(
    radii.filter((other) => !same.includes(other)),
    'warning',
    "Only the global costmap's value sets the gap that paths keep.",
  );
}
