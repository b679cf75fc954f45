import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { ros2humble } from '@foxglove/rosmsg-msgs-common';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { McapWriter, TempBuffer } from '@mcap/core';
import lz4 from 'lz4js';
import initSqlite from 'sql.js';
import { describe, expect, it } from 'vitest';
import { readMap } from '../../src/formats/map-file.ts';
import { readRecording } from '../../src/formats/recordings/open.ts';
import { between, distance } from '../../src/math/pose.ts';
import { toTwist } from '../../src/messages/convert.ts';
import { LaserScan, Odometry, TFMessage, Twist } from '../../src/messages/standard.ts';
import { BEST_EFFORT, LATCHED, RELIABLE } from '../../src/ros/node.ts';
import { forNode, readPreset } from '../../src/stack/settings.ts';
import { Simulation } from '../../src/stack/simulation.ts';
import { drive, HOUSE, HOUSE_TOUR, toCarmen } from '../support/drives.ts';
import { scratch, trundle } from '../support/files.ts';
import { at, ROOM } from '../support/rooms.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { Random } from '../../src/math/random.ts';
import { HAS_BZIP2, ros1Bag } from '../support/ros1-bag.ts';
import { damaged } from '../support/properties.ts';

/** 20 s of a namespaced robot driving an arc, with its lidar mounted backwards. */
const { messages, truth } = (() => {
  const settings = [...readPreset('burger'), forNode('simulator', { lidar_yaw: Math.PI, lidar_x: 0.05 })];
  const simulation = new Simulation({
    map: ROOM,
    start: at(2, 0.7),
    nodes: ['guard'],
    namespace: '/tb1',
    settings,
  });
  const recorded = [];
  for (const [type, topic] of [
    [TFMessage, '/tf_static'],
    [TFMessage, '/tf'],
    [Odometry, '/tb1/odom'],
    [LaserScan, '/tb1/scan'],
  ]) {
    const writer = new MessageWriter([
      ros2humble[type.name.replace('/msg', '')],
      ...Object.values(ros2humble),
    ]);
    const record = (message) =>
      recorded.push({ topic, type: type.name, message, data: writer.writeMessage(message) });
    simulation.user.subscribe(type, topic, topic === '/tf_static' ? LATCHED : BEST_EFFORT, record);
  }
  const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
  simulation.user.every(0.1, () => keys.publish(toTwist({ v: 0.18, w: 0.22 })));
  const trajectory = simulation.record();
  simulation.graph.run(20.01);
  return { messages: recorded, truth: trajectory };
})();

const SQLITE = await initSqlite();
function sqlite(list = messages, pageSize = 4096) {
  const database = new SQLITE.Database();
  database.run(`PRAGMA page_size = ${pageSize};
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
    CREATE INDEX timestamp_idx ON messages (timestamp ASC);`);
  const topics = [...new Map(list.map(({ topic, type }) => [topic, type]))];
  topics.forEach(([topic, type], i) =>
    database.run("INSERT INTO topics VALUES (?, ?, ?, 'cdr')", [i + 1, topic, type]),
  );
  list.forEach(({ topic, data }, i) =>
    database.run('INSERT INTO messages VALUES (NULL, ?, ?, ?)', [
      topics.findIndex(([name]) => name === topic) + 1,
      1.7e18 + i * 1e6,
      data,
    ]),
  );
  return database.export();
}

/** A Zstandard frame of blocks that are stored as they are. */
function zstd(bytes) {
  const parts = [Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x50])];
  for (let start = 0; start < bytes.length; start += 50_000) {
    const block = bytes.subarray(start, start + 50_000);
    const header = Buffer.alloc(3);
    header.writeUIntLE(block.length * 8 + Number(start + block.length === bytes.length), 0, 3);
    parts.push(header, block);
  }
  return Buffer.concat(parts);
}

