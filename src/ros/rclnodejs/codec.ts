import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';
import type { MessageClass, Rcl } from './binding.ts';

type Definition = ConstructorParameters<typeof MessageReader>[0][number];

export interface Codec {
  encode(message: unknown): Buffer;
  decode(bytes: Buffer): unknown;
}

const codecs = new Map<string, Codec>();

/**
 * CDR coding for a type, laid out as the installed ROS defines it. Topics go through this and not through
 * rclnodejs's own conversion, which blocks for 50 ms on a path of 500 poses.
 */
export function codecFor(rcl: Rcl, type: string): Codec {
  let codec = codecs.get(type);
  if (!codec) {
    const definitions = [...collect(rcl, type, new Map()).values()];
    const reader = new MessageReader(definitions);
    const writer = new MessageWriter(definitions);
    const holdsProse = definitions.some(({ definitions: fields }) => fields.some(isProse));
    codec = {
      encode: (message) => {
        const bytes = writer.writeMessage(holdsProse ? padText(message) : message);
        return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
      },
      decode: (bytes) => reader.readMessage(bytes),
    };
    codecs.set(type, codec);
  }
  return codec;
}

function collect(rcl: Rcl, name: string, found: Map<string, Definition>): Map<string, Definition> {
  if (found.has(name)) return found;
  const definitions = (rcl.require(name) as MessageClass).ROSMessageDef.fields.map(({ name, type }) => ({
    name,
    type: type.isPrimitiveType
      ? type.type.replace(/^(byte|char)$/, 'uint8')
      : `${type.pkgName}/msg/${type.type}`,
    isComplex: !type.isPrimitiveType,
    isArray: type.isArray,
    arrayLength: type.isFixedSizeArray ? (type.arraySize ?? undefined) : undefined,
  }));
  found.set(name, { name, definitions });
  for (const field of definitions) if (field.isComplex) collect(rcl, field.type, found);
  return found;
}

function isProse({ name, type }: Definition['definitions'][number]): boolean {
  return type === 'string' && ['message', 'value', 'key', 'name', 'data'].includes(name);
}

/** The writer gives a string one byte for each character and cuts off the rest, so this pads it to its length in UTF-8. */
function padText(value: unknown): unknown {
  if (typeof value === 'string') return value.padEnd(Buffer.byteLength(value));
  if (Array.isArray(value)) return value.map(padText);
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, padText(inner)]));
}
