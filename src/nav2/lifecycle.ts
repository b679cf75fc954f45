import { Trigger } from '../messages/standard.ts';
import { GetState, ManageLifecycleNodes } from '../messages/nav2.ts';
import type { RosNode } from '../ros/node.ts';
import type { Fault } from '../navigation/outcome.ts';
import { offer } from '../ros/optional-service.ts';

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

/** Seconds for which `is_active` keeps its answer back while the navigation comes up, and between looks at whether it has. */
const [ANSWER_WITHIN, LOOK_PERIOD] = [5, 0.1];

export function serveState(node: RosNode, name: string, read: () => keyof typeof STATE_IDS): void {
  offer(node, GetState, `${name}/get_state`, () => {
    const label = read();
    return { current_state: { id: STATE_IDS[label], label } };
  });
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
    onStateAsked?: () => void,
  ) {
    this.#part = part;
    const label = (): keyof typeof STATE_IDS =>
      this.state === 'active' && !isUp() ? 'activating' : this.state;
    for (const member of members) serveState(node, member, () => (onStateAsked?.(), label()));
    // RViz's panel keeps its first answer. After a second without one, it asks about the navigation again and again, but
    // about the localization only once more. That counts as active while it waits for a map or a pose, as Nav2's does.
    node.serve(Trigger, `lifecycle_manager_${part}/is_active`, (_, respond) => {
      const read = (): string => (part === 'navigation' ? label() : this.state);
      const answer = (): void => respond({ success: read() === 'active', message: label() });
      if (read() !== 'activating') return answer();
      let looks = 0;
      const stopLooking = node.everyWall(LOOK_PERIOD, () => {
        if (read() === 'activating' && ++looks < ANSWER_WITHIN / LOOK_PERIOD) return;
        stopLooking();
        answer();
      });
    });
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
