import { createRequire } from 'node:module';
import type { McapTypes } from '@mcap/core';
import type descriptor from 'protobufjs/ext/descriptor.js';
import { schema } from '../codec.js';

export const START_SCHEMA: McapTypes.Schema = {
  id: 1,
  name: 'xnav.FlightStart',
  encoding: 'jsonschema',
  data: Buffer.from(
    JSON.stringify({
      type: 'object',
      required: ['format', 'config'],
      properties: { format: { type: 'integer' }, config: { type: 'object' }, checkpoint: { type: 'object' } },
    }),
  ),
};

export const ENVELOPE_SCHEMA_ID = 2;
let envelope: Uint8Array | undefined;

/** A binary FileDescriptorSet, as the MCAP registry asks for protobuf. It takes a tenth of a second, which most runs are spared. */
export function envelopeSchema(): McapTypes.Schema {
  const { FileDescriptorSet } = createRequire(import.meta.url)('protobufjs/ext/descriptor.js') as typeof descriptor;
  envelope ??= FileDescriptorSet.encode(schema.toDescriptor('proto3')).finish();
  return { id: ENVELOPE_SCHEMA_ID, name: 'xnav.Envelope', encoding: 'protobuf', data: envelope };
}
