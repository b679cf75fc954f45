import { vi } from 'vitest';
import { DiagnosticStatus } from '../../../src/messages/standard.ts';
import { ConsoleNode } from '../../../src/nodes/console.ts';
import { LocalNode } from '../../../src/ros/in-process/local-node.ts';
import { BEST_EFFORT } from '../../../src/ros/node.ts';
import { at, listen, ready, START } from '../../support/scenes.ts';

const VERBS = { publisher: 'publishes', subscribe: 'takes', serve: 'serves', serveAction: 'serves' };

/** Drives briefly on a map and with SLAM. Gives each node's endpoints, and the keys sent on each status topic. */
export function describeGraph() {
  const spies = Object.entries(VERBS).map(([method, verb]) => [vi.spyOn(LocalNode.prototype, method), verb]);
  const statusKeys = {};
  for (const slam of [false, true]) {
    const simulation = ready({ slam, parameters: { fleet_localizer: { gps_topic: 'gps' } } });
    if (!slam) simulation.start('fleet_localizer');
    new ConsoleNode(simulation.createNode('console'));
    const heard = [...simulation.graph.topics]
      .filter(([, { publishers }]) => [...publishers].some(({ type }) => type === DiagnosticStatus.name))
      .map(([topic]) => [topic, listen(simulation, DiagnosticStatus, topic, BEST_EFFORT)]);
    simulation.send(at(START.x + 1, START.y));
    simulation.graph.run(1.5);
    for (const [topic, messages] of heard.filter(([, messages]) => messages.length > 0))
      statusKeys[topic] = [...new Set(messages.flatMap(({ values }) => values.map(({ key }) => key)))];
  }
  const endpoints = {};
  for (const [spy, verb] of spies) {
    for (const [i, [type, name, qos]] of spy.mock.calls.entries()) {
      // A publisher must offer at least what it did, and a subscriber must ask for no more.
      const terms =
        verb === 'publishes'
          ? [qos.reliable && 'reliably', qos.latched && 'latched']
          : verb === 'takes'
            ? [
                !qos.reliable && 'from best effort',
                !qos.latched && 'from volatile',
                qos.latched && 'with history',
              ]
            : [];
      const facts = (endpoints[spy.mock.contexts[i].name] ??= []);
      for (const term of ['', ...terms.filter(Boolean)]) {
        const fact = `${verb} ${name} ${type.name} ${term}`.trim();
        if (!facts.includes(fact)) facts.push(fact);
      }
    }
    spy.mockRestore();
  }
  return { endpoints, statusKeys };
}
