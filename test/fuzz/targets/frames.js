import { encodeEnvelope } from '#proto/codec.js';
import { FrameDecoder, frame } from '#proto/framing.js';
import { parse as parseEnvelope, seeds as envelopes } from './envelope.js';

export const seeds = [Buffer.concat(envelopes.map(frame)), Buffer.from(frame(encodeEnvelope({ version: 1 })))];

export function parse(bytes) {
  const decoder = new FrameDecoder();
  const cut = bytes.length >> 1;
  [...decoder.push(bytes.subarray(0, cut)), ...decoder.push(bytes.subarray(cut))].forEach(parseEnvelope);
}
