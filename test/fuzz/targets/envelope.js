import { decodeEnvelope, encodeEnvelope } from '#proto/codec.js';
import { Verifier, encodeSigned } from '#proto/security/signing.js';
import { SequenceCounter } from '#proto/sequence.js';
import { numberedBatch } from '../../support/links.js';

const KEY = 'a key for fuzzing';
const time = { seconds: 541_252_869, fraction: 0.184 };
const wrap = (body) => ({ version: 1, source: 'fuzz', session: 3, sequence: 4, body });
const observations = [{ pulsar: 'B1937+21', start: time, end: time }];
const verifier = new Verifier(KEY);
const counter = new SequenceCounter();

export const seeds = [
  encodeEnvelope(wrap(numberedBatch(9, 20))),
  encodeEnvelope(wrap({ type: 'slew', id: 2, target: 'B1821-24', path: [0, 0.6, 0.8] })),
  encodeEnvelope(wrap({ type: 'event', time, code: 'dataGap', severity: 'warning', pulsar: '', text: 'gap' })),
  encodeSigned(wrap({ type: 'command', id: 'a', action: { type: 'followSchedule', observations } }), KEY),
].map((bytes) => Buffer.from(bytes));

/** Whatever decodes must also encode, since the recorder writes every input. */
export function parse(bytes) {
  const envelope = decodeEnvelope(bytes);
  verifier.refusal(envelope, bytes);
  counter.accept(envelope);
  encodeEnvelope(envelope);
}
