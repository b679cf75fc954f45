import { ros2humble } from '@foxglove/rosmsg-msgs-common';
import { MessageReader as Ros1Reader } from '@foxglove/rosmsg-serialization';
import { MessageReader as CdrReader } from '@foxglove/rosmsg2-serialization';
import { LaserScan, Odometry, TFMessage } from '../../messages/standard.ts';
import type { MessageType } from '../../messages/types.ts';
import { uncompressed } from './bag-files.ts';
import type { BagMessage } from './recording.ts';

interface Reader {
  readMessage<M>(bytes: Uint8Array): M;
}

/** The ROS 2 name of each ROS 1 type that is read. The two kinds of transform message are laid out alike. */
export const ROS1_TYPES: ReadonlyMap<string, string> = new Map([
  ['sensor_msgs/LaserScan', LaserScan.name],
  ['nav_msgs/Odometry', Odometry.name],
  ['tf2_msgs/TFMessage', TFMessage.name],
  ['tf/tfMessage', TFMessage.name],
]);

/** In these types only the header differs from ROS 2's. Its stamp is read under ROS 2's field names. */
const ROS1_HEADER = {
  name: 'std_msgs/Header',
  definitions: [
    { name: 'seq', type: 'uint32' },
    { name: 'stamp', type: 'builtin_interfaces/Time', isComplex: true },
    { name: 'frame_id', type: 'string' },
  ],
};

/** By the type's name in the bag. */
const readers = new Map<string, Reader>();

/** Undefined for another type, and for a damaged message. These three types are the same in every distribution. */
export function decodeMessage<M>(type: MessageType<M>, message: BagMessage): M | undefined {
  if ((ROS1_TYPES.get(message.type) ?? message.type) !== type.name) return undefined;
  const isRos1 = ROS1_TYPES.has(message.type);
  const reader = readers.get(message.type) ?? readerOf(type.name, isRos1);
  readers.set(message.type, reader);
  try {
    return reader.readMessage<M>(uncompressed(message.data));
  } catch {
    return undefined;
  }
}

function readerOf(name: string, isRos1: boolean): Reader {
  const root = ros2humble[name.replace('/msg/', '/') as keyof typeof ros2humble];
  if (!isRos1) return new CdrReader([root, ...Object.values(ros2humble)]);
  const parts = Object.values(ros2humble).filter((part) =>
    /^(geometry_msgs|builtin_interfaces)\//.test(part.name ?? ''),
  );
  return new Ros1Reader([root, ROS1_HEADER, ...parts]);
}
