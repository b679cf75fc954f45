import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import { isTopicName } from '../../nodes/parameters/robot.ts';
import { resolveName } from '../../ros/node.ts';
import type { Block } from './block.ts';
import type { Plugins } from './plugins.ts';
import type { Translation } from './translation.ts';
import { MAX_LIDARS } from '../../perception/obstacle-memory.ts';

interface Source {
  readonly block: Block;
  readonly topic: string;
  /** The lines that name it. */
  readonly entries: readonly ParameterEntry[];
}

const UNSUPPORTED = 'Trundle watches only LaserScan topics, so it does not see what only this sensor sees.';

/** The lidar that localizes, and all others that a costmap or the collision monitor watches. Gives the sources that are watched. */
export function translateLidars(translation: Translation, { layers }: Plugins): Block[] {
  const { namespace, base } = translation.input;
  const monitors = translation.nodes('collision_monitor').filter(({ isDisabled }) => !isDisabled);
  const ofCostmaps = layers.flatMap((layer) => scanSources(layer, 'data_type', 'LaserScan', translation));
  const ofMonitors = monitors.flatMap((monitor) => scanSources(monitor, 'type', 'scan', translation));
  translation.mark(
    layers.flatMap((layer) => layer.find('topics')),
    'warning',
    UNSUPPORTED,
  );
  const [ofAmcl, ofSlam] = (['amcl', 'slam_toolbox'] as const).map((role) =>
    translation
      .nodes(role)
      .flatMap((block) =>
        block
          .find('scan_topic')
          .map((entry) => ({ block, topic: topicOf(entry, translation), entries: [entry] })),
      ),
  );

  const isSame = (a: string, b: string): boolean => resolveName(namespace, a) === resolveName(namespace, b);
  const localizers = [...ofAmcl, ...ofSlam];
  const given =
    localizers.at(0)?.topic ?? (typeof base.scan_topic === 'string' ? base.scan_topic : undefined);
  const own = (source: Source): Source =>
    source.topic === given
      ? source
      : { ...source, topic: inNamespace(source.topic, '/scan', source.entries, translation) };
  // Where there are too many, those of the stop zones matter most.
  const sources = [...localizers, ...ofMonitors.map(own), ...ofCostmaps.map(own)];
  if (sources.length === 0) return [];
  const main = given ?? own(ofCostmaps.at(0) ?? ofMonitors[0]).topic;
  const further = sources
    .map(({ topic }) => topic)
    .filter((topic, i, all) => !isSame(topic, main) && all.findIndex((other) => isSame(other, topic)) === i)
    .slice(0, MAX_LIDARS - 1);
  const on = (topics: readonly string[]): Source[] =>
    sources.filter(({ topic }) => topics.some((other) => isSame(topic, other)));
  const entriesOf = (some: readonly Source[]): ParameterEntry[] => some.flatMap(({ entries }) => entries);

  translation.set('scan_topic', main, entriesOf(on([main])));
  if (further.length > 0) translation.set('obstacle_scan_topics', further.join(' '), entriesOf(on(further)));
  for (const { topic, entries } of ofSlam.filter((source) => !isSame(source.topic, main)))
    translation.set('scan_topic', topic, entries, 'slam');
  const watched = on([main, ...further]);
  const rest = entriesOf(sources.filter((source) => !watched.includes(source)));
  translation.mark(
    rest,
    'warning',
    `Trundle watches at most ${MAX_LIDARS} lidars, and this one is not among them.`,
  );
  return watched.map(({ block }) => block);
}

/** Trundle's nodes must all take the same odometry. A topic that the user has changed wins over one left as it was. */
export function translateOdometry(translation: Translation): void {
  const given = (['controller', 'navigator', 'velocity_smoother'] as const)
    .flatMap((role) => translation.nodes(role).flatMap((node) => node.find('odom_topic')))
    .map((entry) => ({
      entry,
      topic: inNamespace(topicOf(entry, translation), '/odom', [entry], translation),
    }));
  const full = (topic: string): string => resolveName(translation.input.namespace, topic);
  const chosen = given.find(({ topic }) => full(topic) !== full('odom')) ?? given.at(0);
  if (!chosen) return;
  const same = given.filter(({ topic }) => full(topic) === full(chosen.topic));
  // A file that keeps Nav2's default must not undo a preset's topic.
  if (full(chosen.topic) !== full('odom') || translation.current('odom_topic') === 'odom')
    translation.set(
      'odom_topic',
      chosen.topic,
      same.map(({ entry }) => entry),
    );
  const rest = given
    .map(({ entry }) => entry)
    .filter((entry) => translation.verdicts.get(entry)?.fate !== 'applied');
  translation.mark(
    rest,
    'warning',
    `All of Trundle's nodes take their odometry from ${String(translation.current('odom_topic'))}.`,
  );
}

function scanSources(owner: Block, typeName: string, scanType: string, translation: Translation): Source[] {
  const list = owner.find('observation_sources');
  const all = owner.blocks.filter((block) => block.has('topic'));
  translation.mark(list, 'applied', 'Only the blocks that it lists are read.');
  const listed = owner.listed('observation_sources');
  // With no list, or one that names what is not there, a source that is left out is probably left out by mistake.
  if (listed ? listed.some(({ entries }) => entries.length === 0) : owner.has('plugin')) {
    const omitted = all.filter(({ name }) => !listed?.some((block) => block.name === name));
    translation.mark(
      omitted.flatMap((block) => block.find('topic')),
      'warning',
      'It is not watched, since observation_sources does not list it.',
    );
  }
  return translation.keep(listed ?? (owner.has('plugin') ? [] : all), all).flatMap((block) => {
    const [topic] = block.find('topic');
    const entries = topic ? [topic] : block.has(typeName) ? block.find(typeName) : list;
    if (block.value('marking') === false)
      translation.mark(block.entries, 'unused', `${block.name} marks no obstacles.`);
    else if ((block.text(typeName) ?? scanType) !== scanType) {
      translation.mark(block.entries, 'unused', `${block.name} is not watched.`);
      translation.mark(entries, 'warning', UNSUPPORTED);
    } else {
      translation.mark(
        block.find(typeName, 'marking', 'enabled'),
        'applied',
        `${block.name} is read as a lidar.`,
      );
      // A costmap's source defaults to its own name, and the monitor's to `scan`.
      const fallback = typeName === 'type' || !isTopicName(block.name) ? 'scan' : block.name;
      return { block, topic: topic ? topicOf(topic, translation) : fallback, entries };
    }
    return [];
  });
}

export function topicOf(entry: ParameterEntry, translation: Translation): string {
  const topic = typeof entry.value === 'string' ? entry.value.trim() : (entry.plain ?? '');
  if (isTopicName(topic)) return topic;
  throw translation.error(entry, 'must be the name of a topic');
}

/** Nav2's stock files say /scan and /odom. In a namespace, the robot would wait for those for ever. */
function inNamespace(
  topic: string,
  stock: string,
  entries: readonly ParameterEntry[],
  translation: Translation,
): string {
  const { namespace } = translation.input;
  if (topic !== stock) return topic;
  if (namespace !== '/')
    translation.mark(
      entries,
      'warning',
      `In a namespace, Trundle takes this to mean the robot's own ${namespace}${stock}.`,
    );
  return stock.slice(1);
}
