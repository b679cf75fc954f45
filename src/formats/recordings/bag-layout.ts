import { IDENTITY } from '../../math/pose.ts';
import { frameName, toSeconds } from '../../messages/convert.ts';
import { LaserScan, Odometry, TFMessage } from '../../messages/standard.ts';
import { levelMount, type Mount, type ScanTiming } from '../../perception/beams.ts';
import { TransformTree } from '../../perception/transform-tree.ts';
import { InputError } from '../input-error.ts';
import { decodeMessage } from './bag-messages.ts';
import type { BagMessage, ReadingListener, RecordingOptions } from './recording.ts';

/** Reads a bag from its beginning, each time that it is called. */
export type MessageSource = (listener: ReadingListener) => AsyncIterable<BagMessage>;

export interface BagLayout {
  readonly scanTopic: string;
  /** An Odometry topic, or else a tf topic. */
  readonly odomTopic: string;
  readonly baseFrame: string;
  readonly mount: Mount;
  readonly timing: ScanTiming;
}

/** The survey goes on for at least this many seconds of scans, so that a slow topic is not overlooked. */
const SURVEY_SECONDS = 5;

/** The usual names of the odometry's frame: `odom`, `tb1/odom`, `wheel_odom`, `odom_combined`, `odometry`. */
export function isOdomFrame(frame: string): boolean {
  return /odom(etry|_[a-z]+)?$/.test(frame);
}

/** Reads a bag until it is clear where its scans, its odometry and its lidar are. */
export async function surveyBag(
  source: MessageSource,
  path: string,
  options: RecordingOptions,
  listener: ReadingListener,
): Promise<BagLayout> {
  const tree = new TransformTree();
  /** The frame of each scan topic, and the base frame of each source of odometry. */
  const scans = new Map<string, string>();
  const odometries = new Map<string, string>();
  /** The frames that hang on an odometry's frame, by tf topic. */
  const transforms = new Map<string, Set<string>>();
  const conclude = (): Partial<BagLayout> => {
    const scanTopic = choose([...scans.keys()], options.scanTopic, 'scan');
    const namespace = scanTopic?.slice(0, scanTopic.lastIndexOf('/')) ?? '';
    const odomTopic = [odometries, transforms]
      .map((found) => choose([...found.keys()], options.odomTopic, 'odom', namespace))
      .find(Boolean);
    const lidarFrame = scans.get(scanTopic ?? '') ?? '';
    const robot = prefixOf(lidarFrame) || frameName(namespace);
    const baseFrame =
      odometries.get(odomTopic ?? '') ?? chooseBase([...(transforms.get(odomTopic ?? '') ?? [])], robot);
    // Only the TurtleBot3's drivers, known by their frame, stamp a sweep at its end.
    const timing = options.scanTiming ?? (lidarFrame.endsWith('base_scan') ? 'turtlebot3' : 'standard');
    return { scanTopic, odomTopic, baseFrame, timing, mount: tree.lookupMount(baseFrame ?? '', lidarFrame) };
  };

  let firstStamp: number | undefined;
  let damage = '';
  for await (const message of source({
    ...listener,
    progress: () => undefined,
    warn: () => (damage = ', and is cut short or damaged'),
  })) {
    const odometry = odometries.has(message.topic) ? undefined : decodeMessage(Odometry, message);
    if (odometry) odometries.set(message.topic, frameName(odometry.child_frame_id) || 'base_link');
    for (const { header, child_frame_id, transform } of decodeMessage(TFMessage, message)?.transforms ?? []) {
      tree.set(frameName(header.frame_id), frameName(child_frame_id), transform);
      if (isOdomFrame(header.frame_id))
        transforms.set(
          message.topic,
          (transforms.get(message.topic) ?? new Set<string>()).add(frameName(child_frame_id)),
        );
    }
    const scan = decodeMessage(LaserScan, message);
    if (!scan) continue;
    scans.set(message.topic, frameName(scan.header.frame_id));
    firstStamp ??= toSeconds(scan.header.stamp);
    if (Math.abs(toSeconds(scan.header.stamp) - firstStamp) > SURVEY_SECONDS && conclude().mount) break;
  }

  const { scanTopic, odomTopic, baseFrame = '', mount, timing = 'standard' } = conclude();
  const absent = (what: string, wanted: string | undefined, found: Map<string, string>): InputError =>
    new InputError(
      `${path} has no ${what}${wanted ? ` on ${wanted}` : ''}${damage}. ${found.size > 0 ? `Choose from ${[...found.keys()].join(', ')}.` : 'Record /scan, /odom, /tf and /tf_static.'}`,
    );
  if (!scanTopic) throw absent('laser scans', options.scanTopic, scans);
  if (!odomTopic) throw absent('odometry', options.odomTopic, odometries);
  const where = mount
    ? `, with the lidar at (${mount.x.toFixed(3)}, ${mount.y.toFixed(3)}) on ${baseFrame}`
    : '';
  listener.note(`Using scans from ${scanTopic} and odometry from ${odomTopic}${where}.`);
  if (!mount)
    listener.warn(
      `${path} does not say where the lidar sits, so it is taken to face forwards at the centre. Record /tf_static too.`,
    );
  return { scanTopic, odomTopic, baseFrame, mount: mount ?? levelMount(IDENTITY), timing };
}

const prefixOf = (frame: string): string => frame.slice(0, Math.max(0, frame.lastIndexOf('/')));

/** One tf topic may carry several robots, and markers beside their bases. */
function chooseBase(frames: string[], robot: string): string | undefined {
  const rank = (frame: string): number =>
    2 * Number(prefixOf(frame) === robot) + Number(frame.includes('base'));
  return frames.sort((a, b) => rank(b) - rank(a)).at(0);
}

/** The wanted topic; or else the one with the usual name, in the given namespace if possible; or else the shortest. */
function choose(
  topics: string[],
  wanted: string | undefined,
  usual: string,
  namespace = '',
): string | undefined {
  if (wanted) return topics.find((topic) => frameName(topic) === frameName(wanted));
  const rank = (topic: string): number =>
    (topic === `${namespace}/${usual}` ? 0 : topic.endsWith(`/${usual}`) ? 1000 : 2000) + topic.length;
  return topics.sort((a, b) => rank(a) - rank(b)).at(0);
}
