import { TWO_PI } from '../../core/constants.js';
import { Fourier, type Spectrum } from '../../core/math/fourier.js';
import { mean } from '../../core/math/statistics.js';
import { zeros } from '../../core/math/zeros.js';
import { wrapCycles } from '../../core/pulsar/phase.js';
import type { PhaseLikelihood } from '../filter/posterior.js';
import type { Target } from '../targets/target.js';
import { type Fold, PHASE_BINS, type SampleOffset, countIn } from './window-fold.js';

/** The belt model counts for this many events in the estimate of the background. */
const PRIOR_EVENTS = 10;
/** The likelihood takes the background to the nearest 10%, which loses nothing and lets templates be kept. */
const TEMPLATE_STEP = 0.1;
/** A sample with a smaller σ, in cycles, is never half a cycle out. */
const NARROW_SAMPLE = 0.1;
/** A real pulse may be fainter than its table's. One whose ln λ is scaled by this still tells it from noise. */
const FAINT = 0.7;
/** A faint window is weighed on wider bins, down to so many for the pulse's width. That costs about 0.2% of its information. */
const BINS_PER_WIDTH = 6;
const FEWEST_BINS = 128;

/** ln λ over the bins. */
interface Template {
  readonly fourier: Fourier;
  readonly spectrum: Spectrum;
  readonly meanLog: number;
  /** ln of the mean of the faint pulse's λ. */
  readonly faintLog: number;
}

const templates = new WeakMap<Target, Map<number, Template>>();

/**
 * How many times the table's background the counts show. Fewer counts than the table's mean a duller detector, which
 * leaves the pulse's share as it is, so this is at least 1; the fold's `throughput` then says how much is lost.
 */
export function backgroundFactorOf(folds: readonly Fold[]): number {
  const { target, modelBackgroundFactor } = folds[0];
  if (folds.some((fold) => fold.samples.length > 0)) return modelBackgroundFactor;
  const expectedCps = target.pulsedCps + target.backgroundCps * modelBackgroundFactor;
  const events = folds.reduce((sum, fold) => sum + fold.events, PRIOR_EVENTS);
  const exposureS = folds.reduce((sum, fold) => sum + fold.exposureS, PRIOR_EVENTS / expectedCps);
  return target.backgroundCps > 0 ? Math.max(1, (events / exposureS - target.pulsedCps) / target.backgroundCps) : 1;
}

/** λ(φ) over its mean, where λ = β + α·h(φ). */
export function relativeRate(target: Target, backgroundFactor: number, phase: number): number {
  // No phase is ever taken as impossible, even for a table with no background.
  const pulsed = Math.min(0.999, target.pulsedCps / (target.pulsedCps + target.backgroundCps * backgroundFactor));
  return 1 - pulsed + pulsed * target.table.profile.at(phase);
}

function templateOf(logRates: Float64Array): Template {
  const fourier = new Fourier(logRates.length);
  const faintLog = Math.log(mean(logRates.map((logRate) => Math.exp(FAINT * logRate))));
  return { fourier, meanLog: mean(logRates), faintLog, spectrum: fourier.spectrumOf(logRates) };
}

function logRateTemplate(target: Target, backgroundFactor: number, bins: number): Template {
  const step = Math.round(Math.log(backgroundFactor) / TEMPLATE_STEP);
  const logRateIn = (bin: number): number =>
    Math.log(relativeRate(target, Math.exp(step * TEMPLATE_STEP), (bin + 0.5) / bins));
  const key = step * PHASE_BINS + bins;
  const kept = templates.get(target) ?? new Map<number, Template>();
  const template = kept.get(key) ?? templateOf(new Float64Array(bins).map((_, bin) => logRateIn(bin)));
  templates.set(target, kept.set(key, template));
  return template;
}

function binsFor({ pulseWidth }: Target, events: number): number {
  let bins = PHASE_BINS;
  while (events < PHASE_BINS && bins > FEWEST_BINS && (bins / 2) * pulseWidth >= BINS_PER_WIDTH) bins /= 2;
  return bins;
}

