import type { McapTypes } from '@mcap/core';
import descriptor from 'protobufjs/ext/descriptor.js';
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

/** A binary FileDescriptorSet, as the MCAP registry asks for protobuf. */
export const ENVELOPE_SCHEMA: McapTypes.Schema = {
  id: 2,
  name: 'xnav.Envelope',
  encoding: 'protobuf',
  data: descriptor.FileDescriptorSet.encode(schema.toDescriptor('proto3')).finish(),
};
