import { InputError } from '../formats/input-error.ts';
import type { AsyncJob } from '../math/job.ts';
import { PLUGIN_FAILURE } from '../messages/commands.ts';
import { RELIABLE, type RosNode } from '../ros/node.ts';
import { recordPublisher } from '../ros/records.ts';
import { notePluginFailure, type NodeDefinition } from './plugin.ts';
import type { Watchdog } from './watchdog.ts';

/** The base's own topic, and those through which the other nodes know that the guard runs. */
const GUARDS_TOPICS = /(^|\/)(cmd_vel|guard\/\w+|tracker\/remembered_stop)$/;

/** A node that fails to start stops the start. One that fails later ends the goal that the robot is driving to. */
export function superviseNode(definition: NodeDefinition, watchdog: Watchdog): NodeDefinition {
  return {
    parameters: definition.parameters,
    start(node) {
      const publishFailure = recordPublisher(node, PLUGIN_FAILURE, RELIABLE);
      let logged = '';
      const report = (error: unknown): void => {
        const failure = watchdog.failureFor(error);
        if (failure.message !== logged) notePluginFailure(failure, node.log);
        publishFailure({ message: (logged = failure.message) });
      };
      try {
        const started = watchdog.start(() => definition.start(supervisedView(node, watchdog, report)));
        if (started instanceof Promise) started.catch(report);
      } catch (error) {
        throw new InputError(watchdog.failureFor(error).message);
      }
    },
  };
}

/** The same node, except that its callbacks are supervised and it cannot publish in the guard's place. */
function supervisedView(node: RosNode, watchdog: Watchdog, report: (error: unknown) => void): RosNode {
  const supervised =
    <Arguments extends unknown[]>(callback: (...given: Arguments) => unknown) =>
    (...given: Arguments): void => {
      try {
        const result = watchdog.start(() => callback(...given));
        if (result instanceof Promise) result.catch(report);
      } catch (error) {
        report(error);
      }
    };
  function* steps<T>(job: AsyncJob<T>, onDone: (result: T) => void): AsyncJob<void> {
    try {
      for (;;) {
        const step = watchdog.call(() => job.next());
        if (step.done) return supervised(onDone)(step.value);
        yield step.value;
      }
    } catch (error) {
      report(error);
    }
  }
  const { name, namespace, distro, overrides, log } = node;
  return {
    name,
    namespace,
    distro,
    overrides,
    log,
    now: () => node.now(),
    uptime: () => node.uptime(),
    hasType: (type) => node.hasType(type),
    publishersOf: (topic) => node.publishersOf(topic),
    subscribersOf: (topic) => node.subscribersOf(topic),
    topics: () => node.topics(),
    every: (seconds, callback) => node.every(seconds, supervised(callback)),
    everyWall: (seconds, callback) => node.everyWall(seconds, supervised(callback)),
    work: (job, onDone) => node.work(steps(job, onDone), () => undefined),
    onShutdown: (callback) => node.onShutdown(supervised(callback)),
    subscribe: (type, topic, qos, callback) => node.subscribe(type, topic, qos, supervised(callback)),
    serve: (type, service, handler) => node.serve(type, service, supervised(handler)),
    serveAction: (type, action, handler) => node.serveAction(type, action, supervised(handler)),
    publisher(type, topic, qos) {
      if (GUARDS_TOPICS.test(topic))
        throw watchdog.failure(
          `may not publish on ${topic}, past the guard, but can drive through cmd_vel_teleop`,
        );
      return node.publisher(type, topic, qos);
    },
    client(type, service) {
      const client = node.client(type, service);
      return {
        isReady: () => client.isReady(),
        call: (request, onResponse) => client.call(request, supervised(onResponse)),
      };
    },
    actionClient(type, action) {
      const client = node.actionClient(type, action);
      return {
        isReady: () => client.isReady(),
        send: (goal, onResult, onFeedback) =>
          client.send(goal, supervised(onResult), onFeedback && supervised(onFeedback)),
      };
    },
  };
}
