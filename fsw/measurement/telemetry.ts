import type { Instant } from '../../core/time/instant.js';
import { type Span, extendSpans } from '../../core/time/span.js';
import { type Message, fateOf } from '../../proto/messages.js';
import type { Target } from '../targets/target.js';
import type { Finding } from './estimator.js';
import { relativeRate } from './phase-likelihood.js';
import { PHASE_BINS, countIn } from './window-fold.js';

const PROFILE_BINS = 64;

export function measurementMessage(finding: Finding, epoch: Instant, nowS: number): Message {
  const { folds, residualHz } = finding;
  const { name: pulsar, backgroundCps, spinHz } = folds[0].target;
  const spans: Span[] = [];
  for (const fold of folds) for (const { startS, endS } of fold.spans) extendSpans(spans, startS, endS);
  return {
    type: 'measurement',
    pulsar,
    time: epoch.plus(nowS),
    exposures: spans.map(({ startS, endS }) => ({ pulsar, start: epoch.plus(startS), end: epoch.plus(endS) })),
    exposureS: folds.reduce((sum, fold) => sum + fold.exposureS, 0),
    events: folds.reduce((sum, fold) => sum + fold.events, 0),
    backgroundCps: backgroundCps * finding.backgroundFactor,
    residualCycles: finding.residual,
    residualSigmaCycles: finding.residualSigma,
    noiseSigmaCycles: finding.noiseSigma,
    ...(residualHz !== undefined && { residualHz }),
    spinHz,
    nis: finding.nis,
    accepted: finding.rejection === '',
    rejection: finding.rejection,
  };
}

interface Stack {
  target: Target;
  readonly counts: number[];
  exposureS: number;
  backgroundFactorS: number;
}

/** Adds up each pulsar's photons at the phase that the filter expected, so that an operator sees the pulse build. */
export class ProfileStacks {
  private readonly stacks = new Map<string, Stack>();
  private readonly unsent = new Set<Stack>();

  add({ folds, predicted, backgroundFactor, rejection }: Finding): void {
    // A search does not yet know where the pulse is.
    if (fateOf({ rejection }) === 'searched') return;
    const { target } = folds[0];
    const stack = this.stacks.get(target.name) ?? {
      target,
      counts: new Array<number>(PROFILE_BINS).fill(0),
      exposureS: 0,
      backgroundFactorS: 0,
    };
    const turn = Math.round(predicted * PHASE_BINS);
    const width = PHASE_BINS / PROFILE_BINS;
    for (const { counts, exposureS, events } of folds) {
      if (events === 0) continue;
      for (let bin = 0; bin < PROFILE_BINS; bin++) stack.counts[bin] += countIn(counts, bin * width - turn, width);
      stack.exposureS += exposureS;
      stack.backgroundFactorS += backgroundFactor * exposureS;
      stack.target = target;
      this.stacks.set(target.name, stack);
      this.unsent.add(stack);
    }
  }

  /** A message for each profile that has grown since the last call. */
  takeMessages(time: Instant): Message[] {
    const messages = [...this.unsent].map(({ target, counts, exposureS, backgroundFactorS }): Message => {
      const perBin = counts.reduce((sum, count) => sum + count) / PROFILE_BINS;
      const rateAt = (bin: number): number => relativeRate(target, backgroundFactorS / exposureS, bin / PROFILE_BINS);
      // Two Gauss points give the mean over a bin.
      const expected = counts.map((_, bin) => (perBin * (rateAt(bin + 0.211) + rateAt(bin + 0.789))) / 2);
      return { type: 'foldedProfile', pulsar: target.name, time, exposureS, counts: [...counts], expected };
    });
    this.unsent.clear();
    return messages;
  }
}
