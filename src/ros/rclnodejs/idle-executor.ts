import type { Rcl, RclNode, RclSubscription } from './binding.ts';

/** Milliseconds for which an executor sleeps when nothing comes. Each waking costs as much as a message does. */
export const SLEEP = 500;

export interface IdleNode extends RclNode {
  /** Takes a subscription away from the executor. Its next message is then delivered only by the function returned. */
  poll(subscription: RclSubscription): () => void;
}

/** A node that wakes its executor whenever rclnodejs would wait for that: to change its endpoints, and to stop. */
export function createIdleNode(rcl: Rcl, name: string, namespace: string): IdleNode {
  let alarm: { trigger(): void } | undefined = undefined;
  const polled = new WeakSet<RclSubscription>();
  class Node extends rcl.Node {
    override syncHandles(): void {
      alarm?.trigger();
      // The executor waits on whatever this list holds during the call.
      const all = this._subscriptions;
      this._subscriptions = all.filter((subscription) => !polled.has(subscription));
      super.syncHandles();
      this._subscriptions = all;
    }

    override stop(): void {
      alarm?.trigger();
      super.stop();
    }

    poll(subscription: RclSubscription): () => void {
      polled.add(subscription);
      this.syncHandles();
      return () => this.execute([subscription.handle]);
    }
  }
  const options = { startParameterServices: false, startTypeDescriptionService: false };
  const node = new Node(name, namespace, undefined, options);
  alarm = node.createGuardCondition(() => undefined);
  return node;
}
