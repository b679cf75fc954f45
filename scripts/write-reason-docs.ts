// Writes docs/reasons.md from the table of reasons. Run with: npm run docs
import { writeFileSync } from 'node:fs';
import { REASONS } from '../src/navigation/reasons.ts';

export const page = `# Reasons

Every goal ends with a reason. The same names say why the robot is waiting. You find them in the output of
\`trundle goal\`, in \`navigator/status\`, and in a mission's \`NavigationError\`. A message always comes with the reason,
and gives the remedy. [Help by symptom](troubleshooting.md) says more.

Some troubles can pass, such as a missing scan. The robot then stands and keeps its goal. The goal ends with that reason
only when the robot has waited for \`wait_timeout\`.

| Reason | Meaning |
|---|---|
${Object.entries(REASONS)
  .map(([reason, meaning]) => `| \`${reason}\` | ${meaning} |`)
  .join('\n')}
`;

if (process.argv[1] === import.meta.filename) writeFileSync('docs/reasons.md', page);
