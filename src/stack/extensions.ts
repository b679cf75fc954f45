import { CONTROLLER_NAMES } from '../control/controllers/controllers.ts';
import { InputError } from '../formats/input-error.ts';
import { PLANNER_NAMES } from '../planning/planners.ts';
import { combinePlugins } from '../plugins/combine.ts';
import type { Extensions, Plugin } from '../plugins/plugin.ts';
import { NODE_NAMES } from './nodes.ts';

/** A plugin adds to Trundle, and can replace nothing: least of all the guard. */
export function extensionsOf(plugins: readonly Plugin[]): Extensions {
  return combinePlugins(plugins, {
    planners: [...PLANNER_NAMES, 'GridBased'],
    controllers: [...CONTROLLER_NAMES, 'FollowPath'],
    nodes: [...NODE_NAMES, 'stack', 'user'],
  });
}

/** Loads the files or packages that `--plugin` names. */
export async function readPlugins(
  names: readonly string[],
): Promise<{ extensions: Extensions; paths: string[] }> {
  const { findUserCode, importDefault, titleOf } = await import('./user-code.ts');
  const plugins = new Map<string, Plugin>();
  for (const name of names) {
    const path = findUserCode(name, 'plugin');
    const plugin = await importDefault(path).catch((error: unknown) => {
      throw new InputError(
        `The plugin ${name} cannot be loaded: ${error instanceof Error ? error.message : String(error)}`,
      );
    });
    if (typeof plugin !== 'object' || plugin === null)
      throw new InputError(
        `${name} is no plugin. Its default export must be an object, such as: export default { planners: { … } };`,
      );
    plugins.set(path, { name: titleOf(name), ...plugin });
  }
  return { extensions: extensionsOf([...plugins.values()]), paths: [...plugins.keys()] };
}
