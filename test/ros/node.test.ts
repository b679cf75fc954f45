import { describe } from 'vitest';
import { LocalGraph } from '../../src/ros/in-process/graph.ts';
import { LocalNode } from '../../src/ros/in-process/local-node.ts';
import { rosContract } from '../support/ros-contract.ts';

describe('the ROS interface, in-process', () => {
  const graph = new LocalGraph();
  graph.missingPackages.add('absent_msgs');
  rosContract(
    (...identity) => new LocalNode(graph, ...identity),
    (condition, seconds) => graph.run(seconds, condition),
  );
});
