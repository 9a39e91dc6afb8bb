import { isDeepStrictEqual } from 'node:util';
import { Random } from '#core/math/random.js';
import { numberedBatch, until } from './links.js';

/** A link's `tamper` that flips each bit with this probability, delimiters included. */
export function bitErrors(rate, seed) {
  const random = new Random(seed, 'bit errors');
  const gap = () => Math.floor(random.exponential() / rate);
  const noise = { on: true, spoiled: 0 };
  let next = gap();
  noise.tamper = (frame) => {
    const bytes = Uint8Array.from(frame);
    if (noise.on && next < 8 * bytes.length) noise.spoiled++;
    for (; noise.on && next < 8 * bytes.length; next += 1 + gap()) bytes[next >> 3] ^= 1 << (next & 7);
    if (noise.on) next -= 8 * bytes.length;
    return [bytes];
  };
  return noise;
}

/** Sends numbered batches from `board` to `flight`, the last without noise, and checks each that arrives. */
export async function sendThroughNoise(board, flight, noise, frames) {
  const tally = { delivered: 0, wrong: 0, last: -1 };
  flight.messages$.subscribe((batch) => {
    tally.last = batch.eventsBefore / 3;
    tally.delivered++;
    if (!isDeepStrictEqual(batch, numberedBatch(tally.last))) tally.wrong++;
  });
  await until(() => flight.report().up);
  for (let index = 0; index < frames; index++) {
    noise.on = index < frames - 1;
    board.send(numberedBatch(index));
    if (index % 1000 === 999) await until(() => tally.last > index - 100);
  }
  await until(() => tally.last === frames - 1);
  return tally;
}
