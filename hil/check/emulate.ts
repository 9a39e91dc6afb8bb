import { z } from 'zod';
import { versionSetting } from '../../core/input/setting-types.js';
import { Random } from '../../core/math/random.js';
import { Instant } from '../../core/time/instant.js';
import { nearestWholeSecond } from '../../core/time/whole-second.js';
import { linkPair } from '../../proto/links/memory.js';
import { Detector } from '../board/detector.js';
import { detectorSettingsSchema } from '../scenario/detector-settings.js';
import { Capture } from './capture.js';
import type { ListeningTime } from './listening-time.js';
import type { Hearing } from './measure.js';

const BATCH_S = 0.02;

export const emulationSchema = z.strictObject({
  version: versionSetting(),
  seed: z.int().default(1).describe('Of every random draw.'),
  detector: detectorSettingsSchema.prefault({}).describe("The board and its defects, as in a scenario's `detector`."),
  rateCps: z.number().min(0).max(1e7).default(2000).describe('Random events each second.'),
  pulseHz: z.number().min(0).max(1e6).default(197).describe('A pulse generator beside them; 0 for none.'),
  lostShare: z.number().min(0).max(1).default(0).describe('The share of batches that the link loses.'),
  damagedShare: z.number().min(0).max(1).default(0).describe('The share of batches in which the link flips a bit.'),
});

export type Emulation = z.output<typeof emulationSchema>;

function arrivalsIn(startS: number, endS: number, { rateCps, pulseHz }: Emulation, random: Random): Float64Array {
  const timesS: number[] = [];
  for (let tS = startS + random.exponential() / rateCps; tS < endS; tS += random.exponential() / rateCps)
    timesS.push(tS);
  // The generator fires a quarter period after each second.
  for (let n = Math.ceil(startS * pulseHz - 0.25); (n + 0.25) / pulseHz < endS; n++) timesS.push((n + 0.25) / pulseHz);
  return Float64Array.from(timesS).sort();
}

/** True for an evenly spread share of whole numbers, so that the share is exact in any long run. */
function isAmong(share: number, index: number, phase: number): boolean {
  return Math.floor((index + 1) * share + phase) > Math.floor(index * share + phase);
}

/** Hears an emulated board through the real encoding and framing, as fast as it can. */
export async function hearEmulated(emulation: Emulation, time: ListeningTime): Promise<Hearing> {
  const { seed, lostShare, damagedShare } = emulation;
  const detector = new Detector(emulation.detector, nearestWholeSecond(Instant.fromTt(0)), seed);
  const random = new Random(seed, 'arrivals');
  let batchIndex: number | undefined;
  const tamper = (frame: Uint8Array): Uint8Array[] => {
    if (batchIndex === undefined) return [frame];
    if (isAmong(lostShare, batchIndex, 0.5)) return [];
    const middle = frame.length >> 1;
    // Either flip leaves the byte other than 0, which would split the frame in two.
    return [
      isAmong(damagedShare, batchIndex, 0.25) ? frame.with(middle, frame[middle] === 1 ? 3 : frame[middle] ^ 1) : frame,
    ];
  };
  const [board, flight] = linkPair('board', 'flightToBoard', { tamper });
  const capture = new Capture();
  flight.messages$.subscribe((message) => capture.add(message));
  await Promise.all([board.opened(), flight.opened()]);
  board.send(detector.hello());
  for (let i = 0; time.leftS(capture, i * BATCH_S, emulation.pulseHz) > 0; i++) {
    const [startS, endS] = [i * BATCH_S, (i + 1) * BATCH_S];
    for (const message of detector.detect(startS, endS, arrivalsIn(startS, endS, emulation, random))) {
      batchIndex = message.type === 'photonBatch' ? i : undefined;
      board.send(message);
    }
    if (i % 50 === 49) await board.flushed();
  }
  await board.close();
  await flight.close();
  capture.finish();
  return { capture, frames: flight.report() };
}
