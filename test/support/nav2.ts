/** Sends a goal. What comes back is noted on the object returned. */
export function begin(simulation, type, name, goal) {
  const action = { feedback: [] };
  const onResult = (status, result) => Object.assign(action, { status, result });
  action.cancel = simulation.user
    .actionClient(type, name)
    .send(goal, onResult, (one) => action.feedback.push(one));
  action.end = () => (simulation.graph.run(400, () => action.status !== undefined), action);
  return action;
}

export const act = (...request) => begin(...request).end();
