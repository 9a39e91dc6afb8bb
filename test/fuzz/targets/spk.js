import { Ephemeris } from '#core/ephemeris/ephemeris.js';
import { Instant } from '#core/time/instant.js';
import { TOY_SYSTEM, makeKernel } from '../../support/spk.js';

export const seeds = [makeKernel(TOY_SYSTEM), makeKernel(TOY_SYSTEM, { bigEndian: true })];

export function parse(bytes) {
  const read = (offset, length) => bytes.subarray(offset, offset + length);
  const ephemeris = new Ephemeris({ place: 'fuzz.bsp', size: bytes.length, read });
  for (const body of ['sun', 'earth']) {
    if (!ephemeris.state(body, Instant.fromTt(1.5e6)).every(Number.isFinite)) throw new Error(`${body} is nowhere`);
  }
}
