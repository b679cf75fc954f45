// Writes docs/parameters.md from the nodes' own declarations. Run with: npx tsx scripts/write-parameter-docs.ts
import { writeFileSync } from 'node:fs';
import { COMMON_PARAMETERS, type ParameterSpec } from '../src/ros/parameters.ts';
import { loadNodes } from '../src/stack/nodes.ts';

const owners = new Map<ParameterSpec, { name: string; nodes: string[] }>();
const nodes = Object.entries(await loadNodes());
for (const [node, { parameters }] of nodes) {
  for (const [name, spec] of Object.entries({ ...COMMON_PARAMETERS, ...parameters })) {
    owners.set(spec, { name, nodes: [...(owners.get(spec)?.nodes ?? []), node] });
  }
}

const tables = new Map<string, string[]>();
for (const [spec, { name, nodes: users }] of owners) {
  const title = users.length === nodes.length ? 'Every node' : users.join(', ');
  const allowed = spec.range?.join(' to ') ?? spec.choices?.join(', ') ?? '';
  const row = `| \`${name}\`${spec.fixed ? ' †' : ''} | ${spec.initial} | ${allowed} | ${spec.description} |`;
  tables.set(title, [...(tables.get(title) ?? []), row]);
}

export const page = `# Parameters

A robot's preset in \`config/\` is all that most users need. Values come from the preset, then from \`--params FILE\`, then from
flags; the defaults below are a Burger's. Put a value that several nodes share under \`/**\`:

\`\`\`yaml
/**:
  ros__parameters:
    max_vel_x: 0.15
planner:
  ros__parameters:
    planner: rrt
\`\`\`

\`ros2 param set\` changes a value on one running node, except those marked †. Commands refuse a value out of range before
anything starts; a node started by itself logs it and uses the default. A parameter file may be up to 1 MB.

${[...tables].map(([title, rows]) => `## ${title}\n\n| Name | Default | Allowed | Meaning |\n|---|---|---|---|\n${rows.join('\n')}\n`).join('\n')}`;

if (process.argv[1] === import.meta.filename) writeFileSync('docs/parameters.md', page);
