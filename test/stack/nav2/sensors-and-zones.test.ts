import { describe, expect, it } from 'vitest';
import { parseZones } from '../../../src/control/safety/collision-zones.ts';
import { translated, userFile } from '../../support/nav2-files.ts';

const layer = (sources, more = {}) => ({
  observation_sources: Object.keys(sources).join(' '),
  ...sources,
  ...more,
});
const SQUARE = [
  [0.3, 0.3],
  [0.3, -0.3],
  [-0.3, -0.3],
  [-0.3, 0.3],
];
const STOP = { type: 'polygon', action_type: 'stop', points: JSON.stringify(SQUARE) };
const monitor = (zones, more = {}) => ({
  collision_monitor: {
    polygons: Object.keys(zones),
    ...zones,
    observation_sources: ['scan'],
    scan: { type: 'scan' },
    ...more,
  },
});

describe('sensors', () => {
  it.each([
    ['two-lidars.yaml', '/', 'scan', 'low_scan'],
    ['costmap-scan-topic.yaml', '/', '/scan_filtered'],
    ['slam-scan-topic.yaml', '/', '/scan_filtered'],
    ['amcl-scan-topic.yaml', '/', 'front/scan'],
    ['two-robots.yaml', '/small', '/small/scan'],
    ['robot-namespace.yaml', '/', '/scan'],
    ['robot-namespace.yaml', '/floor1/a', '/floor1/a/scan'],
    [
      { amcl: { scan_topic: 'scan' }, local_costmap: { voxels: layer({ a: { topic: '/scan' } }) } },
      '/robot1',
      'scan',
    ],
    [{ local_costmap: { obstacles: layer({ front: {}, rear: { topic: '/rear' } }) } }, '/', 'front', '/rear'],
    [{ amcl: { scan_topic: 'top' }, ...monitor({}, { scan: { topic: 'bumper' } }) }, '/', 'top', 'bumper'],
    [
      {
        global_costmap: {
          plugins: ['box'],
          box: {
            plugin: 'nav2_costmap_2d::PluginContainerLayer',
            plugins: ['in'],
            in: layer({ a: { topic: 'deep' } }),
          },
        },
      },
      '/',
      'deep',
    ],
    [
      {
        local_costmap: {
          plugins: ['used', 'disabled'],
          used: layer({ a: { topic: 'a' }, b: { topic: 'b', marking: false } }, { c: { topic: 'c' } }),
          disabled: layer({ d: { topic: 'd' } }, { enabled: false }),
          unlisted: layer({ e: { topic: 'e' } }),
        },
      },
      '/',
      'a',
    ],
  ])('watches the lidars in use (%#)', async (source, namespace, main, further = undefined) => {
    const { values } = await translated(source, { namespace });
    expect([values.scan_topic, values.obstacle_scan_topics]).toEqual([main, further]);
  });

  it.each([{ observation_sources: 'Low' }, {}])('warns of a source that %o leaves out', async (list) => {
    const obstacles = { plugin: 'nav2_costmap_2d::ObstacleLayer', low: { topic: 'low_scan' }, ...list };
    expect((await translated({ local_costmap: { obstacles } })).warnings).toEqual([
      expect.stringMatching(/low_scan.*not watched/),
    ]);
  });

  it('warns of each sensor that it does not watch', async () => {
    const lidars = Object.fromEntries([...'abcdef'].map((name) => [name, { topic: name }]));
    const camera = { topic: '/points', data_type: 'PointCloud2', max_obstacle_height: 0.5 };
    const { values, warnings } = await translated({
      local_costmap: { obstacles: layer({ ...lidars, camera }), sonar: { topics: ['/sonar'] } },
    });
    expect(values.obstacle_scan_topics).toBe('b c d e');
    expect(warnings).toEqual(
      ['f.topic.*at most 5', '/points.*only LaserScan', '/sonar.*only LaserScan'].map((text) =>
        expect.stringMatching(text),
      ),
    );
  });

  it.each([
    ['odom-topic.yaml', '/', 'platform/odom'],
    [
      { controller_server: { odom_topic: 'odom' }, velocity_smoother: { odom_topic: '/wheels/odom' } },
      '/',
      '/wheels/odom',
    ],
    [{ bt_navigator: { odom_topic: '/odom' } }, '/robot1', 'odom'],
  ])('follows the odometry (%#)', async (source, namespace, topic) => {
    expect((await translated(source, { namespace })).values.odom_topic).toBe(topic);
  });

  it("takes nothing from another robot's sections, and says so if there are no others", async () => {
    const small = await translated('two-robots.yaml', { namespace: '/small' });
    expect([small.values.max_vel_x, small.warnings]).toEqual([0.2, []]);
    const { values, warnings } = await translated('two-robots.yaml');
    expect([values.max_vel_x, values.scan_topic]).toEqual([0.22, undefined]);
    expect(warnings).toEqual([expect.stringContaining('/small and /big do not apply')]);
  });
});

