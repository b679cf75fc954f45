import { Trigger } from '../../messages/standard.ts';
import { GetState, ManageLifecycleNodes } from '../../messages/nav2.ts';
import type { RosNode } from '../../ros/node.ts';
import type { Fault } from '../../navigation/outcome.ts';
import { offer } from '../../ros/optional-service.ts';

const STATE_IDS = { unconfigured: 1, inactive: 2, active: 3, finalized: 4, activating: 13 };
export type LifecycleState = Exclude<keyof typeof STATE_IDS, 'activating'>;

/** Where STARTUP, PAUSE, RESUME, RESET, SHUTDOWN, CONFIGURE and CLEANUP lead. */
const STATE_BY_COMMAND: readonly LifecycleState[] = [
  'active',
  'inactive',
  'active',
  'unconfigured',
  'finalized',
  'inactive',
  'unconfigured',
];

export function serveState(node: RosNode, name: string, read: () => keyof typeof STATE_IDS): void {
  offer(node, GetState, `${name}/get_state`, () => ({
    current_state: { id: STATE_IDS[read()], label: read() },
  }));
}

/** Answers for one of Nav2's lifecycle managers and its nodes. It starts active, and reads `activating` until it is up. */
export class Lifecycle {
  state: LifecycleState = 'active';
  readonly #part: string;

  constructor(
    node: RosNode,
    part: 'navigation' | 'localization',
    members: readonly string[],
    isUp: () => boolean,
    onChange: (state: LifecycleState) => void,
  ) {
    this.#part = part;
    const label = (): keyof typeof STATE_IDS =>
      this.state === 'active' && !isUp() ? 'activating' : this.state;
    for (const member of members) serveState(node, member, label);
    offer(node, Trigger, `lifecycle_manager_${part}/is_active`, () => ({
      success: label() === 'active',
      message: label(),
    }));
    offer(node, ManageLifecycleNodes, `lifecycle_manager_${part}/manage_nodes`, ({ command }) => {
      const state = STATE_BY_COMMAND.at(command);
      if (state && state !== this.state) {
        node.log.info(`The ${part} is now ${state}.`);
        onChange((this.state = state));
      }
      return { success: state !== undefined };
    });
  }

  fault(): Fault | undefined {
    if (this.state === 'active') return undefined;
    const remedy = `Press Resume or Startup in RViz's panel, or call lifecycle_manager_${this.#part}/manage_nodes.`;
    return {
      code: 'paused',
      message: `The ${this.#part} is ${this.state === 'inactive' ? 'paused' : 'shut down'}. ${remedy}`,
    };
  }
}
