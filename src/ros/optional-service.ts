import type { RosNode, ServiceType } from './node.ts';

/** Serves a service that answers at once, if its package is installed. */
export function offer<Q, R>(
  node: RosNode,
  type: ServiceType<Q, R>,
  name: string,
  handler: (request: Q) => R,
): void {
  if (node.hasType(type)) node.serve(type, name, (request, respond) => respond(handler(request)));
}