describe('the collision monitor', () => {
  it('gives the zones that are listed and enabled', async () => {
    const part = (linear_min, linear_max) => ({
      points: JSON.stringify(SQUARE),
      linear_min,
      linear_max,
      theta_min: -1,
      theta_max: 1,
    });
    const zones = {
      humble: { ...STOP, points: SQUARE.flat(), max_points: 3 },
      slow: { type: 'circle', radius: 0.5, action_type: 'slowdown', slowdown_ratio: 0.3, min_points: 2 },
      limit: { ...STOP, action_type: 'limit', linear_limit: 0.1, angular_limit: 0.2 },
      body: {
        type: 'polygon',
        action_type: 'approach',
        footprint_topic: '/local_costmap/published_footprint',
        time_before_collision: 1.2,
      },
      bySpeed: {
        type: 'velocity_polygon',
        action_type: 'stop',
        velocity_polygons: ['ahead', 'back'],
        back: part(-1, 0),
        ahead: part(0, 1),
      },
      disabled: { ...STOP, enabled: false },
    };
    const { values, warnings, refusals } = await translated(monitor(zones, { unlisted: STOP }));
    expect([warnings, refusals]).toEqual([[], []]);
    expect(parseZones(values.collision_zones)).toEqual([
      { name: 'humble', action: 'stop', points: SQUARE, min_points: 4 },
      { name: 'slow', action: 'slowdown', radius: 0.5, slowdown_ratio: 0.3, min_points: 2 },
      { name: 'limit', action: 'limit', points: SQUARE, linear_limit: 0.1, angular_limit: 0.2 },
      { name: 'body', action: 'approach', time_before_collision: 1.2 },
      { name: 'bySpeed', action: 'stop', points: SQUARE, when: { linear: [0, 1], angular: [-1, 1] } },
      { name: 'bySpeed', action: 'stop', points: SQUARE, when: { linear: [-1, 0], angular: [-1, 1] } },
    ]);
  });

  const camera = { observation_sources: ['scan', 'camera'], camera: { type: 'pointcloud', topic: 'points' } };
  it.each([
    [{ points: undefined, polygon_sub_topic: 'zone' }, {}, 'from a topic'],
    [{ points: '[[0.3, 0.3], [0.3]]' }, {}, 'missing or unsound'],
    [{ type: 'circle' }, {}, 'missing or unsound'],
    [{ min_points: 'many' }, {}, 'missing or unsound'],
    [{}, { scan: { type: 'range' } }, 'none of its sources'],
    [{}, { scan: { enabled: false } }, 'none of its sources'],
    [{ sources_names: ['camera'] }, camera, 'none of its sources'],
    [{}, { base_frame_id: 'trailer' }, 'frame trailer'],
  ])('refuses a stop zone, and warns of a slow zone, with %o and %o', async (change, more, cause) => {
    const stop = await translated(monitor({ near: { ...STOP, ...change } }, more));
    expect(stop.refusals).toEqual([expect.stringMatching(`near cannot be honoured.*${cause}`)]);
    const slow = await translated(monitor({ near: { ...STOP, action_type: 'slowdown', ...change } }, more));
    expect([slow.refusals, slow.warnings.join()]).toEqual([[], expect.stringContaining(cause)]);
  });

  it('refuses a zone that is not described, and more zones than the guard holds', async () => {
    expect((await translated(monitor({}, { polygons: ['typo'] }))).refusals).toHaveLength(1);
    const many = Object.fromEntries(Array.from({ length: 33 }, (_, i) => [`zone${i}`, STOP]));
    expect((await translated(monitor(many))).refusals).toEqual([expect.stringContaining('zone32')]);
  });

  it('keeps a stop zone that has a lidar besides a camera', async () => {
    const { values, warnings, refusals } = await translated(monitor({ near: STOP }, camera));
    expect([parseZones(values.collision_zones).length, warnings.length, refusals]).toEqual([1, 1, []]);
  });
});

