import { setTimeout as sleep } from 'node:timers/promises';
import type { RosNode } from '../../ros/node.ts';
import { RosContext } from '../../ros/rclnodejs/context.ts';
import { discoveryAdvice } from '../../ros/rclnodejs/middleware.ts';

/** Seconds to look for a running stack. Discovery over Wi-Fi can take several. */
const DISCOVERY_TIME = 10;

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Resolves on Ctrl-C, a request to terminate, or the death of the `trundle up` that started this process. */
export function interruption(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ENDING_SIGNALS) process.on(signal, () => resolve());
    process.on('disconnect', resolve);
    if (process.send && !process.connected) resolve();
    // The channel must not be what keeps the process alive.
    process.channel?.unref();
  });
}

/** Runs a command as a short-lived node. */
export async function withNode<T>(
  name: string,
  namespace: string,
  command: (node: RosNode, context: RosContext) => Promise<T>,
): Promise<T> {
  const context = await RosContext.open();
  try {
    return await command(context.createNode(`trundle_${name}_${process.pid}`, namespace), context);
  } finally {
    await context.close();
  }
}

/** Tells whether a condition came to hold in time. */
export async function until(condition: () => boolean, seconds = DISCOVERY_TIME): Promise<boolean> {
  for (const end = performance.now() + 1000 * seconds; !condition(); await sleep(20)) {
    if (performance.now() > end) return false;
  }
  return true;
}

export function notFound(what: string, node: RosNode): string {
  return `No ${what} answers in the namespace ${node.namespace}. Start "trundle up", and check --namespace and ROS_DOMAIN_ID.${discoveryAdvice(process.env)}`;
}