async function mcap(compression) {
  const writable = new TempBuffer();
  const compress = { zstd, lz4: (bytes) => Uint8Array.from(lz4.compress(bytes)) }[compression];
  const writer = new McapWriter({
    writable,
    chunkSize: 30_000,
    compressChunk: compress && ((bytes) => ({ compression, compressedData: compress(bytes) })),
  });
  await writer.start({ profile: 'ros2', library: '' });
  const channels = {};
  for (const { topic, type, data } of messages) {
    channels[topic] ??= await writer.registerChannel({
      topic,
      messageEncoding: 'cdr',
      metadata: new Map(),
      schemaId: await writer.registerSchema({ name: type, encoding: 'ros2msg', data: new Uint8Array() }),
    });
    await writer.addMessage({ channelId: channels[topic], sequence: 0, logTime: 0n, publishTime: 0n, data });
  }
  await writer.end();
  return writable.get();
}

async function read(files, name = Object.keys(files)[0], options = {}) {
  const [scans, warnings] = [[], []];
  const listener = { progress: () => undefined, note: () => undefined, warn: (text) => warnings.push(text) };
  for await (const { stamp, odomFromBase, sweep } of readRecording(scratch(files)(name), options, listener))
    scans.push([stamp, odomFromBase, sweep.points.length, sweep.points[0]]);
  return { scans, warnings };
}

describe('a bag', () => {
  it('is mapped with a pose for every scan, finding its topics and its lidar by itself', () => {
    const path = scratch();
    mkdirSync(path('bag'));
    writeFileSync(path('bag/bag_0.db3'), sqlite());
    expect(trundle('slam', path('bag'), '--out', path('map'), '--json')).toMatchObject({
      status: 0,
      json: { scans: 100 },
      stderr: expect.stringContaining('(0.050, 0.000)'),
    });
    const rows = readFileSync(path('map.tum'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' ').map(Number));
    expect(rows.map(([time]) => time)).toEqual(rows.map((_, i) => expect.closeTo(1000.2 + 0.2 * i, 5)));
    rows.forEach(([, x, y], i) =>
      expect(distance({ x, y }, between(truth[4], truth[4 * i + 4]))).toBeLessThan(0.04),
    );
    expect(new Set(readMap(path('map.yaml')).grid.cells)).toEqual(new Set([-1, 0, 100]));
  });

  it.each([
    ['SQLite with small pages', () => ({ 'a.db3': sqlite(messages, 512) })],
    ['SQLite, compressed as a file', () => ({ 'a.db3.zstd': zstd(sqlite()) })],
    [
      'SQLite, compressed by message',
      () => ({ 'a.db3': sqlite(messages.map((message) => ({ ...message, data: zstd(message.data) }))) }),
    ],
    [
      'SQLite in parts',
      () => ({ 'a_2.db3': sqlite(messages.slice(0, 400)), 'a_10.db3': sqlite(messages.slice(400)) }),
    ],
    [
      'SQLite with odometry only in /tf',
      () => ({ 'a.db3': sqlite(messages.filter(({ topic }) => topic !== '/tb1/odom')) }),
    ],
    ['MCAP', async () => ({ 'a.mcap': await mcap() })],
    ['MCAP with zstd', async () => ({ 'a.mcap': await mcap('zstd') })],
    ['MCAP with lz4', async () => ({ 'a.mcap': await mcap('lz4') })],
  ])('reads the same as %s', async (_, files) => {
    expect(await read(await files(), '')).toEqual({ ...(await read({ 'a.db3': sqlite() })), warnings: [] });
  });

  it.each([
    ['a.db3', sqlite],
    ['a.db3.zstd', () => zstd(sqlite())],
    ['a.mcap', () => mcap('zstd')],
  ])('gives what %s holds when cut short, with a warning', async (name, write) => {
    const bytes = await write();
    const { scans, warnings } = await read({ [name]: bytes.subarray(0, Math.floor(0.6 * bytes.length)) });
    expect(scans.length).toBeGreaterThan(40);
    expect(scans.slice(0, 40)).toEqual((await read({ [name]: bytes })).scans.slice(0, 40));
    expect(warnings).toEqual([expect.stringContaining('cut short')]);
  });

  it('gives the rows of an SQLite file whose upper pages are lost', async () => {
    const bytes = sqlite(messages, 512);
    const { scans } = await read({ 'a.db3': bytes.subarray(0, 40 * 512) });
    expect(scans.length).toBeGreaterThan(1);
    expect(scans[0]).toEqual((await read({ 'a.db3': bytes })).scans[0]);
  });

  it('names what it lacks', async () => {
    await expect(
      read({ 'a.db3': sqlite(messages.filter(({ topic }) => topic === '/tb1/scan')) }),
    ).rejects.toThrow(/no odometry.*Record/);
    await expect(read({ 'a.db3': sqlite() }, 'a.db3', { scanTopic: '/laser' })).rejects.toThrow(
      /Choose from \/tb1\/scan/,
    );
    await expect(read({ 'a.db3': sqlite().subarray(0, 300) })).rejects.toThrow(/cut short/);
    await expect(read({ 'a.zip': 'PK\x03\x04' })).rejects.toThrow(/Unpack/);
  });
});

