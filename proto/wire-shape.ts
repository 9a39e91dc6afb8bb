// Converts between the message types of generated/types.ts and the objects that protobufjs encodes and decodes.
// Its own converters refuse typed arrays, and its encoder turns a bigint into 0 without a word.
import protobuf from 'protobufjs';

type Fields = Record<string, unknown>;

interface Shape {
  toWire(value: unknown): unknown;
  /** Takes null or undefined for a field that was not sent. */
  fromWire(value: unknown): unknown;
}

interface Halves {
  readonly low: number;
  readonly high: number;
}

const same = (value: unknown): unknown => value;

const BYTES: Shape = {
  toWire: same,
  // A copy, since decoded bytes are a view of the whole frame.
  fromWire: (value) => new Uint8Array((value ?? []) as Uint8Array),
};

const UINT32_ARRAY: Shape = { toWire: same, fromWire: (value) => new Uint32Array((value ?? []) as number[]) };

function integer64Shape(field: protobuf.Field): Shape {
  const unsigned = field.type === 'uint64';
  const asNumber = field.getOption('jstype') === 'JS_NUMBER';
  return {
    toWire(value) {
      const bits = BigInt.asUintN(64, BigInt(value as bigint | number));
      return { low: Number(bits & 0xffffffffn) | 0, high: Number(bits >> 32n) | 0, unsigned };
    },
    fromWire(value) {
      const { low, high } = (value ?? { low: 0, high: 0 }) as Halves;
      const top = unsigned ? high >>> 0 : high;
      return asNumber ? top * 2 ** 32 + (low >>> 0) : (BigInt(top) << 32n) + BigInt(low >>> 0);
    },
  };
}

/** `GIMBAL_MOTION_IDLE` in `GimbalMotion` is `idle`. A value from a later version reads as `unspecified`. */
function enumShape({ name, values }: protobuf.Enum): Shape {
  const prefix = `${name.replace(/\B[A-Z]/g, '_$&')}_`;
  const wordOf = (label: string): string => protobuf.util.camelCase(label.slice(prefix.length).toLowerCase());
  const numbers = new Map(Object.entries(values).map(([label, number]) => [wordOf(label), number]));
  const words = new Map([...numbers].map(([word, number]) => [number, word]));
  return { toWire: (word) => numbers.get(word as string), fromWire: (n) => words.get(n as number) ?? 'unspecified' };
}

function elementShape(field: protobuf.Field): Shape {
  if (field.resolvedType instanceof protobuf.Type) return messageShape(field.resolvedType);
  if (field.resolvedType) return enumShape(field.resolvedType);
  if (field.type.endsWith('64')) return integer64Shape(field);
  if (field.type === 'bytes') return BYTES;
  return { toWire: same, fromWire: (value) => value ?? field.typeDefault };
}

function fieldShape(field: protobuf.Field): Shape {
  if (field.repeated && field.type === 'uint32') return UINT32_ARRAY;
  const element = elementShape(field);
  if (!field.repeated) return element;
  return {
    toWire: (values) => (field.resolvedType ? (values as unknown[]).map(element.toWire) : values),
    fromWire: (values) => ((values ?? []) as unknown[]).map(element.fromWire),
  };
}

/** A oneof is a union tagged by `type`; an `optional` field is absent unless it was sent. */
export function messageShape(type: protobuf.Type): Shape {
  const fields = type.fieldsArray.map((field) => {
    const optional = Boolean(field.getOption('proto3_optional'));
    return { name: field.name, optional, union: optional ? undefined : field.partOf?.name, shape: fieldShape(field) };
  });
  return {
    toWire(message) {
      const wire: Fields = {};
      for (const { name, union, shape } of fields) {
        const value = (message as Fields)[union ?? name];
        if (value !== undefined && (!union || (value as Fields).type === name)) wire[name] = shape.toWire(value);
      }
      return wire;
    },
    fromWire(wire) {
      const sent = (wire ?? {}) as Fields;
      const message: Fields = {};
      for (const { name, optional, union, shape } of fields) {
        const value = Object.hasOwn(sent, name) ? sent[name] : undefined;
        if (value === undefined && (optional || union)) continue;
        if (union) message[union] = { type: name, ...(shape.fromWire(value) as Fields) };
        else message[name] = shape.fromWire(value);
      }
      return message;
    },
  };
}
