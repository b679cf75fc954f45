// Which of a server's plugins are in use. Files often keep blocks that no list names, and Nav2 ignores those.

import type { Block } from './block.ts';
import type { Translation } from './translation.ts';

export interface Plugins {
  readonly controllers: readonly Block[];
  readonly goalCheckers: readonly Block[];
  readonly planners: readonly Block[];
  /** Of all costmaps, with the filters. */
  readonly layers: readonly Block[];
}

const isGoalChecker = (block: Block): boolean => /goal_?checker/i.test(`${block.pluginClass} ${block.name}`);
const isController = (block: Block): boolean =>
  !/checker|handler/i.test(`${block.pluginClass} ${block.name}`);

export function pluginsInUse(translation: Translation): Plugins {
  /** Without a list, Nav2 takes the block with the usual name. Without that too, the file is an excerpt, and all count. */
  const choose = (
    server: Block,
    list: string,
    usual: string,
    isOfKind: (block: Block) => boolean,
  ): Block[] => {
    const lists = [list, list.replace(/s$/, '')];
    const all = server.blocks.filter(isOfKind);
    const fallback = all.filter(({ name }) => name === usual);
    const listed = server.listed(lists[0]) ?? server.listed(lists[1]);
    translation.mark(server.find(...lists), 'applied', 'Only the blocks that it lists are read.');
    return translation.keep(listed ?? (fallback.length > 0 ? fallback : all), all);
  };
  const servers = translation.nodes('controller');
  const goalCheckers = servers.flatMap((server) =>
    choose(server, 'goal_checker_plugins', 'goal_checker', isGoalChecker),
  );
  const isOther = (block: Block): boolean =>
    isController(block) && goalCheckers.every(({ name }) => name !== block.name);
  const controllers = servers.flatMap((server) =>
    choose(server, 'controller_plugins', 'FollowPath', isOther),
  );
  return {
    // Since Lyrical, the rotation shim keeps the controller that it wraps in a block of its own.
    controllers: controllers.flatMap((controller) => [controller, controller.block('primary_controller')]),
    goalCheckers,
    planners: translation
      .nodes('planner')
      .flatMap((server) => choose(server, 'planner_plugins', 'GridBased', () => true)),
    layers: translation.nodes('costmap').flatMap((costmap) => layersOf(costmap, translation)),
  };
}

function layersOf(owner: Block, translation: Translation): Block[] {
  const [plugins, filters] = [owner.listed('plugins'), owner.listed('filters')];
  const isFilter = (block: Block): boolean =>
    block.has('filter_info_topic') || /filter$/i.test(block.pluginClass);
  const isExcerpt = !plugins && !filters;
  const used = isExcerpt
    ? owner.blocks
    : [...(plugins ?? owner.blocks.filter((block) => !isFilter(block))), ...(filters ?? [])];
  translation.mark(owner.find('plugins', 'filters'), 'applied', 'Only the blocks that it lists are read.');
  return translation
    .keep(used, owner.blocks)
    .flatMap((layer) =>
      layer.pluginClass === 'PluginContainerLayer' ? layersOf(layer, translation) : layer,
    );
}