function gathered(counts: Float64Array, bins: number): Float64Array {
  if (bins === PHASE_BINS) return counts;
  const sums = zeros(bins);
  const width = PHASE_BINS / bins;
  for (let bin = 0; bin < bins; bin++) sums[bin] = countIn(counts, bin * width, width);
  return sums;
}

/** Σ ln λ(φₖ + offset) at every bin's offset in one correlation, and by a cubic between them. */
export class PhotonLikelihood implements PhaseLikelihood {
  readonly sigma: number;
  /** How far each event of flat noise counts against the pulse, on average, in natural logarithm. */
  readonly evidencePerEvent: number;
  private readonly logs: Float64Array;
  private readonly faintLog: number;

  constructor({ target, counts, events, exposureS, throughput }: Fold, backgroundFactor: number) {
    const bins = binsFor(target, events);
    const { fourier, spectrum, meanLog, faintLog } = logRateTemplate(target, backgroundFactor, bins);
    this.logs = fourier.correlate(gathered(counts, bins), spectrum);
    this.sigma = 1 / Math.sqrt(target.informationPerS(backgroundFactor) * exposureS * throughput);
    this.evidencePerEvent = -meanLog;
    this.faintLog = events * faintLog;
  }

  /** As `logAt`, for a pulse that is somewhat fainter than the table's. */
  faintLogAt(offset: number): number {
    return FAINT * this.logAt(offset) - this.faintLog;
  }

  logAt(offset: number): number {
    const { logs } = this;
    const last = logs.length - 1;
    const bin = Math.floor(offset * logs.length);
    const u = offset * logs.length - bin;
    const a = logs[(bin - 1) & last];
    const b = logs[bin & last];
    const c = logs[(bin + 1) & last];
    const d = logs[(bin + 2) & last];
    const cubic = d - a + 3 * (b - c);
    const quadratic = 3 * (a + c) - 6 * b;
    return b + (u / 6) * (6 * (c - b) - quadratic - cubic + u * (quadratic + u * cubic));
  }
}

/** ln of the wrapped normal density: its two nearest terms when narrow, its Fourier series when wide. */
function logWrappedNormal(cycles: number, sigma: number): number {
  if (sigma > 0.28) return Math.log1p(2 * Math.exp(-2 * (Math.PI * sigma) ** 2) * Math.cos(TWO_PI * cycles));
  const near = Math.abs(wrapCycles(cycles));
  const farTerm = Math.log1p(Math.exp((near - 0.5) / sigma ** 2));
  return farTerm - 0.5 * (near / sigma) ** 2 - Math.log(sigma * Math.sqrt(TWO_PI));
}

/** The product of the samples' wrapped normal densities. */
function sampleLikelihood(samples: readonly SampleOffset[]): PhaseLikelihood {
  const sum = (term: (sample: SampleOffset) => number): number =>
    samples.reduce((total, sample) => total + term(sample), 0);
  const logAt = (offset: number): number =>
    sum(({ cycles, sigmaCycles }) => logWrappedNormal(offset - cycles, sigmaCycles));
  const sigma = 1 / Math.sqrt(sum(({ sigmaCycles }) => sigmaCycles ** -2));
  if (samples.some(({ sigmaCycles }) => sigmaCycles > NARROW_SAMPLE)) return { sigma, logAt };

  // Narrow samples multiply to one normal density, which is much quicker.
  const [sin, cos] = [Math.sin, Math.cos].map((wave) => sum(({ cycles }) => wave(TWO_PI * cycles)));
  const rough = Math.atan2(sin, cos) / TWO_PI;
  const centre = rough + sigma ** 2 * sum(({ cycles, sigmaCycles }) => wrapCycles(cycles - rough) / sigmaCycles ** 2);
  const peak = logAt(centre);
  return { sigma, logAt: (offset) => peak - 0.5 * (wrapCycles(offset - centre) / sigma) ** 2 };
}

export function likelihoodOf(fold: Fold, backgroundFactor: number): PhaseLikelihood {
  return fold.samples.length > 0 ? sampleLikelihood(fold.samples) : new PhotonLikelihood(fold, backgroundFactor);
}
