import { createHash } from 'node:crypto';
import { readGraph } from '../../../src/formats/graph-file.ts';
import { readMap } from '../../../src/formats/map-file.ts';
import { readPlaces } from '../../../src/formats/places-file.ts';
import { fingerprintOf, readLastPose } from '../../../src/formats/pose-file.ts';
import { overridesFor } from '../../../src/stack/settings.ts';
import { checkSettings, readUserParameters } from '../../../src/stack/user-parameters.ts';
import { releasedFile } from './released.ts';

const digestOf = (values) => createHash('sha1').update(values.join()).digest('hex');
const savedMap = () => readMap(releasedFile('saved.yaml')).grid;

function openMap(name) {
  const { grid, warnings } = readMap(releasedFile(name));
  const { width, height, resolution, origin, cells } = grid;
  return { width, height, resolution, origin, cells: digestOf(cells), warnings };
}

async function openParameters(name, node) {
  const warnings = [];
  const settings = await readUserParameters(releasedFile(name), [], (text) => warnings.push(text));
  await checkSettings(settings, '/robot1');
  return { values: overridesFor(settings, '/robot1', node), warnings };
}

/** Opens each stored file, and gives what it holds as plain data. */
export const OPENERS = {
  'saved.yaml': openMap,
  'graded.yaml': openMap,
  'saved.graph': (name) => {
    const { graph, pose } = readGraph(releasedFile(name));
    const scans = graph.scans.map(({ lidar, returns, open }) => ({
      lidar,
      returns: digestOf(returns),
      open: digestOf(open),
    }));
    return { pose, poses: graph.poses, edges: graph.edges, scans };
  },
  'saved.places.yaml': () => Object.fromEntries(readPlaces(releasedFile('saved.yaml'), savedMap())),
  'last.pose': (name) => readLastPose(releasedFile(name), fingerprintOf(savedMap())),
  'calibration.yaml': (name) => openParameters(name, 'ekf'),
  'gains.yaml': (name) => openParameters(name, 'tracker'),
  'burger.yaml': (name) => openParameters(name, 'simulator'),
};
