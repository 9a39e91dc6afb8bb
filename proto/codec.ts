import protobuf from 'protobufjs';
import { bundledPath } from '../core/bundled.js';
import { InputError, messageOf } from '../core/input/input-error.js';
import { MAX_MESSAGE_BYTES, MAX_SOURCE_LENGTH } from './limits.js';
import type { Envelope, Message, TimingTable } from './messages.js';
import { messageShape } from './wire-shape.js';

export const PROTOCOL_VERSION = 1;

/** An envelope as it travels. It has no body if it is a heartbeat, or holds a message from a later release. */
export type WireEnvelope = Omit<Envelope, 'body'> & { readonly body?: Message };

export interface Codec<Value> {
  encode(value: Value): Uint8Array;
  /** Throws an `InputError` for bytes that are not such a message. */
  decode(bytes: Uint8Array): Value;
}

/**
 * A property has its field's JSON name. protoc refuses two names that differ only in underscores, as `gaps` and `gap_s`
 * do, so one of such a pair has a longer name in the `.proto` file and the short one as its `json_name`.
 */
function loadSchema(): protobuf.Root {
  const root = protobuf.loadSync(bundledPath('proto', 'schema', 'xnav.proto'));
  root.resolveAll();
  for (const type of (root.lookup('xnav') as protobuf.Namespace).nestedArray) {
    if (!(type instanceof protobuf.Type)) continue;
    for (const field of type.fieldsArray) field.name = field.jsonName ?? field.name;
    type.fields = Object.fromEntries(type.fieldsArray.map((field) => [field.name, field]));
  }
  return root;
}

/** Every message of the protocol, as protobufjs reflects it. */
export const schema: protobuf.Root = loadSchema();

/** The codec for one message of the schema, named as in its `.proto` file. */
function codecOf<Value>(name: string): Codec<Value> {
  const type = schema.lookupType(`xnav.${name}`);
  const shape = messageShape(type);
  return {
    encode: (value) => type.encode(shape.toWire(value) as object).finish(),
    decode(bytes) {
      try {
        return shape.fromWire(type.decode(bytes)) as Value;
      } catch (error) {
        throw new InputError(name, `the bytes do not decode (${messageOf(error)})`, "check the sender's encoder");
      }
    },
  };
}

const envelopeCodec = codecOf<WireEnvelope>('Envelope');

export const { encode: encodeTable, decode: decodeTable } = codecOf<TimingTable>('TimingTable');

export const encodeEnvelope = envelopeCodec.encode;

/** For a message that is stored or handed over, and so has no sender or sequence number. */
export function encodeMessage(body: Message): Uint8Array {
  return encodeEnvelope({ version: PROTOCOL_VERSION, source: '', session: 0, sequence: 0, body });
}

/** A message in a form that JSON carries exactly. */
export function messageToBase64(message: Message): string {
  return Buffer.from(encodeMessage(message)).toString('base64');
}

export function messageFromBase64(text: string): Message {
  return decodeEnvelope(Buffer.from(text, 'base64')).body as Message;
}

export function decodeEnvelope(bytes: Uint8Array): WireEnvelope {
  if (bytes.length > MAX_MESSAGE_BYTES) {
    const problem = `it has ${bytes.length} bytes, above the limit of ${MAX_MESSAGE_BYTES}`;
    throw new InputError('Envelope', problem, 'send smaller batches');
  }
  const envelope = envelopeCodec.decode(bytes);
  if (envelope.version !== PROTOCOL_VERSION) {
    const cure = envelope.version === 0 ? `set version to ${PROTOCOL_VERSION}` : 'upgrade xnav';
    throw new InputError('Envelope', `protocol version ${envelope.version} is not known`, cure);
  }
  if (envelope.source.length > MAX_SOURCE_LENGTH) {
    throw new InputError('Envelope', `its source has over ${MAX_SOURCE_LENGTH} characters`, 'use a shorter name');
  }
  if (envelope.body?.type === 'command' && !envelope.body.action) {
    throw new InputError('Command', 'it has no action that this release knows', 'upgrade xnav');
  }
  return envelope;
}
