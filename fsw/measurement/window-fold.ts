import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { countBefore } from '../../core/math/search.js';
import { zeros } from '../../core/math/zeros.js';
import type { Propagator } from '../../core/orbit/propagator.js';
import { type Phase, phaseDifference } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import { type Span, extendSpans } from '../../core/time/span.js';
import { DYNAMIC_STATES } from '../filter/belief.js';
import { addLineOfSight } from '../filter/transition.js';
import type { PhotonBlock } from '../intake/photon-block.js';
import type { Target } from '../targets/target.js';

/** A tenth of the Crab's narrowest peak, which costs under 0.1% of the information. */
export const PHASE_BINS = 1024;
const LAST_BIN = PHASE_BINS - 1;

/** The sum of so many of a fold's counts from `first`, round the cycle. */
export function countIn(counts: Float64Array, first: number, bins: number): number {
  let sum = 0;
  for (let bin = first | 0, end = (first + bins) | 0; bin < end; bin++) sum += counts[bin & LAST_BIN];
  return sum;
}

/** Up to 30 s, or one tick of samples, in which the detector was settled on a visible target, and the block that holds its events. */
export interface Exposure {
  readonly target: Target;
  readonly startS: number;
  readonly endS: number;
  /** What the belt model expects. */
  readonly backgroundFactor: number;
  readonly block: PhotonBlock;
}

/** A measurement-level sample, less what the reference trajectory predicts. */
export interface SampleOffset {
  readonly cycles: number;
  readonly sigmaCycles: number;
  readonly hz: number;
  readonly sigmaHz: number;
}

/** Gauss's three nodes: a parabola through them errs by under 10 ns in 30 s of low orbit, and by nothing on average. */
const NODE = Math.sqrt(3 / 5);
const state = new Float64Array(6);
const transition = new Float64Array(6 * DYNAMIC_STATES);

/** Photons of one target, binned by the phase that the reference trajectory predicts for them. */
export class Fold {
  readonly counts = zeros(PHASE_BINS);
  readonly samples: SampleOffset[] = [];
  readonly spans: Span[] = [];
  events = 0;
  exposureS = 0;
  /** The pulse's frequency at the spacecraft, as the fold began. It turns an error of the clock into phase. */
  spinHz = 0;
  private timeSum = 0;
  private factorSum = 0;
  private readonly rowSum = new Float64Array(DYNAMIC_STATES);

  constructor(
    readonly target: Target,
    private readonly epoch: Instant,
    private readonly reference: Propagator,
  ) {}

  get startS(): number {
    return this.spans[0].startS;
  }

  get middleS(): number {
    return this.timeSum / this.exposureS;
  }

  get modelBackgroundFactor(): number {
    return this.factorSum / this.exposureS;
  }

  /** The most that the count allows the detector to be passing, as a share of the table's rate; at most 1. */
  get throughput(): number {
    if (this.samples.length > 0) return 1;
    const due = (this.target.pulsedCps + this.target.backgroundCps) * this.exposureS;
    return Math.min(1, (this.events + 3 * Math.sqrt(this.events) + 6) / due);
  }

  /** ∂(phase offset)/∂(anchor state) = (f/c)·n′·Φ, averaged over the exposure. */
  get orbitRow(): Float64Array {
    return this.rowSum.map((sum) => sum / this.exposureS);
  }

  add({ startS, endS, backgroundFactor, block }: Exposure): void {
    const spanS = endS - startS;
    const middleS = startS + spanS / 2;
    this.spinHz ||= this.frequencyHzAt(middleS);
    this.exposureS += spanS;
    this.timeSum += spanS * middleS;
    this.factorSum += spanS * backgroundFactor;
    extendSpans(this.spans, startS, endS);
    const weight = (spanS * this.target.spinHz) / SPEED_OF_LIGHT_KM_S;
    addLineOfSight(this.rowSum, this.reference.transitionAt(middleS, transition), this.target.direction, weight);

    const first = countBefore(block.timesS, startS);
    const end = countBefore(block.timesS, endS);
    if (end > first) this.bin(block.timesS, first, end, middleS, spanS / 2);
    for (const sample of block.samples) {
      const tS = (sample.startS + sample.endS) / 2;
      if (tS < startS || tS >= endS) continue;
      this.samples.push({
        cycles: sample.phaseCycles - this.phaseAt(tS).fraction,
        sigmaCycles: sample.phaseSigmaCycles,
        hz: sample.frequencyHz - this.frequencyHzAt(tS),
        sigmaHz: sample.frequencySigmaHz,
      });
    }
  }

  private frequencyHzAt(tS: number): number {
    return this.target.table.phases.frequencyHz(this.epoch.plus(tS), this.reference.stateAt(tS, state));
  }

  private phaseAt(tS: number): Phase {
    return this.target.table.phases.phaseAt(this.epoch.plus(tS), this.reference.stateAt(tS, state));
  }

  private bin(timesS: Float64Array, first: number, end: number, middleS: number, halfSpanS: number): void {
    // Each node is placed where a double can hold its time, as the rounding alone would be worth a nanosecond.
    const reachS = middleS + Math.max(NODE * halfSpanS, 1e-6) - middleS;
    const middle = this.phaseAt(middleS);
    const before = phaseDifference(this.phaseAt(middleS - reachS), middle);
    const after = phaseDifference(this.phaseAt(middleS + reachS), middle);
    const constant = PHASE_BINS * middle.fraction;
    const linear = (PHASE_BINS * (after - before)) / (2 * reachS);
    const quadratic = (PHASE_BINS * (after + before)) / (2 * reachS * reachS);
    const { counts } = this;
    for (let i = first; i < end; i++) {
      const dt = timesS[i] - middleS;
      counts[Math.floor(constant + dt * (linear + dt * quadratic)) & LAST_BIN]++;
    }
    this.events += end - first;
  }
}
