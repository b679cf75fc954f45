import * as guard from '../nodes/guard.ts';
import * as map_server from '../nodes/map-server.ts';
import * as ekf from '../nodes/ekf.ts';
import * as amcl from '../nodes/amcl.ts';
import * as slam from '../nodes/slam.ts';
import * as planner from '../nodes/planner.ts';
import * as local_planner from '../nodes/local-planner.ts';
import * as tracker from '../nodes/tracker.ts';
import * as navigator from '../nodes/navigator.ts';
import * as explorer from '../nodes/explorer.ts';
import * as fleet_localizer from '../nodes/fleet-localizer.ts';
import * as console from '../nodes/console.ts';
import * as simulator from '../nodes/simulator.ts';
import type { NodeModule, NodeName } from './nodes.ts';

/** Every node, loaded at once. A top-level await in its place would keep CommonJS projects from importing the simulator. */
export const MODULES: Readonly<Record<NodeName, NodeModule>> = {
  guard,
  map_server,
  ekf,
  amcl,
  slam,
  planner,
  local_planner,
  tracker,
  navigator,
  explorer,
  fleet_localizer,
  console,
  simulator,
};
