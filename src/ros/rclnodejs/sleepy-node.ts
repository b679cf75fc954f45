import type { Rcl, RclNode } from './binding.ts';

/** Milliseconds for which an executor sleeps when nothing comes. Each waking costs as much as a message does. */
export const SLEEP = 500;

/** A node that wakes its executor whenever rclnodejs would wait for that: to change its endpoints, and to stop. */
export function createSleepyNode(rcl: Rcl, name: string, namespace: string): RclNode {
  let alarm: { trigger(): void } | undefined = undefined;
  class SleepyNode extends rcl.Node {
    override syncHandles(): void {
      alarm?.trigger();
      super.syncHandles();
    }

    override stop(): void {
      alarm?.trigger();
      super.stop();
    }
  }
  const options = { startParameterServices: false, startTypeDescriptionService: false };
  const node = new SleepyNode(name, namespace, undefined, options);
  alarm = node.createGuardCondition(() => undefined);
  return node;
}