const plainReading = () => read({ 'a.db3': sqlite() });
const withoutOdom = messages.filter(({ topic }) => topic !== '/tb1/odom');

describe('a ROS 1 bag', () => {
  it('gives the same map and poses as its ROS 2 conversion', () => {
    const path = scratch({ 'a.bag': ros1Bag(messages, { compression: 'lz4' }), 'a.db3': sqlite() });
    const [first, second] = ['a.bag', 'a.db3'].map((name) => {
      expect(trundle('slam', path(name), '--out', path('map'), '--json').json).toMatchObject({ scans: 100 });
      return ['map.yaml', 'map.pgm', 'map.tum'].map((file) => readFileSync(path(file), 'latin1'));
    });
    expect(first).toEqual(second);
  });

  /** As on a PR2, with a marker, a second robot and a second parent of the base in /tf. */
  const renamed = () =>
    withoutOdom.map((entry) => {
      if (entry.topic !== '/tf') return entry;
      const transforms = entry.message.transforms.flatMap((link) => {
        if (!link.header.frame_id.endsWith('odom')) return [link];
        const header = { ...link.header, frame_id: 'odom_combined' };
        const transform = { ...link.transform, translation: { x: 9, y: 9, z: 0 } };
        return [
          { ...link, header: { ...header, frame_id: 'mocap' }, transform },
          { header: { ...header, frame_id: 'tb2/odom' }, child_frame_id: 'tb2/base_link', transform },
          { ...link, header },
          { header: { ...header, frame_id: 'tb3/odom' }, child_frame_id: 'tb3/base_link', transform },
          { header, child_frame_id: 'marker', transform },
        ];
      });
      return { ...entry, message: { transforms } };
    });

  it.each([
    ['no compression', () => ({ 'a.bag': ros1Bag(messages) })],
    ['tf/tfMessage, and slashes before its frames', () => ({ 'a.bag': ros1Bag(messages, { old: true }) })],
    ['odometry only in /tf', () => ({ 'a.bag': ros1Bag(withoutOdom, { old: true }) })],
    ['odometry under another frame name', () => ({ 'a.bag': ros1Bag(renamed()) })],
    ['chunks that overlap in time', () => ({ 'a.bag': ros1Bag(messages, { byTopic: true }) })],
    [
      'split files',
      () => ({ 'a_0.bag': ros1Bag(messages.slice(0, 400)), 'a_1.bag': ros1Bag(messages.slice(400)) }),
    ],
  ])('reads the same with %s', async (_, files) =>
    expect(await read(files(), '')).toEqual(await plainReading()),
  );

  it.skipIf(!HAS_BZIP2)('reads the same with bz2, and leaves the handling of errors alone', async () => {
    expect(await read({ 'a.bag': ros1Bag(messages, { compression: 'bz2' }) })).toEqual(await plainReading());
    expect(process.listeners('uncaughtException').join()).not.toContain('ExitStatus');
  });

  it('is refused with a remedy when it has no index', async () => {
    await expect(read({ 'a.bag.active': ros1Bag(messages, { indexed: false }) })).rejects.toThrow(
      /no index.*rosbag reindex/,
    );
    const whole = ros1Bag(messages);
    for (const length of [20, 5000, whole.length >> 1, whole.length - 60])
      await expect(read({ 'a.bag': whole.subarray(0, length) })).rejects.toThrow(/cut short.*rosbag reindex/);
  });

  it('gives what comes before a damaged chunk, with a warning', async () => {
    const bytes = ros1Bag(messages);
    bytes.write('compression=what', bytes.lastIndexOf('compression=none'));
    const { scans, warnings } = await read({ 'a.bag': bytes });
    expect(scans.slice(0, 80)).toEqual((await plainReading()).scans.slice(0, 80));
    expect(warnings).toEqual([expect.stringContaining('damaged')]);
  });
});

