import { Random } from '#core/math/random.js';
import { median } from '#core/math/statistics.js';
import { cramerRaoBound } from '#core/pulsar/cramer-rao.js';
import { SPIN_HZ, drawPhotons, estimatePhaseAndFrequency, steadyTarget } from '../support/pulses.js';

const SPAN_S = 600;
const TABLE = 8192;

/** Σ ln λ over every photon at each point of an 11 by 11 grid, which shrinks fivefold about the best, four times. */
function plainGridSearch({ table, pulsedCps, backgroundCps }, timesS, reachCycles, reachHz) {
  const logRate = Float64Array.from({ length: TABLE + 1 }, (_, i) =>
    Math.log(backgroundCps + pulsedCps * table.profile.at(i / TABLE)),
  );
  const logLikelihood = (atStart, hz) => {
    let sum = 0;
    for (let k = 0; k < timesS.length; k++) {
      // Without the interpolation, the table's steps would make the sum too rough to find its peak.
      const position = ((SPIN_HZ + hz) * timesS[k] + atStart) * TABLE;
      const whole = Math.floor(position);
      const cell = whole & (TABLE - 1);
      sum += logRate[cell] + (position - whole) * (logRate[cell + 1] - logRate[cell]);
    }
    return sum;
  };
  let best = { middle: 0, hz: 0, log: -Infinity };
  for (let level = 1; level <= 4; level++) {
    const centre = best;
    for (let i = -5; i <= 5; i++) {
      for (let j = -5; j <= 5; j++) {
        const [middle, hz] = [centre.middle + (i * reachCycles) / 5 ** level, centre.hz + (j * reachHz) / 5 ** level];
        const log = logLikelihood(middle - (hz * SPAN_S) / 2, hz);
        if (log > best.log) best = { middle, hz, log };
      }
    }
  }
  return { cycles: best.middle - (best.hz * SPAN_S) / 2, hz: best.hz };
}

function timed(work) {
  const startMs = performance.now();
  return { ...work(), ms: performance.now() - startMs };
}

export function measure() {
  const crab = steadyTarget('B0531+21');
  const timesS = drawPhotons(crab, SPAN_S, { cycles: 0.004, hz: -6e-6 }, new Random(1));
  const reachHz = 5e-5;
  const ours = Array.from({ length: 5 }, () => timed(() => estimatePhaseAndFrequency(crab, timesS, SPAN_S, reachHz)));
  const plain = timed(() => plainGridSearch(crab, timesS, 0.01, reachHz));
  const bound = cramerRaoBound(crab.informationPerS(1), [{ startS: 0, endS: SPAN_S }], 0);
  const oursMs = median(ours.map(({ ms }) => ms));
  const apart = Math.max(
    Math.abs(ours[0].cycles - plain.cycles) / Math.sqrt(bound.phaseVariance),
    Math.abs(ours[0].hz - plain.hz) / Math.sqrt(bound.frequencyVariance),
  );
  const work = `Phase and frequency from ${SPAN_S} s of the Crab (${timesS.length} photons)`;
  const method = `fold and whole-cycle search ${oursMs.toFixed(0)} ms (median of 5); 484 sums over all photons, within ±0.01 cycles, ${plain.ms.toFixed(0)} ms`;
  return [
    { work, value: plain.ms / oursMs, unit: 'times faster than a plain grid search', atLeast: 100, method },
    {
      work: 'Their answers differ by',
      value: apart,
      unit: 'σ',
      atMost: 0.1,
      method: 'the larger of phase and frequency',
    },
  ];
}
