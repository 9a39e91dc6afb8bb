import { expect } from 'chai';
import fc from 'fast-check';
import protobuf from 'protobufjs';
import { InputError } from '#core/input/input-error.js';
import { decodeEnvelope, decodeTable, encodeEnvelope, encodeTable, schema } from '#proto/codec.js';
import { MAX_BATCH_EVENTS, MAX_MESSAGE_BYTES } from '#proto/limits.js';
import { CHANNELS } from '#proto/links/roles.js';
import * as types from '#proto/messages.js';
import { numberedBatch } from '../support/links.js';

const Envelope = schema.lookupType('xnav.Envelope');
const wrap = (body) => ({ version: 1, source: 'test', session: 7, sequence: 9, body });
const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const SCALARS = {
  double: fc.double(),
  float: fc.float(),
  uint32,
  bool: fc.boolean(),
  string: fc.string({ unit: 'grapheme' }),
  bytes: fc.uint8Array(),
  uint64: fc.bigInt(0n, 2n ** 64n - 1n),
};

function anyElement(field) {
  const { resolvedType: type } = field;
  if (type instanceof protobuf.Type) return anyMessage(type);
  if (type) return fc.constantFrom(...types[`${type.name[0].toLowerCase()}${type.name.slice(1)}Values`]);
  if (field.getOption('jstype')) return field.type === 'uint64' ? fc.maxSafeNat() : fc.maxSafeInteger();
  return SCALARS[field.type];
}

function anyField(field) {
  if (!field.repeated) return anyElement(field);
  return field.type === 'uint32' ? fc.uint32Array() : fc.array(anyElement(field), { maxLength: 3 });
}

const anyChoice = (field) => anyElement(field).map((fields) => ({ type: field.name, ...fields }));

function anyMessage(type) {
  const model = {};
  for (const field of type.fieldsArray) {
    const isChoice = field.partOf && !field.getOption('proto3_optional');
    if (isChoice) model[field.partOf.name] ??= fc.oneof(...field.partOf.fieldsArray.map(anyChoice));
    else model[field.name] = anyField(field);
  }
  const requiredKeys = Object.keys(model).filter((name) => !type.fields[name]?.getOption('proto3_optional'));
  return fc.record(model, { requiredKeys, noNullPrototype: true });
}

describe('the codec', () => {
  const bodies = Envelope.oneofs.body.fieldsArray;

  it('gives back every message of the schema unchanged', () => {
    const roundTrip = (body) => void expect(decodeEnvelope(encodeEnvelope(wrap(body)))).to.deep.equal(wrap(body));
    for (const field of bodies) fc.assert(fc.property(anyChoice(field), roundTrip), { seed: 1, numRuns: 25 });
  });

  it('gives back a timing table unchanged', () => {
    const roundTrip = (table) => void expect(decodeTable(encodeTable(table))).to.deep.equal(table);
    fc.assert(fc.property(anyMessage(schema.lookupType('xnav.TimingTable')), roundTrip), { seed: 1, numRuns: 25 });
  });

  it('keeps all 64 bits of a tick, as another decoder reads them', () => {
    const bytes = encodeEnvelope(wrap({ type: 'endOfStream', endTick: 2n ** 64n - 2n }));
    expect(Envelope.toObject(Envelope.decode(bytes), { longs: String }).endOfStream.endTick).to.equal(
      '18446744073709551614',
    );
  });

  it('gives every message a channel, except those that only a shell makes', () => {
    const carried = Object.values(CHANNELS).flatMap(({ carries }) => carries);
    expect(bodies.map(({ name }) => name).filter((name) => !carried.includes(name))).to.eql(['notice', 'linkReport']);
  });

  it('fits the largest batch in one message', () => {
    const worst = new Uint32Array(MAX_BATCH_EVENTS).fill(2 ** 32 - 1);
    const batch = { ...numberedBatch(1), deltaTicks: worst, channels: worst, detectors: worst };
    expect(encodeEnvelope(wrap(batch)).length).to.be.below(MAX_MESSAGE_BYTES);
  });

  it('passes over a message from a later release', () => {
    const later = protobuf.Writer.create()
      .uint32(8)
      .uint32(1)
      .uint32((999 << 3) | 2)
      .string('new')
      .finish();
    expect(decodeEnvelope(later)).to.deep.equal({ version: 1, source: '', session: 0, sequence: 0 });
  });

  for (const [what, bytes, cause] of [
    ['no bytes', new Uint8Array(), /version 0/],
    ['a later version', encodeEnvelope({ ...wrap(), version: 2 }), /version 2 .* upgrade/],
    ['a truncated message', encodeEnvelope(wrap(numberedBatch(5))).subarray(0, 25), /do not decode/],
    ['an oversized message', new Uint8Array(MAX_MESSAGE_BYTES + 1), /above the limit/],
    ['a long source', encodeEnvelope({ ...wrap(), source: 'x'.repeat(65) }), /over 64/],
    ['a command with no action', encodeEnvelope(wrap({ type: 'command', id: 'a' })), /no action/],
  ]) {
    it(`refuses ${what}`, () => expect(() => decodeEnvelope(bytes)).to.throw(InputError, cause));
  }
});
