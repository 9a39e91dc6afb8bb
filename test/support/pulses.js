// Photons from a pulsar whose phase is known in closed form, for testing estimators against theory.
import { PhaseTable } from '#core/pulsar/phase-table.js';
import { Profile } from '#core/pulsar/profile.js';
import { Instant } from '#core/time/instant.js';
import { searchPhaseAndFrequency } from '#fsw/measurement/phase-frequency-search.js';
import { likelihoodOf } from '#fsw/measurement/phase-likelihood.js';
import { Fold } from '#fsw/measurement/window-fold.js';
import { Target } from '#fsw/targets/target.js';
import { loadPulsar } from '#ground/timing/pulsar.js';

export const EPOCH = Instant.fromTt(5e8);
export const SPIN_HZ = 30;
const AT_GEOCENTRE = { stateAt: () => new Float64Array(6), transitionAt: () => new Float64Array(42) };

/** A catalogue pulsar's profile and rates, spinning steadily from phase 0 at the epoch. */
export function steadyTarget(name, areaCm2 = 1800) {
  const { profile, pulsedRateCps, backgroundRateCps } = loadPulsar(name);
  const phases = new PhaseTable([
    {
      middle: EPOCH,
      halfSpanS: 1e4,
      turns: 0,
      coefficients: [0, SPIN_HZ],
      direction: [0.6, 0, 0.8],
      directionRate: [0, 0, 0],
    },
  ]);
  const table = {
    name,
    phases,
    profile: new Profile(profile),
    pulsedRateCps,
    backgroundRateCps,
    startS: -1e4,
    endS: 1e4,
  };
  return new Target(table, EPOCH, areaCm2);
}

/** Poisson arrivals by thinning, with the pulse ahead of the table by `cycles + hz·t`. */
export function drawPhotons({ table, pulsedCps, backgroundCps }, spanS, { cycles, hz }, random) {
  const peak = 1.01 * Math.max(...Array.from({ length: 2048 }, (_, i) => table.profile.at(i / 2048)));
  const peakCps = backgroundCps + pulsedCps * peak;
  const timesS = new Float64Array(Math.ceil(1.1 * (pulsedCps + backgroundCps) * spanS + 200));
  let count = 0;
  for (let tS = random.exponential() / peakCps; tS < spanS; tS += random.exponential() / peakCps) {
    const rateCps = backgroundCps + pulsedCps * table.profile.at((SPIN_HZ + hz) * tS + cycles);
    if (random.uniform() * peakCps < rateCps) timesS[count++] = tS;
  }
  return timesS.subarray(0, count);
}

export function foldOf(target, timesS, startS, endS, reference = AT_GEOCENTRE) {
  const fold = new Fold(target, EPOCH, reference);
  fold.add({ target, startS, endS, backgroundFactor: 1, block: { timesS, samples: [] } });
  return fold;
}

/** The thesis estimator's fold and search, over 40 slices as in flight. */
export function estimatePhaseAndFrequency(target, timesS, spanS, reachHz) {
  const slices = Array.from({ length: 40 }, (_, i) => {
    const fold = foldOf(target, timesS, (i * spanS) / 40, ((i + 1) * spanS) / 40);
    return { sinceS: fold.middleS, shift: 0, likelihood: likelihoodOf(fold, 1) };
  });
  return searchPhaseAndFrequency(slices, target.pulseWidth, reachHz);
}