describe('masks', () => {
  const [strip, slow] = ['strip.yaml', 'slow.yaml'].map(userFile);
  const filter = (more = {}) => ({
    filters: ['zones'],
    zones: { plugin: 'nav2_costmap_2d::KeepoutFilter', filter_info_topic: '/info', ...more },
  });

  it.each(['keepout-tutorial-names.yaml', 'keepout-new-names.yaml'])(
    'finds the mask beside %s',
    async (name) => {
      expect((await translated(name)).of('map_server').keepout_mask).toBe(strip);
    },
  );

  it.each(['costmap_filter_mask_server', 'map_server', 'stairs'])(
    'finds a mask in a node called %s',
    async (name) => {
      const { of } = await translated({
        [name]: { yaml_filename: strip, topic_name: '/keepout_filter_mask' },
      });
      expect([of('map_server').keepout_mask, of('map_server').yaml_filename]).toEqual([strip, undefined]);
    },
  );

  it('tells masks apart by their topics, whatever the nodes are called', async () => {
    const { values } = await translated({
      one: { yaml_filename: slow, topic_name: 'b' },
      two: { yaml_filename: strip, topic_name: '/a' },
      three: { mask_topic: '/a' },
      four: { mask_topic: 'b', type: 1 },
    });
    expect(values).toMatchObject({
      keepout_mask: strip,
      speed_mask: slow,
      speed_mask_unit: 'percent',
      speed_mask_base: 0,
      speed_mask_multiplier: 1,
    });
  });

  it("does not take the speed tutorial's mask for a keep-out mask", async () => {
    const { values } = await translated({
      costmap_filter_info_server: { type: 2, mask_topic: '/speed_filter_mask', multiplier: 0.01 },
      filter_mask_server: { topic_name: '/speed_filter_mask', yaml_filename: slow },
    });
    expect([values.keepout_mask, values.speed_mask, values.speed_mask_unit]).toEqual([
      undefined,
      slow,
      'm/s',
    ]);
  });

  it.each([
    [{}, true],
    [{ enabled: false }, undefined],
    [{ enabled: 'KEEPOUT_ZONE_ENABLED' }, undefined],
  ])("waits for another server's mask if a filter has %o: %s", async (more, waits) => {
    const { values } = await translated({
      global_costmap: filter(more),
      info: { filter_info_topic: '/info', mask_topic: '/mine' },
    });
    expect([values.wait_for_keepout_mask, values.keepout_mask_topic]).toEqual([waits, '/mine']);
  });

  it.each([
    ['a second mask', { keepout_a: { yaml_filename: strip }, keepout_b: { yaml_filename: slow } }],
    ['a second filter', { global_costmap: filter(), local_costmap: filter({ filter_info_topic: '/other' }) }],
    [
      "a third party's layer",
      {
        global_costmap: {
          plugins: ['walls'],
          walls: { plugin: 'costmap_prohibition_layer::Layer', topic: 'keepout' },
        },
      },
    ],
  ])('refuses %s', async (_, nodes) => {
    expect((await translated(nodes)).refusals).toHaveLength(1);
  });
});
