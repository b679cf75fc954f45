import { readFileSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { LocalNode } from '../../src/ros/in-process/local-node.ts';
import { shippedFile } from '../../src/stack/settings.ts';

export const DISTROS = ['humble', 'jazzy', 'kilted', 'lyrical'];

const TABLE = parse(readFileSync(shippedFile('scripts/interfaces.yaml'), 'utf8'));
const STANDARD = {
  'builtin_interfaces/Time': 'int32 sec; uint32 nanosec',
  'builtin_interfaces/Duration': 'int32 sec; uint32 nanosec',
  'std_msgs/Empty': '',
  'std_msgs/Header': 'builtin_interfaces/Time stamp; string frame_id',
  'geometry_msgs/Point': 'float64 x; float64 y; float64 z',
  'geometry_msgs/Quaternion': 'float64 x; float64 y; float64 z; float64 w 1',
  'geometry_msgs/Pose': 'Point position; Quaternion orientation',
  'geometry_msgs/PoseStamped': 'std_msgs/Header header; Pose pose',
  'geometry_msgs/PoseWithCovariance': 'Pose pose; float64[] covariance',
  'geometry_msgs/PoseWithCovarianceStamped': 'std_msgs/Header header; PoseWithCovariance pose',
  'nav_msgs/Path': 'std_msgs/Header header; geometry_msgs/PoseStamped[] poses',
  'nav_msgs/Goals': 'std_msgs/Header header; geometry_msgs/PoseStamped[] goals',
  'nav_msgs/MapMetaData':
    'builtin_interfaces/Time map_load_time; float32 resolution; uint32 width; uint32 height; geometry_msgs/Pose origin',
  'nav_msgs/OccupancyGrid': 'std_msgs/Header header; MapMetaData info; int8[] data',
};

/** The fields that Trundle has nothing to put in, besides the empty ones. They arrive with their defaults. */
const MAY_BE_LEFT_OUT =
  /^(LoadMap\.map|GetCostmap\.map(\.metadata\.map_load_time)?|(DockRobot|ComputeRoute|ComputeAndTrackRoute|FollowObject)\.(?!success|error).*)$/;
/** A navigator passes on the codes of the actions that it is made of. */
const PASSES_ON = ['NavigateToPose', 'NavigateThroughPoses'];

const linesOf = (entries = [], distro) =>
  entries
    .map((entry) => (typeof entry === 'string' ? [distro, entry] : Object.entries(entry)[0]))
    .flatMap(([distros, text]) => (distros.split(' ').includes(distro) ? text.split('; ') : []));

const fieldsOf = (lines, inPackage) =>
  lines
    .filter((line) => line && !line.includes('='))
    .map((line) => {
      const [, type, isArray, name, initial] = /^([\w/]+)(\[\])? (\w+) ?(.*)$/.exec(line);
      return { type: /^[A-Z]/.test(type) ? `${inPackage}/${type}` : type, isArray, name, initial };
    });

const definitionOf = ({ name }, distro) => {
  const definition = TABLE.nav2_msgs[name.replace('nav2_msgs/', '')];
  return (definition.only ?? distro).includes(distro) ? definition : undefined;
};

/** Whether a distribution's nav2_msgs has a type. */
export const has = (distro, type) => definitionOf(type, distro) !== undefined;

const partOf = (type, part, distro) =>
  fieldsOf(linesOf(definitionOf(type, distro)?.[part], distro), 'nav2_msgs');

function membersOf(type, distro) {
  const [inPackage, name] = type.split('/');
  return fieldsOf(
    STANDARD[type]?.split('; ') ?? linesOf(TABLE[inPackage][`msg/${name}`].fields, distro),
    inPackage,
  );
}

function fits(type, value) {
  if (type === 'string' || type === 'bool') return typeof value === (type === 'bool' ? 'boolean' : type);
  if (type.startsWith('float')) return Number.isFinite(value);
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(type);
  const least = unsigned ? 0 : -(2 ** (bits - 1));
  return Number.isInteger(value) && value >= least && value < least + 2 ** bits;
}

/**
 * What the other end receives of a message: the fields of its type and no others. A client may leave fields out, and a server
 * may send those that other distributions have. `faults` collects all else.
 */
export function transmit(type, part, message, distro, faults) {
  const isFromServer = part !== 'goal' && part !== 'request';
  function copy(fields, known, value, path) {
    for (const name of Object.keys(value ?? {}))
      if (!known.some((field) => field.name === name)) faults.push(`${path}.${name} is no field`);
    const entries = fields.map((field) => [field.name, copyField(field, value, `${path}.${field.name}`)]);
    return Object.fromEntries(entries);
  }
  function copyField({ type, isArray, name, initial }, parent, path) {
    const value = parent?.[name];
    if (
      value === undefined &&
      parent &&
      isFromServer &&
      type !== 'std_msgs/Empty' &&
      !MAY_BE_LEFT_OUT.test(path)
    )
      faults.push(`${path} is missing`);
    if (isArray && value !== undefined && typeof value.length !== 'number') faults.push(`${path} is no list`);
    if (isArray)
      return ArrayBuffer.isView(value) ? value : Array.from(value ?? [], (one) => copyValue(type, one, path));
    const blank = type === 'string' ? initial : type === 'bool' ? initial === 'True' : Number(initial);
    return copyValue(type, value ?? (type.includes('/') ? undefined : blank), path);
  }
  function copyValue(type, value, path) {
    if (!type.includes('/')) {
      if (!fits(type, value)) faults.push(`${path} is no ${type}`);
      return value;
    }
    if (value !== undefined && (typeof value !== 'object' || Array.isArray(value)))
      faults.push(`${path} is no ${type}`);
    return copy(membersOf(type, distro), membersOf(type, distro), value, path);
  }

  const name = type.name.split('/')[2];
  const known = (isFromServer ? DISTROS : [distro]).flatMap((one) => partOf(type, part, one));
  const received = copy(partOf(type, part, distro), known, message, name);
  const sources = [name, ...(PASSES_ON.includes(name) ? ['ComputePathToPose', 'FollowPath'] : [])];
  const codes = sources.flatMap((source) => linesOf(TABLE.nav2_msgs[`action/${source}`]?.codes, distro));
  const code = received.error_code;
  if (code !== undefined && codes.length > 0 && !codes.some((line) => line.endsWith(`=${code}`)))
    faults.push(`${name} has no error code ${code}`);
  return received;
}

/** Until the test ends, in-process nodes have one distribution's nav2_msgs, and a message that does not fit it fails the test. */
export function useNav2Messages(distro) {
  const faults = [];
  const isNav2 = (type) => type.name.startsWith('nav2_msgs/');
  const { hasType, serve, serveAction } = LocalNode.prototype;
  const wire = (type, part, message) =>
    isNav2(type) ? transmit(type, part, message, distro, faults) : message;
  const spies = [
    vi.spyOn(LocalNode.prototype, 'hasType').mockImplementation(function (type) {
      return hasType.call(this, type) && (!isNav2(type) || has(distro, type));
    }),
    vi.spyOn(LocalNode.prototype, 'serve').mockImplementation(function (type, name, handler) {
      serve.call(this, type, name, (request, respond) =>
        handler(wire(type, 'request', request), (response) => respond(wire(type, 'response', response))),
      );
    }),
    vi.spyOn(LocalNode.prototype, 'serveAction').mockImplementation(function (type, name, handler) {
      serveAction.call(this, type, name, (handle) =>
        handler({
          ...handle,
          goal: wire(type, 'goal', handle.goal),
          feedback: (feedback) => handle.feedback(wire(type, 'feedback', feedback)),
          finish: (status, result) => handle.finish(status, wire(type, 'result', result)),
        }),
      );
    }),
  ];
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
    expect([...new Set(faults)]).toEqual([]);
  });
}
