import { GUARD_STATUS } from '../../messages/channels.ts';
import { StatusListener } from '../../ros/status.ts';
import { Bool } from '../../messages/standard.ts';
import { RELIABLE } from '../../ros/node.ts';
import { notFound, until, withNode } from '../support/connect.ts';
import { FAILED, OK, printResult } from '../support/output.ts';

export function run(flags: { release?: boolean; namespace: string; json?: boolean }): Promise<number> {
  const engage = !flags.release;
  return withNode('stop', flags.namespace, async (node) => {
    const guard = new StatusListener(node, GUARD_STATUS);
    const publisher = node.publisher(Bool, 'emergency_stop', RELIABLE);
    // Sent until the guard confirms it, since the first ones go out before the guard is discovered.
    const confirmed = await until(() => {
      publisher.publish({ data: engage });
      return guard.current?.emergency_stop === (engage ? 'engaged' : 'released');
    });
    const done = engage
      ? 'Stopped. Release with "trundle stop --release".'
      : 'The emergency stop is released.';
    const message = confirmed
      ? done
      : `${notFound('guard', node)}${engage ? ' The robot was NOT stopped.' : ''}`;
    printResult(flags, { confirmed, engaged: guard.current?.emergency_stop === 'engaged', message }, message);
    return confirmed ? OK : FAILED;
  });
}
