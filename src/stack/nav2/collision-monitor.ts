import { MAX_ZONES, parseZones } from '../../control/safety/collision-zones.ts';
import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import type { Block } from './block.ts';
import { cornersOf } from './body.ts';
import type { Translation } from './translation.ts';

/** The parameters that each action reads. Trundle's zones have the same names for them. */
const ACTIONS: Readonly<Record<string, readonly string[] | undefined>> = {
  stop: [],
  slowdown: ['slowdown_ratio'],
  limit: ['linear_limit', 'angular_limit'],
  approach: ['time_before_collision'],
};
const SHAPE = ['type', 'points', 'radius', 'velocity_polygons'];
const RANGES = ['linear_min', 'linear_max', 'theta_min', 'theta_max'];

/** Zones as `collision_zones` holds them, yet to be checked. */
type Draft = Readonly<Record<string, unknown>>;

/** `watched` are the sources that Trundle's nodes subscribe to. */
export function translateZones(translation: Translation, watched: readonly Block[]): void {
  const zones: Draft[] = [];
  const lines: ParameterEntry[] = [];
  for (const monitor of translation.keep(translation.nodes('collision_monitor'), [])) {
    const all = monitor.blocks.filter((block) => block.has('action_type'));
    translation.mark(monitor.find('polygons'), 'applied', 'Only the blocks that it lists are read.');
    for (const zone of translation.keep(monitor.listed('polygons') ?? all, all)) {
      const action = zone.text('action_type') ?? '';
      if (action === 'none') {
        translation.mark(zone.entries, 'unused', `${zone.name} only reports.`);
        translation.mark(zone.find('action_type'), 'warning', 'Trundle does not report what is in a zone.');
        continue;
      }
      // Two monitors may use one name for different zones.
      const name = zones.some((other) => other.name === zone.name)
        ? `${monitor.name}.${zone.name}`
        : zone.name;
      const drafts = draftsOf(zone, name, action);
      const problem =
        problemOf(zone, drafts, monitor, watched) ??
        (zones.length + drafts.length > MAX_ZONES ? `there are more than ${MAX_ZONES} zones` : undefined);
      const named = zone.has('action_type') ? zone.find('action_type') : monitor.find('polygons');
      if (problem) {
        translation.mark(zone.entries, 'unused', `${zone.name} cannot be honoured.`);
        // A zone whose action is not known may be meant to stop.
        const fate = action === 'stop' || !ACTIONS[action] ? 'refused' : 'warning';
        translation.mark(named, fate, `The zone ${zone.name} cannot be honoured, because ${problem}.`);
        continue;
      }
      zones.push(...drafts);
      lines.push(...named);
      const parts = zone.listed('velocity_polygons') ?? [];
      const read = zone.find(
        ...SHAPE,
        'enabled',
        'min_points',
        'max_points',
        'holonomic',
        'footprint_topic',
        ...(ACTIONS[action] ?? []),
      );
      translation.mark(
        [...read, ...parts.flatMap((part) => part.find('points', ...RANGES))],
        'applied',
        'It sets collision_zones.',
      );
      translation.mark(zone.find('sources_names'), 'applied', 'Every lidar counts for every zone.');
      translation.mark(
        zone.find('polygon_sub_topic', ...Object.values(ACTIONS).flatMap((names) => names ?? [])),
        'unused',
        'Nav2 does not read it for this zone either.',
      );
    }
  }
  if (zones.length > 0) translation.set('collision_zones', JSON.stringify(zones), lines);
}

function draftsOf(zone: Block, name: string, action: string): Draft[] {
  const most = zone.value('max_points');
  const common = {
    name,
    action,
    // Humble gives the most returns that may lie within the zone.
    min_points: typeof most === 'number' ? most + 1 : (most ?? zone.value('min_points')),
    ...Object.fromEntries((ACTIONS[action] ?? []).map((key) => [key, zone.value(key)])),
  };
  // What cannot be read becomes an empty list, which no zone may have.
  const pointsOf = (block: Block): number[][] | undefined =>
    block.has('points') ? (cornersOf(block.value('points')) ?? []).map(({ x, y }) => [x, y]) : undefined;
  const type = zone.text('type') ?? (zone.has('points') || !zone.has('radius') ? 'polygon' : 'circle');
  if (type === 'circle') return [{ ...common, radius: zone.value('radius') ?? 0 }];
  if (type === 'polygon') return [{ ...common, points: pointsOf(zone) }];
  if (type !== 'velocity_polygon') return [];
  return (zone.listed('velocity_polygons') ?? []).map((part) => {
    const [slowest, fastest, ...angular] = RANGES.map((key) => {
      const value = part.value(key);
      // JSON has no infinity.
      return typeof value === 'number' ? Math.max(-1000, Math.min(1000, value)) : null;
    });
    return { ...common, points: pointsOf(part) ?? [], when: { linear: [slowest, fastest], angular } };
  });
}

function problemOf(
  zone: Block,
  drafts: readonly Draft[],
  monitor: Block,
  watched: readonly Block[],
): string | undefined {
  if (zone.entries.length === 0) return 'the file does not describe it';
  if (zone.has('polygon_sub_topic') && !zone.has('points', 'radius'))
    return 'its shape comes from a topic. Give its points or radius in the file';
  const footprintTopic = zone.text('footprint_topic') ?? 'published_footprint';
  if (!zone.has('points', 'radius') && !footprintTopic.endsWith('published_footprint'))
    return 'its shape comes from a topic. Give its points in the file';
  if (zone.value('holonomic') === true)
    return 'it depends on the direction of a robot that drives sideways. Set holonomic to false, with signed speeds';
  if (drafts.length === 0 || !parseZones(JSON.stringify(drafts.slice(0, MAX_ZONES))))
    return 'its action, its shape or one of its numbers is missing or unsound. Correct it';
  const frame = monitor.text('base_frame_id') ?? 'base_footprint';
  if (!/base|footprint|chassis/.test(frame))
    return `it is given in the frame ${frame}. Give it in the frame of the robot's base`;
  const names = (zone.listed('sources_names') ?? monitor.listed('observation_sources'))?.map(
    ({ name }) => name,
  );
  const isWatched = (name: string): boolean =>
    watched.some((source) => source.name === name && source.entries[0] === monitor.block(name).entries[0]);
  return names && !names.some(isWatched)
    ? 'none of its sources is a lidar that Trundle watches. Give it a LaserScan source'
    : undefined;
}
