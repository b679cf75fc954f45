import { STILL } from '../../math/pose.ts';
import { toHeader } from '../../messages/convert.ts';
import { Bool } from '../../messages/standard.ts';
import { LATCHED, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import { GUARD_STATUS, TOPICS } from '../../messages/channels.ts';
import type { Odometer } from '../inputs/odometer.ts';
import { StatusListener } from '../../ros/status.ts';
import { commandPublisher, type COMMAND_TYPE_PARAMETERS } from '../outputs/velocity-topics.ts';

/** While the guard is silent, sends zero in its place. Remembers an emergency stop for the guard's successor. */
export function startGuardWatchdog(
  node: RosNode,
  parameters: ValuesOf<typeof COMMAND_TYPE_PARAMETERS>,
  odometer: Odometer,
): void {
  // Made now, because a publisher made in the emergency would first have to be discovered.
  const command = commandPublisher(node, parameters);
  const memory = node.publisher(Bool, TOPICS.rememberedStop, LATCHED);
  let remembered = 'unset';
  const guard = new StatusListener(node, GUARD_STATUS, ({ emergency_stop: stop }) => {
    if (stop !== 'unset' && stop !== remembered) memory.publish({ data: (remembered = stop) === 'engaged' });
  });
  const sendZero = (): void => command(STILL, toHeader(odometer.now(), odometer.baseFrame));
  node.every(0.05, () => guard.last && !guard.current && sendZero());
  node.onShutdown(sendZero);
}