describe('the path of a recording', () => {
  const bag = sqlite();
  const APPLE = '\0\x05\x16\x07\0\x02\0\0Mac OS X';
  const LFS = 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n';
  const listing = (...names) => `rosbag2_bagfile_information:\n  relative_file_paths: [${names.join()}]\n`;
  const tar = Buffer.from('bag/'.padEnd(257, '\0') + 'ustar');

  it.each([
    ['a folder with the hidden files of macOS', { '._a.db3': APPLE, '.DS_Store': '', 'a.db3': bag }, ''],
    ['such a folder with a ROS 1 bag', { '._a.bag': APPLE, 'a.bag': ros1Bag(messages) }, ''],
    ['metadata.yaml', { 'metadata.yaml': listing('a.db3'), 'a.db3': bag }, 'metadata.yaml'],
    ['a damaged metadata.yaml', { 'metadata.yaml': '[', 'a.db3': bag }, 'metadata.yaml'],
    ['a folder whose file was renamed', { 'metadata.yaml': listing('b.db3'), 'a.db3': bag }, ''],
    ["SQLite's journal", { 'a.db3-shm': '', 'a.db3': bag }, 'a.db3-shm'],
  ])('may be %s', async (_, files, name) => expect(await read(files, name)).toEqual(await plainReading()));

  it.each([
    [{ 'a.db3': LFS }, '', /a\.db3 is a Git LFS pointer.*git lfs pull/],
    [{ 'a_0.db3': bag, 'a_1.db3': LFS }, '', /a_1\.db3 is a Git LFS pointer/],
    [{ 'a.bag': LFS }, 'a.bag', /Git LFS/],
    [{ 'intel.log': LFS }, 'intel.log', /Git LFS/],
    [{ 'a.bag': '/annex/objects/SHA256E-s1--ab.bag\n' }, 'a.bag', /git annex get/],
    [{ '._a.db3': APPLE }, '._a.db3', /macOS/],
    [{ 'a.bag': '\n\n<!DOCTYPE html>\n<html>' }, 'a.bag', /web page/],
    [{ 'a.mcap': '' }, '', /is empty/],
    [{ 'a.db3': Buffer.alloc(5000) }, '', /named like a bag/],
    [{ 'a.tar': tar }, 'a.tar', /tar archive/],
    [{ 'a.tgz': gzipSync(tar) }, 'a.tgz', /tar archive/],
    [{ 'a.bag.gz': gzipSync(ros1Bag(messages)) }, 'a.bag.gz', /gunzip/],
    [{ 'a.log.bz2': 'BZh91AY&SY' }, 'a.log.bz2', /Unpack/],
    [{ 'a.bag': '#ROSRECORD V1.2\n' }, 'a.bag', /rosbag fix/],
    [{ 'metadata.yaml': listing('bag/a_0.db3') }, 'metadata.yaml', /lacks a_0\.db3/],
    [{ 'hall.bag': '', 'lab.bag': '' }, '', /one of those in it: hall\.bag, lab\.bag/],
  ])('is refused with its true cause (%#)', async (files, name, cause) => {
    await expect(read(files, name)).rejects.toThrow(cause);
  });

  it('is warned of when a part is missing', async () => {
    const { warnings } = await read({ 'metadata.yaml': listing('a_0.db3', 'a_1.db3'), 'a_0.db3': bag }, '');
    expect(warnings).toEqual([expect.stringContaining('lacks a_1.db3')]);
  });
});

