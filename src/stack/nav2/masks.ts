// In Nav2, a costmap's filter listens to an info server, which names the topic of a mask server. Trundle follows that chain.

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import { expandHome, unresolvedIn } from '../../formats/substitutions.ts';
import { resolveName } from '../../ros/node.ts';
import type { Block } from './block.ts';
import type { Plugins } from './plugins.ts';
import { topicOf } from './sensors.ts';
import type { Translation } from './translation.ts';

type Kind = 'keepout' | 'speed' | 'binary';

/** By an info server's `type`. */
const TYPES: readonly Kind[] = ['keepout', 'speed', 'speed', 'binary'];
const ABSOLUTE_SPEED = 2;
const HINTS: readonly (readonly [Kind, RegExp])[] = [
  ['keepout', /keep_?out|no_?go|prohibit|forbidden|virtual_?wall/i],
  ['speed', /speed|slow/i],
  ['binary', /binary|zone_?parameter/i],
];

const hinted = (...texts: (string | undefined)[]): Kind | undefined =>
  texts.map((text) => HINTS.find(([, hint]) => hint.test(text ?? ''))?.[0]).find(Boolean);

export function translateMasks(translation: Translation, { layers }: Plugins): void {
  const { namespace } = translation.input;
  // Files mix both spellings, since Nav2 has changed how it resolves them.
  const isSame = (a: string, b: string): boolean =>
    a === b || `/${a}` === b || a === `/${b}` || resolveName(namespace, a) === resolveName(namespace, b);
  const infos = translation.nodes('filter_info');
  const kindOfInfo = (info: Block): Kind =>
    info.has('type')
      ? (TYPES.at(Number(info.value('type'))) ?? 'binary')
      : (hinted(info.name, info.text('mask_topic')) ?? 'keepout');
  const isFilter = (block: Block): boolean =>
    /^(Keepout|Speed)Filter$/.test(block.pluginClass) || (!block.pluginClass && /filter/.test(block.name));
  const kindOfFilter = (filter: Block): Kind | undefined => hinted(filter.pluginClass, filter.name);
  const filters = layers.filter(isFilter);
  const known = translation
    .nodes('costmap')
    .flatMap(({ blocks }) => blocks)
    .filter(isFilter);

  const servers = translation.nodes('mask_server').flatMap((server) => {
    const topic = server.text('topic_name');
    const info = infos.find((each) => isSame(each.text('mask_topic') ?? 'filter_mask', topic ?? 'map'));
    const kinds = new Set([...infos.map(kindOfInfo), ...filters.map(kindOfFilter)]);
    const isMask = /mask|filter|zone/.test(`${server.name} ${topic}`);
    // A mask of which nothing else is known keeps the robot out, as an info server's default type does.
    const guess = isMask ? ((kinds.size === 1 ? [...kinds][0] : undefined) ?? 'keepout') : undefined;
    const kind = info
      ? kindOfInfo(info)
      : (hinted(server.name, topic, server.text('yaml_filename')?.split('/').pop()) ?? guess);
    if (kind && kind !== 'binary') return { server, kind, info };
    translation.mark(
      server.find('yaml_filename'),
      'warning',
      'It is neither a keep-out mask nor a speed mask, so Trundle does not load it.',
    );
    return [];
  });

  for (const kind of ['keepout', 'speed'] as const) {
    const used = filters.filter((filter) => kindOfFilter(filter) === kind);
    const isSwitchedOff =
      used.length === 0 && known.some((filter) => kindOfFilter(filter) === kind && filter.isDisabled);
    const own = servers.filter((each) => each.kind === kind);
    const listensTo = (info: Block): boolean =>
      used.some((filter) =>
        isSame(
          filter.text('filter_info_topic') ?? '',
          info.text('filter_info_topic') ?? 'costmap_filter_info',
        ),
      );
    const ofKind = infos.filter((each) => kindOfInfo(each) === kind);
    const served = own.find(({ server }) => server.text('yaml_filename'));
    const info = served?.info ?? ofKind.find(listensTo) ?? ofKind.at(0);
    if (isSwitchedOff)
      translation.mark(
        own.flatMap(({ server }) => server.find('yaml_filename')),
        'warning',
        'Its filter is not enabled, so the mask is not used.',
      );
    else
      applyFiles(
        translation,
        kind,
        own.map(({ server }) => server),
      );
    if (info) applyInfo(translation, kind, info, served !== undefined);
    applyFilters(translation, kind, used, served !== undefined);

    // Trundle has one mask of each kind.
    const heard = used.flatMap((filter) => filter.find('filter_info_topic'));
    const further = heard.filter(({ value }) => !isSame(String(value), String(heard[0].value)));
    const maskOf = ({ value }: ParameterEntry): string | undefined =>
      ofKind.find((each) => isSame(String(value), each.text('filter_info_topic') ?? ''))?.text('mask_topic');
    const fate = kind === 'keepout' ? 'refused' : 'warning';
    translation.mark(
      further.filter((entry) => !maskOf(entry) || maskOf(entry) !== maskOf(heard[0])),
      fate,
      second(kind),
    );
  }
  checkOtherLayers(
    translation,
    layers.filter((layer) => !isFilter(layer)),
  );
}

