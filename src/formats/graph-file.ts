import { finish } from '../math/job.ts';
import { cholesky3, type Matrix3 } from '../math/matrix3.ts';
import type { Pose } from '../math/pose.ts';
import { returnsOf } from '../slam/key-scan.ts';
import { toSurfels } from '../perception/surfels.ts';
import { KeyframeGraph } from '../slam/keyframe-graph.ts';
import { isMapping, readText, writing } from './files.ts';
import { InputError } from './input-error.ts';

// docs/mapping.md describes the format.
const FORMAT = 'trundle-graph';
const VERSION = 1;

export interface SavedGraph {
  readonly graph: KeyframeGraph;
  /** Where the robot was last. */
  readonly pose: Pose;
}

const toTriple = ({ x, y, yaw }: Pose): number[] => [x, y, yaw];
const toBase64 = (values: Float32Array): string =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('base64');

export function writeGraph(path: string, saved: SavedGraph, covariances: readonly Matrix3[] = []): void {
  finish(writing(path, encodeGraph(saved, covariances)));
}

/** The file's text in small pieces, so that a large graph is never in memory twice. */
export function* encodeGraph(
  { graph, pose }: SavedGraph,
  covariances: readonly Matrix3[],
): Generator<string> {
  const head = JSON.stringify({ format: FORMAT, version: VERSION, pose: toTriple(pose) }).slice(0, -1);
  yield `${head},"nodes":[`;
  yield* encodeList(graph.placed(), ({ pose, scan: { lidar, returns, open } }, i) => ({
    pose: toTriple(pose),
    covariance: covariances.at(i),
    lidar: [lidar.x, lidar.y],
    returns: toBase64(returns),
    open: toBase64(open),
  }));
  yield '],"edges":[';
  yield* encodeList(graph.edges, ({ from, to, measured, information, isLoop }) => ({
    from,
    to,
    measured: toTriple(measured),
    information,
    loop: isLoop,
  }));
  yield ']}\n';
}

/** The inside of a JSON array, a few items at a time. */
function* encodeList<T>(
  items: readonly T[],
  toRecord: (item: T, index: number) => object,
): Generator<string> {
  for (let first = 0; first < items.length; first += 16) {
    const text = JSON.stringify(items.slice(first, first + 16).map((item, i) => toRecord(item, first + i)));
    yield (first > 0 ? ',' : '') + text.slice(1, -1);
  }
}

export function readGraph(path: string): SavedGraph {
  const refuse = (cause: string): never => {
    throw new InputError(
      `Cannot use the pose graph ${path}: ${cause}. Give a .graph file that Trundle saved, or a new name.`,
    );
  };
  const numbers = (value: unknown, count: number): number[] =>
    Array.isArray(value) &&
    value.length === count &&
    value.every((one) => Math.abs(one as number) < 1e15 && typeof one === 'number')
      ? (value as number[])
      : refuse('a number is missing or not finite');
  const pose = (value: unknown): Pose => {
    const [x, y, yaw] = numbers(value, 3);
    return Math.abs(x) + Math.abs(y) < 1e8 ? { x, y, yaw } : refuse('a pose is impossibly far away');
  };
  const floats = (value: unknown): Float32Array => {
    const bytes = new Uint8Array(Buffer.from(typeof value === 'string' ? value : '=', 'base64'));
    const values =
      typeof value === 'string' && bytes.length % 4 === 0 ? new Float32Array(bytes.buffer) : undefined;
    return values?.every((one) => Math.abs(one) < 100) ? values : refuse('a scan is damaged');
  };
  const records = (value: unknown): Record<string, unknown>[] =>
    Array.isArray(value) && value.every(isMapping) ? value : refuse('it lacks its nodes or edges');

  const text = readText(path, 'pose graph', 256);
  let file: unknown;
  try {
    file = JSON.parse(text);
  } catch {
    refuse('it is cut short, or not JSON');
  }
  if (!isMapping(file) || file.format !== FORMAT) return refuse('it is some other kind of file');
  if (file.version !== VERSION)
    throw new InputError(
      `${path} has version ${String(file.version)}, and this Trundle reads only ${VERSION}. Upgrade Trundle.`,
    );

  const graph = new KeyframeGraph();
  for (const node of records(file.nodes)) {
    const [x, y] = numbers(node.lidar, 2);
    const returns = floats(node.returns);
    if (returns.length % 2 !== 0 || Math.abs(x) + Math.abs(y) > 100) refuse('a scan is damaged');
    graph.addNode(pose(node.pose), {
      lidar: { x, y },
      returns,
      open: floats(node.open),
      surfels: toSurfels(returnsOf(returns), { x, y }),
    });
  }
  for (const edge of records(file.edges)) {
    const [from, to] = numbers([edge.from, edge.to], 2);
    const information = numbers(edge.information, 9);
    if (!graph.poses[from] || !graph.poses[to] || from === to)
      refuse('an edge does not join two of its nodes');
    if (!(cholesky3(information)[8] > 0)) refuse("an edge's information is not positive definite");
    graph.addEdge({ from, to, measured: pose(edge.measured), information, isLoop: edge.loop === true });
  }
  if (graph.size === 0 || graph.distancesFrom(0, Infinity).size < graph.size)
    refuse('it is empty, or in pieces');
  return { graph, pose: pose(file.pose) };
}
