import type { BoardHello, PhotonBatch } from '../../proto/messages.js';

/** A batch may cover this much. Any longer, and its end is taken for a wild tick. */
export const MAX_BATCH_S = 3600;

export interface EnergyBand {
  readonly minKev: number;
  readonly maxKev: number;
}

export const NO_ENERGY_CUT: EnergyBand = { minKev: -Infinity, maxKev: Infinity };

/** Why a hello cannot be used; undefined if it can. */
export function helloProblem(hello: BoardHello): string | undefined {
  const { tickS, counterBits, kevPerChannel, kevAtChannelZero, resolutionS, counterZero } = hello;
  if (!(tickS >= 1e-15 && tickS <= 1)) return `its tick of ${tickS} s is not between 1e-15 s and 1 s`;
  if (counterBits < 8 || counterBits > 64) return `its counter has ${counterBits} bits, not 8 to 64`;
  if (kevPerChannel < 0 || !Number.isFinite(kevPerChannel + kevAtChannelZero)) return 'its energy scale is unusable';
  if (resolutionS < 0 || !Number.isFinite(resolutionS)) return `its resolution is ${resolutionS} s`;
  if (counterZero && !(counterZero.fraction >= 0 && counterZero.fraction < 1)) return 'its counterZero is not a time';
  return undefined;
}

export function spanTicksOf(batch: PhotonBatch, board: BoardHello): bigint {
  return BigInt.asUintN(board.counterBits, batch.endTick - batch.startTick);
}

/** Why a batch cannot be used; undefined if it can. */
export function batchProblem(batch: PhotonBatch, board: BoardHello): string | undefined {
  const { deltaTicks, channels, detectors, samples } = batch;
  const spanTicks = Number(spanTicksOf(batch, board));
  if (spanTicks * board.tickS > MAX_BATCH_S) return `it ends before it starts, or over ${MAX_BATCH_S} s after`;
  if (channels.length > 0 && channels.length !== deltaTicks.length) return 'it has not one channel for each event';
  if (detectors.length > 0 && detectors.length !== deltaTicks.length) return 'it has not one detector for each event';
  let lastTick = 0;
  for (let i = 0; i < deltaTicks.length; i++) lastTick += deltaTicks[i];
  if (lastTick > spanTicks) return 'it has events after its end';
  const usable = samples.every(
    ({ phaseCycles, phaseSigmaCycles, frequencyHz, frequencySigmaHz }) =>
      phaseSigmaCycles > 0 && Number.isFinite(phaseCycles + phaseSigmaCycles + frequencyHz + frequencySigmaHz),
  );
  return usable ? undefined : 'it has a phase sample that is not a number, or has no error';
}

/**
 * The times of a batch's events inside the energy band; of all of them, if the board gives no energies.
 * @param timesS storage for the result, with room for every event
 */
export function timesInBand(
  { deltaTicks, channels }: PhotonBatch,
  { kevPerChannel, kevAtChannelZero }: BoardHello,
  band: EnergyBand,
  startS: number,
  tickS: number,
  timesS: Float64Array = new Float64Array(deltaTicks.length),
): Float64Array {
  const hasEnergies = kevPerChannel > 0 && channels.length > 0;
  // The margin keeps a channel that lies exactly on the band's edge, whichever way the division rounds.
  const lowest = (band.minKev - kevAtChannelZero) / kevPerChannel - 1e-6;
  const highest = (band.maxKev - kevAtChannelZero) / kevPerChannel + 1e-6;
  // The pluses let V8 keep these in registers, as plain doubles.
  const zeroS = +startS;
  const stepS = +tickS;
  let ticks = 0;
  let count = 0;
  for (let i = 0; i < deltaTicks.length; i++) {
    ticks += deltaTicks[i];
    if (hasEnergies) {
      const channel = channels[i];
      if (!(channel >= lowest && channel <= highest)) continue;
    }
    timesS[count++] = zeroS + ticks * stepS;
  }
  return count === timesS.length ? timesS : timesS.subarray(0, count);
}
