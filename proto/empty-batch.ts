import type { MessageOf } from './messages.js';

const NONE = new Uint32Array(0);

export function emptyBatch(startTick: bigint, endTick: bigint, eventsBefore: number): MessageOf<'photonBatch'> {
  const noEvents = { deltaTicks: NONE, channels: NONE, detectors: NONE, overflowed: 0, samples: [] };
  return { type: 'photonBatch', startTick, endTick, eventsBefore, awaitsProceed: false, ...noEvents };
}

/** An empty batch where this one ends. */
export function batchAfter({ endTick, eventsBefore, deltaTicks }: MessageOf<'photonBatch'>): MessageOf<'photonBatch'> {
  return emptyBatch(endTick, endTick, eventsBefore + deltaTicks.length);
}
