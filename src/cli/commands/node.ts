import { InputError } from '../../formats/input-error.ts';
import { loadPlugins } from '../../stack/load-plugins.ts';
import { startNodes } from '../../stack/start-nodes.ts';
import { interruption } from '../support/connect.ts';
import { OK } from '../support/output.ts';

export async function run(
  flags: { robot?: string; plugin?: string[]; allowMissingZones?: boolean; quiet?: boolean },
  operands: string[],
  rosArguments: readonly string[],
): Promise<number> {
  const interrupted = interruption();
  const names = [...new Set(operands)];
  if (names.includes('guard') && names.length > 1) {
    throw new InputError(
      'The guard needs a process of its own, so that another can stop the robot if it dies. Start it apart.',
    );
  }
  if (names.includes('guard') && flags.plugin)
    throw new InputError("No plugin may run in the guard's process. Start it without --plugin.");
  const { extensions } = await loadPlugins(flags);
  const context = await startNodes(names, { ...flags, extensions, rosArguments });
  await interrupted;
  await context.close();
  return OK;
}
