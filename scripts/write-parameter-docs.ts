// Writes docs/parameters.md from the nodes' own declarations. Run with: npx tsx scripts/write-parameter-docs.ts
import { writeFileSync } from 'node:fs';
import { COMMON_PARAMETERS, type ParameterSpec } from '../src/ros/parameters.ts';
import { loadNodes, NODE_NAMES, type NodeName } from '../src/stack/nodes.ts';

/** The parameters that the page opens with, in their order there. */
const MOST_NEEDED = [
  'robot_radius',
  'footprint',
  'wheel_separation',
  'max_vel_x',
  'max_vel_theta',
  'max_wheel_speed',
  'acc_lim_x',
  'scan_topic',
  'scan_timing',
  'xy_goal_tolerance',
  'yaw_goal_tolerance',
  'comfort_distance',
  'planner',
  'local_planner',
  'update_map',
  'use_sim_time',
];

/** Each remaining parameter that several nodes have is listed under the heading that matches its name. */
const SHARED_HEADINGS: Record<string, RegExp> = {
  'Driving the base': /^(acc_lim_theta|command_lag|cmd_vel_type)$/,
  'The starting pose and the map frame': /initial_pose|^transform_tolerance$/,
  'Further lidars': /^obstacle_scan_topics$/,
  'The topic of the odometry': /^odom_topic$/,
  'The topics of the masks': /_mask_topic$|^wait_for_keepout_mask$/,
  GPS: /^(gps_topic$|datum\.)/,
  'Random numbers': /^seed$/,
};

/** A parameter that only one node has is listed under that node. */
const NODE_HEADINGS: Record<NodeName, string> = {
  guard: 'Safety',
  map_server: 'The map and its masks',
  ekf: 'Odometry and calibration',
  amcl: 'Localization',
  slam: 'Mapping',
  planner: 'Planning a path',
  local_planner: 'Following a path',
  tracker: 'PID gains',
  navigator: 'Goals and waypoints',
  explorer: 'Exploring',
  fleet_localizer: 'Fleets',
  console: 'The browser console',
  simulator: 'The simulated robot',
};

interface Entry {
  readonly name: string;
  readonly spec: ParameterSpec;
  readonly nodes: NodeName[];
}

/** One entry for each declaration. The simulator declares a few names again, for its own robot. */
async function loadEntries(): Promise<Entry[]> {
  const modules = await loadNodes();
  const entries = new Map<ParameterSpec, Entry>();
  for (const node of NODE_NAMES) {
    for (const [name, spec] of Object.entries({ ...COMMON_PARAMETERS, ...modules[node].parameters })) {
      const entry = entries.get(spec) ?? { name, spec, nodes: [] };
      entry.nodes.push(node);
      entries.set(spec, entry);
    }
  }
  return [...entries.values()];
}

const entries = await loadEntries();
const code = (text: string): string => `\`${text}\``;
const nodeHeading = (node: NodeName): string => `${NODE_HEADINGS[node]} (${code(node)})`;

function entryNamed(name: string): Entry {
  const entry = entries.find((candidate) => candidate.name === name);
  if (!entry) throw new Error(`No node has the parameter ${name}. Remove it from MOST_NEEDED.`);
  return entry;
}

function headingOf({ name, nodes }: Entry): string {
  if (nodes.length === 1) return nodeHeading(nodes[0]);
  const heading = Object.keys(SHARED_HEADINGS).find((title) => SHARED_HEADINGS[title].test(name));
  if (!heading) throw new Error(`The shared parameter ${name} has no heading. Add it to SHARED_HEADINGS.`);
  return heading;
}

function table(listed: readonly Entry[]): string {
  const showsNodes = listed.some(({ nodes }) => nodes.length > 1);
  const titles = ['Name', 'Default', 'Allowed', 'Meaning', ...(showsNodes ? ['Nodes'] : [])];
  const rows = listed.map(({ name, spec, nodes }) => [
    code(name) + (spec.fixed ? ' †' : ''),
    spec.initial === '' ? 'empty' : String(spec.initial),
    spec.range?.join(' to ') ?? spec.choices?.join(', ') ?? (spec.kind === 'bool' ? 'true, false' : 'text'),
    // Bare asterisks would be taken for emphasis.
    spec.description.replaceAll('/**', code('/**')),
    ...(showsNodes ? [nodes.length === NODE_NAMES.length ? 'all' : nodes.join(', ')] : []),
  ]);
  return [titles, titles.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const mostNeeded = MOST_NEEDED.map(entryNamed);
const others = entries.filter((entry) => !mostNeeded.includes(entry));

function sections(headings: readonly string[]): string {
  return headings
    .flatMap((heading) => {
      const listed = others.filter((entry) => headingOf(entry) === heading);
      return listed.length > 0 ? `### ${heading}\n\n${table(listed)}` : [];
    })
    .join('\n\n');
}

export const page = `# Parameters

A TurtleBot3 needs no parameters from you, because its preset in \`config/\` describes it. For another robot, copy a preset and
pass your copy to \`--robot\`. The defaults on this page are a Burger's. Its preset also sets \`footprint\`, which is
otherwise empty.

## How to set a parameter

Write the values in a YAML file. Those under \`/**\` go to every node, and those under a node's name go only to that node.
Put a parameter that several nodes have under \`/**\`, so that they agree.

\`\`\`yaml
/**:
  ros__parameters:
    max_vel_x: 0.15
planner:
  ros__parameters:
    comfort_distance: 0.6
\`\`\`

Pass the file to a command or to a launch file:

\`\`\`sh
trundle up --map my_map.yaml --params my_params.yaml
ros2 launch trundle navigation.launch.py map:=my_map.yaml params_file:=my_params.yaml
\`\`\`

Your file overrides the preset, and a flag overrides both. The file may be up to 1 MB. A command refuses to start if a value
is not allowed. A node that you start by itself logs the mistake and uses the default.

You can also change a value on one running node. Parameters marked † are the exception: they can be set only at the start.

\`\`\`sh
ros2 param set /planner comfort_distance 0.6
\`\`\`

## The parameters that most users need

${table(mostNeeded)}

## Other parameters that several nodes share

${sections(Object.keys(SHARED_HEADINGS))}

## Other parameters, by node

${sections(NODE_NAMES.map(nodeHeading))}
`;

if (process.argv[1] === import.meta.filename) writeFileSync('docs/parameters.md', page);
