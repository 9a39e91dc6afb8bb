import type { PhaseLikelihood } from '../filter/posterior.js';

/** A piece of a dwell short enough for the phase offset to be taken as constant across it. */
export interface Slice {
  /** Its middle, from the dwell's reference time. */
  readonly sinceS: number;
  /** How far the reference trajectory's phase has moved since this slice was folded, in cycles. */
  readonly shift: number;
  readonly likelihood: PhaseLikelihood;
}

export interface PhaseAndFrequency {
  readonly cycles: number;
  readonly hz: number;
}

/** Each zoom halves the grid's step; this many leave a millionth of the pulse's width. */
const ZOOMS = 20;
const MOST_FREQUENCIES = 200;

/**
 * The q and f that maximise Σ ln λ(φ̂ₖ + q + f·(tₖ − t_a)) (Yu 2015, chapter 5), over a whole cycle of q and
 * `reachHz` either side of f = 0. The photons were binned once, so a trial costs one look-up for each slice.
 */
export function searchPhaseAndFrequency(
  slices: readonly Slice[],
  pulseWidth: number,
  reachHz: number,
): PhaseAndFrequency {
  // Searching about the middle of the dwell makes q and f independent.
  const middleS = slices.reduce((sum, { sinceS }) => sum + sinceS, 0) / slices.length;
  const halfSpanS = Math.max(1, ...slices.map(({ sinceS }) => Math.abs(sinceS - middleS)));
  const best = { cycles: 0, hz: 0, log: -Infinity };
  const attempt = (cycles: number, hz: number): void => {
    let log = 0;
    for (const { sinceS, shift, likelihood } of slices)
      log += likelihood.logAt(cycles + hz * (sinceS - middleS) + shift);
    if (log > best.log && Math.abs(hz) <= reachHz) Object.assign(best, { cycles, hz, log });
  };

  let stepCycles = pulseWidth / 2;
  let stepHz = Math.max(pulseWidth / halfSpanS, (2 * reachHz) / MOST_FREQUENCIES);
  for (let k = -Math.floor(reachHz / stepHz); k * stepHz <= reachHz; k++) {
    for (let cycles = -0.5; cycles < 0.5; cycles += stepCycles) attempt(cycles, k * stepHz);
  }
  for (let zoom = 0; zoom < ZOOMS; zoom++) {
    stepCycles /= 2;
    stepHz /= 2;
    const { cycles, hz } = best;
    for (let i = -2; i <= 2; i++) for (let j = -2; j <= 2; j++) attempt(cycles + i * stepCycles, hz + j * stepHz);
  }
  return { cycles: best.cycles - best.hz * middleS, hz: best.hz };
}
