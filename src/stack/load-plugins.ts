import { NO_EXTENSIONS, type Extensions } from '../plugins/plugin.ts';

/** What the plugins that the flags name add, and their files. Without any, nothing is loaded. */
export async function loadPlugins({
  plugin = [],
}: {
  readonly plugin?: readonly string[];
}): Promise<{ extensions: Extensions; paths: string[] }> {
  if (plugin.length === 0) return { extensions: NO_EXTENSIONS, paths: [] };
  return (await import('./extensions.ts')).readPlugins(plugin);
}
