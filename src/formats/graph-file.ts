import { finish } from '../math/job.ts';
import { cholesky3, type Matrix3 } from '../math/matrix3.ts';
import type { Pose } from '../math/pose.ts';
import { returnsOf } from '../perception/key-scan.ts';
import { toSurfels } from '../perception/surfels.ts';
import { KeyframeGraph } from '../slam/keyframe-graph.ts';
import { isMapping, readText, writing } from './files.ts';
import { InputError } from './input-error.ts';
import { lazySchema, validate } from './schema.ts';
import { checkVersion } from './version.ts';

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

/** Each message is the cause that the user reads. */
const FILE = lazySchema((z) => {
  const [notFinite, damaged, incomplete] = [
    'a number is missing or not finite',
    'a scan is damaged',
    'it lacks its nodes or edges',
  ];
  const number = z.number(notFinite).gt(-1e15, notFinite).lt(1e15, notFinite);
  const pose = z
    .tuple([number, number, number], notFinite)
    .transform(([x, y, yaw]) => ({ x, y, yaw }))
    .refine(({ x, y }) => Math.abs(x) + Math.abs(y) < 1e8, 'a pose is impossibly far away');
  const floats = z
    .string(damaged)
    .transform((text) => new Uint8Array(Buffer.from(text, 'base64')).buffer)
    .refine(({ byteLength }) => byteLength % 4 === 0, damaged)
    .transform((bytes) => new Float32Array(bytes))
    .refine((values) => values.every((one) => Math.abs(one) < 100), damaged);
  const lidar = z
    .tuple([number, number], notFinite)
    .transform(([x, y]) => ({ x, y }))
    .refine(({ x, y }) => Math.abs(x) + Math.abs(y) <= 100, damaged);
  const information = z
    .array(number, notFinite)
    .length(9, notFinite)
    .refine((matrix) => cholesky3(matrix)[8] > 0, "an edge's information is not positive definite");
  const returns = floats.refine(({ length }) => length % 2 === 0, damaged);
  const node = z.object({ pose, lidar, returns, open: floats }, incomplete);
  const edge = z.object(
    { from: number, to: number, measured: pose, information, loop: z.boolean().catch(false) },
    incomplete,
  );
  return z.object({ nodes: z.array(node, incomplete), edges: z.array(edge, incomplete), pose });
});

export function readGraph(path: string): SavedGraph {
  const refusal = (cause: string): string =>
    `Cannot use the pose graph ${path}: ${cause}. Give a .graph file that Trundle saved, or a new name.`;
  const text = readText(path, 'pose graph', 256);
  let file: unknown;
  try {
    file = JSON.parse(text);
  } catch {
    throw new InputError(refusal('it is cut short, or not JSON'));
  }
  if (!isMapping(file) || file.format !== FORMAT)
    throw new InputError(refusal('it is some other kind of file'));
  checkVersion(path, file.version, VERSION);
  const { nodes, edges, pose } = validate(FILE, file, (issue) =>
    refusal(`${issue.message} (at ${issue.path.join('.')})`),
  );

  const graph = new KeyframeGraph();
  for (const { pose, lidar, returns, open } of nodes)
    graph.addNode(pose, { lidar, returns, open, surfels: toSurfels(returnsOf(returns), lidar) });
  for (const { loop, ...edge } of edges) {
    if (!graph.poses[edge.from] || !graph.poses[edge.to] || edge.from === edge.to)
      throw new InputError(refusal('an edge does not join two of its nodes'));
    graph.addEdge({ ...edge, isLoop: loop });
  }
  if (graph.size === 0 || graph.distancesFrom(0, Infinity).size < graph.size)
    throw new InputError(refusal('it is empty, or in pieces'));
  return { graph, pose };
}
