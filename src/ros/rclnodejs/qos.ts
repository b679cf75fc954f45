import type { Qos } from '../node.ts';
import type { Rcl, RclEndpoint } from './binding.ts';

/** rmw's policy numbers. */
const [KEEP_LAST, RELIABLE, BEST_EFFORT, TRANSIENT_LOCAL, VOLATILE] = [1, 1, 2, 1, 2];

export function toProfile(rcl: Rcl, { reliable, latched, depth }: Qos): object {
  return new rcl.QoS(
    KEEP_LAST,
    depth,
    reliable ? RELIABLE : BEST_EFFORT,
    latched ? TRANSIENT_LOCAL : VOLATILE,
  );
}

export function fromProfile({ reliability, durability }: RclEndpoint['qos_profile']): Omit<Qos, 'depth'> {
  return { reliable: reliability === RELIABLE, latched: durability === TRANSIENT_LOCAL };
}
