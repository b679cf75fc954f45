import type { ActionClient, ActionType, GoalStatus, ServerGoal } from '../node.ts';
import type { ActionClass, Rcl, RclNode } from './binding.ts';
import { respondPatiently } from './respond.ts';

// rclnodejs copies only the fields that the installed type has, so one object serves every distribution's layout.

/** Runs a callback so that nothing it throws reaches rclnodejs. Tells whether it returned. */
export type Shield = (callback: () => void) => boolean;

type RequestHandlers = Record<
  'processGoalRequest' | 'processResultRequest',
  (header: unknown, request: unknown) => unknown
>;

export function serveAction<G, R, F>(
  rcl: Rcl,
  node: RclNode,
  shield: Shield,
  type: ActionType<G, R, F>,
  name: string,
  handler: (goal: ServerGoal<G, R, F>) => void,
): void {
  const { Result, Feedback } = rcl.require(type.name) as ActionClass;
  const acceptCancel = (): number => rcl.CancelResponse.ACCEPT;
  const server = new rcl.ActionServer(
    node,
    type.name,
    name,
    (handle) =>
      new Promise((resolve) => {
        let finished = false;
        const finish = (status: GoalStatus, result?: R): void => {
          if (finished) return;
          finished = true;
          if (status === 'succeeded') handle.succeed();
          else if (status === 'canceled' && handle.isCancelRequested) handle.canceled();
          else handle.abort();
          resolve(new Result(result));
        };
        const started = shield(() =>
          handler({
            goal: handle.request.toPlainObject(true) as G,
            isCancelRequested: () => !finished && handle.isCancelRequested,
            feedback: (feedback) =>
              finished || handle.isCancelRequested || handle.publishFeedback(new Feedback(feedback)),
            finish,
          }),
        );
        if (!started) finish('aborted');
      }),
    undefined,
    undefined,
    acceptCancel,
  ) as RequestHandlers;
  // A response that cannot be sent would abort the process. A goal that is tried again is rejected, since its id is taken.
  for (const method of ['processGoalRequest', 'processResultRequest'] as const) {
    const handleRequest = server[method].bind(server);
    server[method] = (header, request) =>
      shield(() =>
        respondPatiently(
          () => handleRequest(header, request),
          (retry, delay) => setTimeout(() => shield(retry), delay).unref(),
          () => node.getLogger().warn(`A caller of ${name} cannot be reached, so it gets no response.`),
        ),
      );
  }
}

export function actionClient<G, R, F>(
  rcl: Rcl,
  node: RclNode,
  shield: Shield,
  type: ActionType<G, R, F>,
  name: string,
): ActionClient<G, R, F> {
  const { Goal, Result } = rcl.require(type.name) as ActionClass;
  const client = new rcl.ActionClient(node, type.name, name);
  return {
    isReady: () => client.isActionServerAvailable(),
    send: (goal, onResult, onFeedback) => {
      const sent = client.sendGoal(new Goal(goal), (feedback) => shield(() => onFeedback?.(feedback as F)));
      void sent.then(async (handle) => {
        const result = handle.isAccepted() ? await handle.getResult() : new Result().toPlainObject(true);
        const status = handle.isSucceeded() ? 'succeeded' : handle.isCanceled() ? 'canceled' : 'aborted';
        shield(() => onResult(status, result as R));
      });
      return () => void sent.then((handle) => handle.isAccepted() && handle.cancelGoal());
    },
  };
}
