// The part of rclnodejs that Trundle uses. It is an optional dependency, so its own types may not be there to compile against.

export interface FieldDefinition {
  name: string;
  type: {
    pkgName: string | null;
    type: string;
    isArray: boolean;
    isFixedSizeArray: boolean;
    arraySize: number | null;
    isPrimitiveType: boolean;
  };
}

export interface RclMessage {
  toPlainObject(typedArrays: boolean): unknown;
}

export interface MessageClass {
  new (fields?: unknown): RclMessage;
  ROSMessageDef: { fields: FieldDefinition[] };
}

export interface ActionClass {
  Goal: MessageClass;
  Result: MessageClass;
  Feedback: MessageClass;
}

export interface RclEndpoint {
  node_name: string;
  node_namespace: string;
  topic_type: string;
  qos_profile: { reliability: number; durability: number };
}

export interface RclPublisher {
  publish(bytes: Buffer): void;
  readonly subscriptionCount: number;
}

export interface RclSubscription {
  readonly handle: object;
}

export interface RclServerGoal {
  readonly request: RclMessage;
  readonly isCancelRequested: boolean;
  publishFeedback(feedback: RclMessage): void;
  succeed(): void;
  abort(): void;
  canceled(): void;
}

export interface RclClientGoal {
  isAccepted(): boolean;
  isSucceeded(): boolean;
  isCanceled(): boolean;
  getResult(): Promise<unknown>;
  cancelGoal(): Promise<unknown>;
}

export interface RclNode {
  name(): string;
  namespace(): string;
  spin(timeoutMilliseconds: number): void;
  _subscriptions: RclSubscription[];
  syncHandles(): void;
  execute(handles: object[]): void;
  stop(): void;
  createGuardCondition(callback: () => void): { trigger(): void };
  getLogger(): Record<'info' | 'warn' | 'error', (text: string) => void>;
  createPublisher(type: string, topic: string, options: object): RclPublisher;
  destroyPublisher(publisher: RclPublisher): void;
  createSubscription(
    type: string,
    topic: string,
    options: object,
    callback: (bytes: Buffer) => void,
  ): RclSubscription;
  destroySubscription(subscription: object): void;
  createService(
    type: string,
    name: string,
    callback: (request: unknown, response: { send(response: unknown): void }) => void,
  ): void;
  createClient(
    type: string,
    name: string,
  ): {
    isServiceServerAvailable(): boolean;
    sendRequest(request: unknown, callback: (response: unknown) => void): void;
  };
  resolveTopicName(topic: string): string;
  getPublishersInfoByTopic(topic: string, noDemangle: boolean): RclEndpoint[];
  getSubscriptionsInfoByTopic(topic: string, noDemangle: boolean): RclEndpoint[];
  getTopicNamesAndTypes(): { name: string }[];
}

export interface Rcl {
  init(context: undefined, argv: string[]): Promise<void>;
  shutdown(): void;
  removeSignalHandlers(): void;
  require(type: string): unknown;
  Node: new (name: string, namespace: string, context: undefined, options: object) => RclNode;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
  ActionServer: new (
    node: RclNode,
    type: string,
    name: string,
    execute: (goal: RclServerGoal) => Promise<RclMessage>,
    onGoal: undefined,
    onAccepted: undefined,
    onCancel: () => number,
  ) => object;
  ActionClient: new (
    node: RclNode,
    type: string,
    name: string,
  ) => {
    isActionServerAvailable(): boolean;
    sendGoal(goal: RclMessage, onFeedback: (feedback: unknown) => void): Promise<RclClientGoal>;
  };
  CancelResponse: { ACCEPT: number };
}
