// Writes ROS 1 bags from the format's description (https://wiki.ros.org/Bags/Format/2.0), sharing nothing with the reader.

import { spawnSync } from 'node:child_process';
import { ros1 } from '@foxglove/rosmsg-msgs-common';
import { MessageWriter } from '@foxglove/rosmsg-serialization';
import lz4 from 'lz4js';

export const HAS_BZIP2 = !spawnSync('bzip2', ['--help']).error;

const COMPRESSORS = {
  none: (bytes) => bytes,
  lz4: (bytes) => Buffer.from(lz4.compress(bytes)),
  bz2: (bytes) => spawnSync('bzip2', { input: bytes }).stdout,
};

const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const u64 = (value) => u32(value, 0);
const time = (tick) => u32(1000 + Math.floor(tick / 100), (tick % 100) * 1e7);
const sized = (bytes) => Buffer.concat([u32(bytes.length), bytes]);
const fields = (values) =>
  Buffer.concat(
    Object.entries(values).map(([name, value]) =>
      sized(Buffer.concat([Buffer.from(`${name}=`), Buffer.from(value)])),
    ),
  );
const record = (op, header, data) => Buffer.concat([sized(fields({ op: [op], ...header })), sized(data)]);

/** A ROS 2 message as ROS 1 has it. Old drivers put a slash before each frame. */
function toRos1(value, slash) {
  if (Array.isArray(value)) return value.map((inner) => toRos1(inner, slash));
  if (typeof value !== 'object' || ArrayBuffer.isView(value)) return value;
  if ('nanosec' in value) return { sec: value.sec, nsec: value.nanosec };
  const entries = Object.entries(value).map(([key, inner]) => [
    key,
    key.endsWith('frame_id') ? slash + inner : toRos1(inner, slash),
  ]);
  return { seq: 7, intensities: [], covariance: Array(36).fill(0), ...Object.fromEntries(entries) };
}

const writers = {};
function serialize(type, message, slash) {
  const name = type.replace('/msg', '');
  const parts = Object.values(ros1).filter((part) => /^geometry_msgs|Header$/.test(part.name));
  writers[name] ??= new MessageWriter([ros1[name], ...parts]);
  return writers[name].writeMessage(toRos1(message, slash));
}

/**
 * `messages` are `{ topic, type, message }` of ROS 2. `old` writes as the tools of 2010 did: tf/tfMessage, slashes before
 * frames and none before topics. `byTopic` writes one topic after the other, so that the chunks overlap in time.
 */
export function ros1Bag(
  messages,
  { compression = 'none', old = false, byTopic = false, indexed = true } = {},
) {
  const topics = [...new Map(messages.map(({ topic, type }) => [topic, type]))];
  const connections = topics.map(([fullName, ros2Type], conn) => {
    const topic = old ? fullName.slice(1) : fullName;
    const type = old && ros2Type.startsWith('tf2') ? 'tf/tfMessage' : ros2Type.replace('/msg', '');
    return record(
      7,
      { conn: u32(conn), topic },
      fields({ topic, type, md5sum: '*', message_definition: '' }),
    );
  });
  const entries = messages.map(({ topic, type, message }, tick) => {
    const conn = topics.findIndex(([name]) => name === topic);
    const data = serialize(type, message, old ? '/' : '');
    return { conn, tick, bytes: record(2, { conn: u32(conn), time: time(tick) }, data) };
  });
  if (byTopic) entries.sort((a, b) => b.conn - a.conn);

  const [body, infos] = [[], []];
  let position = 13 + 4096;
  for (let first = 0; first < entries.length; first += 90) {
    const chunk = entries.slice(first, first + 90);
    const parts = first === 0 ? [...connections] : [];
    const index = new Map();
    for (const { conn, tick, bytes } of chunk) {
      const offset = parts.reduce((sum, part) => sum + part.length, 0);
      index.set(conn, [...(index.get(conn) ?? []), Buffer.concat([time(tick), u32(offset)])]);
      parts.push(bytes);
    }
    const plain = Buffer.concat(parts);
    const written = Buffer.concat([
      record(5, { compression, size: u32(plain.length) }, COMPRESSORS[compression](plain)),
      ...[...index].map(([conn, rows]) =>
        record(4, { ver: u32(1), conn: u32(conn), count: u32(rows.length) }, Buffer.concat(rows)),
      ),
    ]);
    const ticks = chunk.map(({ tick }) => tick);
    const span = { start_time: time(Math.min(...ticks)), end_time: time(Math.max(...ticks)) };
    const counts = u32(...[...index].flatMap(([conn, rows]) => [conn, rows.length]));
    infos.push(record(6, { ver: u32(1), chunk_pos: u64(position), ...span, count: u32(index.size) }, counts));
    body.push(written);
    position += written.length;
  }
  const summary = {
    index_pos: u64(indexed ? position : 0),
    conn_count: u32(indexed ? topics.length : 0),
    chunk_count: u32(indexed ? infos.length : 0),
  };
  const padding = Buffer.alloc(4096 - record(3, summary, Buffer.alloc(0)).length, ' ');
  const end = indexed ? [...connections, ...infos] : [];
  return Buffer.concat([Buffer.from('#ROSBAG V2.0\n'), record(3, summary, padding), ...body, ...end]);
}
