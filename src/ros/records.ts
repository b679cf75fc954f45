import type { RecordFields, RecordTopic } from '../messages/commands.ts';
import type { MessageType, Qos, RosNode } from './node.ts';
import { TYPE_CODES, type ValueMessage } from './parameter-services.ts';

// Trundle has no message package of its own, so that it installs without one being built. A ParameterEvent is the one
// message in every ROS 2 whose fields have names and types.

type Value = RecordFields[string];

interface RecordMessage {
  readonly node: string;
  readonly new_parameters: readonly { readonly name: string; readonly value: ValueMessage }[];
}

const ParameterEvent: MessageType<RecordMessage> = { name: 'rcl_interfaces/msg/ParameterEvent' };

/** Gives a function that publishes a record. Fields that it leaves out arrive blank. */
export function recordPublisher<F extends RecordFields>(
  node: RosNode,
  { topic }: RecordTopic<F>,
  qos: Qos,
): (record: Partial<F>) => void {
  const publisher = node.publisher(ParameterEvent, topic, qos);
  return (record) => {
    const fields = Object.entries<Value | undefined>(record).flatMap(([name, value]) =>
      value === undefined ? [] : { name, value: encode(value) },
    );
    publisher.publish({ node: node.name, new_parameters: fields });
  };
}

/** A record is dropped whole if one of its fields has the wrong type, or is none of its choices. */
export function subscribeToRecords<F extends RecordFields>(
  node: RosNode,
  { topic, blank, choices }: RecordTopic<F>,
  qos: Qos,
  callback: (record: F) => void,
): void {
  node.subscribe(ParameterEvent, topic, qos, ({ new_parameters: fields }) => {
    const record: Record<string, Value> = { ...blank };
    for (const { name, value: message } of fields) {
      // A later release may have more fields.
      if (!Object.hasOwn(blank, name)) continue;
      const value = decode(message);
      const allowed: readonly Value[] | undefined = choices?.[name];
      if (value === undefined || typeof value !== typeof blank[name] || allowed?.includes(value) === false)
        return;
      record[name] = value;
    }
    callback(record as F);
  });
}

function encode(value: Value): ValueMessage {
  if (typeof value === 'number') return { type: TYPE_CODES.double, double_value: value };
  if (typeof value === 'boolean') return { type: TYPE_CODES.bool, bool_value: value };
  if (typeof value === 'string') return { type: TYPE_CODES.string, string_value: value };
  return { type: TYPE_CODES.double_array, double_array_value: value };
}

function decode(message: ValueMessage): Value | undefined {
  if (message.type === TYPE_CODES.double) return message.double_value;
  if (message.type === TYPE_CODES.bool) return message.bool_value;
  if (message.type === TYPE_CODES.string) return message.string_value;
  return message.type === TYPE_CODES.double_array ? Array.from(message.double_array_value ?? []) : undefined;
}
