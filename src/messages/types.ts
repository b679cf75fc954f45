/** Names a ROS type, and ties it to the shape of its plain objects. */
export interface MessageType<Message> {
  readonly name: string;
  readonly shape?: (message: Message) => Message;
}

export interface ServiceType<Request, Response> {
  readonly name: string;
  readonly shape?: (request: Request, response: Response) => [Request, Response];
}

export interface ActionType<Goal, Result, Feedback> {
  readonly name: string;
  readonly shape?: (goal: Goal, result: Result, feedback: Feedback) => [Goal, Result, Feedback];
}

/** How an action's goal ended. */
export type GoalStatus = 'succeeded' | 'aborted' | 'canceled';