function second(kind: Kind): string {
  return `Trundle has one ${kind === 'keepout' ? 'keep-out' : kind} mask, so the zones of this further one cannot be honoured. Draw all zones in one mask.`;
}

function applyFiles(translation: Translation, kind: Kind, servers: readonly Block[]): void {
  const files = servers.flatMap((server) =>
    server.text('yaml_filename') ? server.find('yaml_filename') : [],
  );
  translation.mark(
    servers.flatMap((server) => server.find('yaml_filename')),
    'unused',
    'It is empty.',
  );
  if (files.length === 0) return;
  const pathOf = ({ value }: ParameterEntry): string => locate(String(value), translation.input.path);
  const same = files.filter((file) => pathOf(file) === pathOf(files[0]));
  translation.set(`${kind}_mask`, pathOf(files[0]), same);
  translation.mark(
    files.filter((file) => !same.includes(file)),
    kind === 'keepout' ? 'refused' : 'warning',
    second(kind),
  );
}

/** Nav2 looks in the working folder. A mask that is not there may lie beside the parameter file. */
function locate(name: string, parameterFile: string): string {
  if (unresolvedIn(name)) return name;
  const places = [resolve(expandHome(name)), resolve(dirname(parameterFile), name)];
  return places.find((path) => existsSync(path)) ?? places[0];
}

function applyInfo(translation: Translation, kind: Kind, info: Block, isServedHere: boolean): void {
  translation.mark(
    info.find('type', 'mask_topic', 'filter_info_topic'),
    'applied',
    'It tells which mask is which.',
  );
  // A mask that Trundle serves itself stays on the usual topic, where each robot has its own.
  for (const entry of isServedHere ? [] : info.find('mask_topic'))
    translation.set(`${kind}_mask_topic`, topicOf(entry, translation), [entry]);
  if (kind === 'keepout')
    return translation.mark(info.find('base', 'multiplier'), 'unused', 'A keep-out mask needs no scale.');
  const type = info.find('type');
  if (type.length > 0)
    translation.set('speed_mask_unit', info.value('type') === ABSOLUTE_SPEED ? 'm/s' : 'percent', type);
  for (const [key, nav2Default] of Object.entries({ base: 0, multiplier: 1 })) {
    const [entry] = info.find(key);
    if (entry) translation.setNumber(`speed_mask_${key}`, translation.number(entry), [entry]);
    else if (type.length > 0) translation.set(`speed_mask_${key}`, nav2Default, type);
  }
}

function applyFilters(
  translation: Translation,
  kind: Kind,
  filters: readonly Block[],
  isServedHere: boolean,
): void {
  const flag = kind === 'keepout' ? '--keepout' : '--speed-mask';
  // Since Kilted, the stock file has a word such as KEEPOUT_ZONE_ENABLED here, which Nav2's launch file replaces.
  const isOpen = (filter: Block): boolean =>
    /^(KEEPOUT|SPEED)_ZONE_ENABLED$/.test(filter.text('enabled') ?? '');
  const sure = filters.filter((filter) => isServedHere || !isOpen(filter));
  const open = filters.filter((filter) => !sure.includes(filter));
  translation.mark(
    open.flatMap((filter) => filter.find('enabled')),
    'warning',
    `Nav2's launch file would fill this in. Trundle has such zones only if you give their mask with ${flag}.`,
  );
  translation.mark(
    filters.flatMap((filter) => filter.find('plugin', 'enabled', 'filter_info_topic')),
    'applied',
    'Trundle has this filter built in.',
  );
  const named = sure.flatMap((filter) => filter.find('plugin', 'filter_info_topic', 'enabled').slice(0, 1));
  if (kind === 'keepout' && sure.length > 0) translation.set('wait_for_keepout_mask', true, named);
  if (kind === 'speed' && !isServedHere)
    translation.mark(
      named,
      'warning',
      `The file names no speed mask. Its limits hold only with ${flag}, or once a server publishes it on ${String(translation.current('speed_mask_topic'))}.`,
    );
}

/** Layers by which people keep a robot out without Nav2's filter. */
function checkOtherLayers(translation: Translation, layers: readonly Block[]): void {
  for (const layer of layers) {
    const topic = layer.text('map_topic');
    if (hinted(layer.text('plugin'), layer.name, topic) !== 'keepout') continue;
    const entries = layer.find('map_topic', 'plugin').slice(0, 1);
    if (layer.pluginClass === 'StaticLayer' && translation.current('keepout_mask'))
      translation.mark(entries, 'applied', 'The keep-out mask takes its place.');
    else
      translation.mark(
        entries,
        'refused',
        `Trundle has no layer like ${layer.name}, so its keep-out zones cannot be honoured. Draw them in a keep-out mask, and remove the layer.`,
      );
  }
}