describe('a CARMEN log', () => {
  const scans = [...drive(HOUSE, HOUSE_TOUR.slice(0, 2))].map(
    ({ truth: { x, y, yaw }, scan: { ranges } }, i) => ({
      ranges: [...ranges.subarray(270), ...ranges.subarray(0, 90)]
        .map((range) => Math.min(81.83, range).toFixed(2))
        .join(' '),
      poses: `${x} ${y} ${yaw} ${x} ${y} ${yaw}`,
      end: `${100 + i / 5} nohost 0`,
    }),
  );
  const log = `# a comment\nPARAM robot_width 0.5\n${scans.map(({ ranges, poses, end }) => `FLASER 180 ${ranges} ${poses} ${end}\n`).join('')}`;

  it('runs from right to left', async () => {
    const { scans: found } = await read({ log });
    expect(found).toHaveLength(scans.length);
    expect(found[0]).toEqual([
      100,
      at(-2, -0.5),
      expect.any(Number),
      { x: expect.closeTo(0), y: expect.closeTo(-0.7, 1) },
    ]);
  });

  it.each([
    ['gzipped', gzipSync(log)],
    ['from Windows', Buffer.from(`\ufeff${log.replaceAll('\n', '\r\n')}`, 'utf16le')],
    [
      'as ROBOTLASER1',
      scans
        .map(
          ({ ranges, poses, end }) =>
            `ROBOTLASER1 0 ${-Math.PI / 2} 3.14 ${Math.PI / 180} 81 0.01 0 180 ${ranges} 0 ${poses} 0 0 0 0 0 ${end}`,
        )
        .join('\n'),
    ],
  ])('reads the same %s', async (_, other) => expect(await read({ other })).toEqual(await read({ log })));

  it.each([[log], [gzipSync(log)]])(
    'gives what it holds when cut short, with a warning (%#)',
    async (whole) => {
      const { scans: found, warnings } = await read({ log: whole.slice(0, Math.floor(whole.length / 2)) });
      expect(found.length).toBeGreaterThan(scans.length / 3);
      expect(warnings).toEqual([expect.stringContaining('cut short')]);
    },
  );

  it('is refused when it holds no scans', () => {
    expect(trundle('slam', scratch({ log: 'hello' })('log'), '--out', 'unused')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no laser scans'),
    });
  });
});

it.each([
  ['a.db3', () => sqlite(messages.slice(0, 150))],
  ['a.mcap', () => mcap('lz4')],
  ['a.bag', () => ros1Bag(messages.slice(0, 150))],
  ['lz4.bag', () => ros1Bag(messages.slice(0, 150), { compression: 'lz4' })],
  ['a.clf', () => Buffer.from(toCarmen([...drive(HOUSE, HOUSE_TOUR.slice(0, 2))].slice(0, 10)))],
])('reads or clearly refuses %s, however it is damaged', async (name, make) => {
  const [whole, random] = [await make(), new Random(1)];
  for (let round = 0; round < 40; round++) {
    const outcome = await read({ [name]: damaged(whole, random) }).then(
      () => undefined,
      (error) => error,
    );
    if (outcome) expect(outcome).toBeInstanceOf(InputError);
  }
});
