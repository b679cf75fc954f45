import { Twist, TwistStamped } from '../../messages/standard.ts';
import { qosMatches, resolveName, type Endpoint, type RosNode } from '../../ros/node.ts';
import type { Finding } from '../../navigation/outcome.ts';
import { isOnlooker } from '../outputs/velocity-topics.ts';

// Faults that show in who publishes and subscribes to what.

const lastName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
const isOurs = ({ node }: Endpoint): boolean => ['guard', 'tracker'].includes(lastName(node));
const namesOf = (endpoints: readonly Endpoint[]): string =>
  [...new Set(endpoints.map(({ node }) => node))].join(', ');

export function checkCommands(node: RosNode, guardRuns: boolean): Finding[] {
  const topic = resolveName(node.namespace, 'cmd_vel');
  const publishers = node
    .publishersOf('cmd_vel')
    .filter((publisher) => !isOnlooker(publisher) || /ros2cli/.test(publisher.node));
  const bases = node.subscribersOf('cmd_vel').filter((subscriber) => !isOnlooker(subscriber));
  const guards = publishers.filter(({ node: name }) => lastName(name) === 'guard');
  const rivals = publishers.filter(
    (publisher) => !isOurs(publisher) && !publisher.node.includes('_UNKNOWN_'),
  );
  const faults: Finding[] = [];
  // A plain client of a discovery server sees neither end of a topic that it does not use itself.
  if (guardRuns && publishers.length + bases.length === 0) return [];
  if (bases.length === 0) {
    faults.push({
      code: 'no_base',
      message: `Nothing listens on ${topic}. Start the robot's bringup, or the simulator.`,
    });
  } else if (guards.length > 0 && !bases.some((base) => guards.some(({ type }) => type === base.type))) {
    const known = bases[0].type === Twist.name || bases[0].type === TwistStamped.name;
    const remedy = known ? 'Set cmd_vel_type to auto.' : 'Convert it with a relay node.';
    faults.push({
      code: 'cmd_vel_type',
      message: `${bases[0].node} takes ${bases[0].type} on ${topic}, but the guard sends ${guards[0].type}. ${remedy}`,
    });
  }
  if (rivals.length > 0) {
    const message = `${namesOf(rivals)} also publishes on ${topic}, past the guard. Stop it, or remap it to cmd_vel_teleop.`;
    faults.push({ code: 'second_publisher', message });
  }
  return faults;
}

export function checkQos(node: RosNode, topics: readonly string[]): Finding[] {
  // Zenoh connects a publisher and a subscriber whatever their QoS.
  if (node.middleware === 'rmw_zenoh_cpp') return [];
  return topics.flatMap((topic) => {
    const subscribers = node.subscribersOf(topic).filter((subscriber) => !isOnlooker(subscriber));
    for (const publisher of node.publishersOf(topic)) {
      const deaf = subscribers.find(
        (subscriber) => subscriber.type === publisher.type && !qosMatches(publisher, subscriber),
      );
      if (!deaf) continue;
      const [offered, asked] =
        deaf.reliable && !publisher.reliable ? ['best effort', 'reliable'] : ['volatile', 'transient local'];
      const cause = `${publisher.node} publishes ${resolveName(node.namespace, topic)} as ${offered}, so ${deaf.node}, which asks for ${asked}, hears nothing`;
      return [
        {
          code: 'qos_mismatch',
          message: `${cause}. Make the publisher ${asked}, or the subscriber ${offered}.`,
        },
      ];
    }
    return [];
  });
}

/** A robot whose odometry is published, but not where we listen. */
export function checkNamespace(node: RosNode, odomTopic: string): Finding[] {
  if (odomTopic !== 'odom' || node.publishersOf('odom').length > 0) return [];
  const topics = node.topics();
  const namespaces = topics
    .filter((topic) => lastName(topic) === 'odom' && node.publishersOf(topic).length > 0)
    .map((topic) => topic.slice(0, -'/odom'.length) || '/');
  if (namespaces.length === 0) return [];
  const message = `There is no robot in the namespace ${node.namespace}, but one in ${namespaces.join(' and ')}. Use --namespace ${namespaces[0]}.`;
  return [{ code: 'wrong_namespace', message }];
}
