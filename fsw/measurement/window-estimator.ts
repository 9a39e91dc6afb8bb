import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { zeros } from '../../core/math/zeros.js';
import type { Instant } from '../../core/time/instant.js';
import { DYNAMIC_STATES } from '../filter/belief.js';
import { MODEL_SIGMA_CYCLES, type Verdict } from '../filter/hypotheses.js';
import type { OrbitFilter } from '../filter/orbit-filter.js';
import { GriddedLikelihood, type Posterior, WIDEST_PRIOR_CYCLES, posteriorOf } from '../filter/posterior.js';
import type { FlightSettings } from '../settings.js';
import type { Target } from '../targets/target.js';
import {
  type Estimator,
  type EstimatorSnapshot,
  type Finding,
  NO_EVENTS,
  type Outcome,
  isEmpty,
  isScrap,
} from './estimator.js';
import { PhotonLikelihood, backgroundFactorOf, likelihoodOf } from './phase-likelihood.js';
import { strengthAfter, tempered } from './pulse-strength.js';
import { PulseWatch } from './pulse-watch.js';
import { type Exposure, Fold } from './window-fold.js';

/** A window ends before the velocity's uncertainty can smear the pulse by this share of its width. */
const LARGEST_SMEAR = 0.5;
/** A break this long ends a window; a lost batch does not. */
const BREAK_S = 10;
/** Photons that favour "no pulse" by this much, in natural logarithm, would only mislead the filter. */
const NO_PULSE_LOG_ODDS = 6;

/**
 * The default estimator. A short window's likelihood over phase offset goes into the filter whole, so weak windows
 * add up without any of them having to find the pulse alone.
 */
export class WindowEstimator implements Estimator {
  private open?: { fold: Fold; closeS: number; lastS: number };
  private readonly pulses: Map<string, PulseWatch>;

  constructor(
    private readonly epoch: Instant,
    private readonly filter: OrbitFilter,
    private readonly settings: FlightSettings,
    private readonly report: (finding: Finding) => void,
    saved: EstimatorSnapshot = [],
  ) {
    this.pulses = new Map(saved.map(([name, pulse]) => [name, new PulseWatch(pulse)]));
  }

  get isFolding(): boolean {
    return this.open !== undefined;
  }

  get dueS(): number | undefined {
    return this.open?.closeS;
  }

  add(exposure: Exposure): void {
    const { target, startS, endS } = exposure;
    if (this.open && this.open.fold.target !== target) this.measure(this.open.fold);
    this.open ??= {
      fold: new Fold(target, this.epoch, this.filter.reference),
      closeS: startS + Math.min(this.settings.windowS, this.smearLimitS(target)),
      lastS: endS,
    };
    this.open.fold.add(exposure);
    this.open.lastS = endS;
  }

  advance(nowS: number): void {
    if (this.open && nowS >= Math.min(this.open.closeS, this.open.lastS + BREAK_S)) this.measure(this.open.fold);
  }

  discard(): void {
    this.open = undefined;
  }

  forget(pulsar: string): void {
    this.pulses.delete(pulsar);
    if (this.open?.fold.target.name === pulsar) this.open = undefined;
  }

  snapshot(): EstimatorSnapshot {
    return [...this.pulses].map(([name, watch]) => [name, watch.snapshot()]);
  }

  private smearLimitS(target: Target): number {
    const { direction, spinHz, pulseWidth } = target;
    const orbitRow = zeros(DYNAMIC_STATES);
    for (let axis = 0; axis < 3; axis++) orbitRow[axis + 3] = (spinHz * direction[axis]) / SPEED_OF_LIGHT_KM_S;
    const { mean, variance } = this.filter.hypotheses.consensus.predict(
      this.filter.states.frequencyRow(target, 0, orbitRow),
    );
    return (LARGEST_SMEAR * pulseWidth) / Math.sqrt(mean * mean + variance);
  }

  private measure(fold: Fold): void {
    this.open = undefined;
    if (isScrap(fold)) return;
    const backgroundFactor = backgroundFactorOf([fold]);
    this.report({
      folds: [fold],
      backgroundFactor,
      ...(isEmpty(fold) ? NO_EVENTS : this.update(fold, backgroundFactor)),
    });
  }

  private update(fold: Fold, backgroundFactor: number): Outcome {
    const { states, hypotheses, anchorS } = this.filter;
    const { name } = fold.target;
    const row = states.phaseRow({ name, spinHz: fold.spinHz }, fold.middleS - anchorS, fold.orbitRow);
    const expected = hypotheses.consensus.predict(row);
    const watch = this.pulses.get(name) ?? new PulseWatch();
    this.pulses.set(name, watch);
    const promised = likelihoodOf(fold, backgroundFactor);
    // A measurement-level sample is a phase already, and says nothing of the pulse itself.
    const hasPhotons = promised instanceof PhotonLikelihood;
    if (hasPhotons) watch.observe(fold, promised, expected);
    const likelihood = new GriddedLikelihood(tempered(promised, watch.strength), expected.mean);
    const { anywhere } = likelihood;
    const prior = { mean: expected.mean, variance: expected.variance + MODEL_SIGMA_CYCLES ** 2 };
    const support = (prior.variance < WIDEST_PRIOR_CYCLES ** 2 ? posteriorOf(likelihood, prior) : anywhere).logEvidence;
    const noiseSigma = likelihood.exact.sigma;
    const pulseDoubt = watch.doubt;
    if (watch.isUnseen || Math.max(anywhere.logEvidence, support) < -NO_PULSE_LOG_ODDS) {
      const evidence = { support, surprise: 0 };
      return { ...NO_EVENTS, noiseSigma, predicted: expected.mean, rejection: 'no pulse', evidence, pulseDoubt };
    }
    const verdict = hypotheses.weigh(row, likelihood);
    // Under suspicion, a pulse that has moved would pass for a faint one.
    if (hasPhotons && verdict.accepted && !hypotheses.suspicious)
      watch.strength = strengthAfter(watch.strength, promised, expected, fold.target.pulseWidth);
    // Not spread into the result: V8 takes microseconds to add keys to an object that began as a copy.
    const { residual, residualSigma } = innovationOf(verdict, anywhere, noiseSigma);
    return {
      residual,
      residualSigma,
      noiseSigma,
      nis: (residual / residualSigma) ** 2,
      predicted: verdict.prior.mean,
      rejection: verdict.accepted ? '' : verdict.posterior ? 'outlier' : 'too uncertain to count pulses',
      evidence: { support, surprise: verdict.surprise },
      pulseDoubt,
    };
  }
}

/** The residual of the Gaussian measurement that would have moved the filter as far; for an outlier, where the pulse is. */
function innovationOf(
  { prior, posterior, accepted }: Verdict,
  anywhere: Posterior,
  noiseSigma: number,
): { residual: number; residualSigma: number } {
  const variance = prior.variance + noiseSigma ** 2;
  const residual =
    accepted && posterior ? ((posterior.mean - prior.mean) * variance) / prior.variance : anywhere.mean - prior.mean;
  return { residual, residualSigma: Math.sqrt(variance) };
}
