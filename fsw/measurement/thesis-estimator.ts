import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { multiply } from '../../core/math/matrix.js';
import { cramerRaoBound } from '../../core/pulsar/cramer-rao.js';
import { wrapCycles } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import { DRAG, DYNAMIC_STATES } from '../filter/belief.js';
import type { AnchorMove, OrbitFilter } from '../filter/orbit-filter.js';
import { measurePhaseAndFrequency } from '../filter/phase-and-frequency.js';
import { addLineOfSight, reversed } from '../filter/transition.js';
import { type Estimator, type Finding, NO_EVENTS, type Outcome, isEmpty } from './estimator.js';
import { searchPhaseAndFrequency } from './phase-frequency-search.js';
import { backgroundFactorOf, likelihoodOf } from './phase-likelihood.js';
import { type Exposure, Fold } from './window-fold.js';

/** Taking the phase offset as constant across a fortieth of the dwell loses under 0.1% of the information on frequency. */
const SLICES = 40;
const LONGEST_SLICE_S = 30;
const REJECT_SIGMAS = 3;
const SEARCH_SIGMAS = 4;

interface Dwell {
  readonly slices: { fold: Fold; row: Float64Array; shift: number }[];
  /** ∂(frequency offset at the first slice)/∂(anchor state). */
  readonly frequencyRow: Float64Array;
  exposureS: number;
}

/**
 * The estimator of Yu (2015): one dwell, across occultations if need be; a free search for the phase and frequency
 * offsets at its start; and both into the filter, with the Cramér-Rao bound as their covariance.
 */
export class ThesisEstimator implements Estimator {
  private readonly dwells = new Map<string, Dwell>();
  private open?: { fold: Fold; closeS: number };

  constructor(
    private readonly epoch: Instant,
    private readonly filter: OrbitFilter,
    private readonly report: (finding: Finding) => void,
  ) {}

  get isFolding(): boolean {
    return this.open !== undefined;
  }

  add(exposure: Exposure): void {
    const { target } = exposure;
    const sliceS =
      LONGEST_SLICE_S / 2 ** Math.max(0, Math.ceil(Math.log2((LONGEST_SLICE_S * SLICES) / target.table.dwellS)));
    for (let { startS } = exposure; startS < exposure.endS;) {
      if (this.open && (this.open.fold.target !== target || startS >= this.open.closeS)) this.close(this.open.fold);
      this.open ??= {
        fold: new Fold(target, this.epoch, this.filter.reference),
        closeS: (Math.floor(startS / sliceS) + 1) * sliceS,
      };
      const endS = Math.min(exposure.endS, this.open.closeS);
      this.open.fold.add({ ...exposure, startS, endS });
      startS = endS;
    }
  }

  advance(nowS: number): void {
    if (this.open && nowS >= this.open.closeS) this.close(this.open.fold);
  }

  follow({ correction, transition }: AnchorMove): void {
    const back = reversed(transition);
    const carry = (row: Float64Array): void => {
      const drag = row[DRAG];
      row.set(multiply(row.subarray(0, 6), back, 6));
      row[DRAG] += drag;
    };
    for (const { slices, frequencyRow } of this.dwells.values()) {
      for (const slice of slices) {
        slice.shift += multiply(slice.row, correction, DYNAMIC_STATES)[0];
        carry(slice.row);
      }
      carry(frequencyRow);
    }
  }

  collectedS(pulsar: string): number {
    return this.dwells.get(pulsar)?.exposureS ?? 0;
  }

  discard(): void {
    this.dwells.clear();
    this.open = undefined;
  }

  forget(pulsar: string): void {
    this.dwells.delete(pulsar);
    if (this.open?.fold.target.name === pulsar) this.open = undefined;
  }

  private close(fold: Fold): void {
    this.open = undefined;
    const { name, table } = fold.target;
    const dwell = this.dwells.get(name) ?? this.startDwell(fold);
    dwell.slices.push({ fold, row: fold.orbitRow, shift: 0 });
    dwell.exposureS += fold.exposureS;
    if (dwell.exposureS < table.dwellS - 1e-3) return;
    this.dwells.delete(name);
    const folds = dwell.slices.map((slice) => slice.fold);
    const backgroundFactor = backgroundFactorOf(folds);
    this.report({
      folds,
      backgroundFactor,
      ...(folds.every(isEmpty) ? NO_EVENTS : this.update(dwell, backgroundFactor)),
    });
  }

  private startDwell({ target, middleS }: Fold): Dwell {
    const dwell = { slices: [], frequencyRow: new Float64Array(DYNAMIC_STATES), exposureS: 0 };
    const transition = this.filter.reference.transitionAt(middleS);
    addLineOfSight(dwell.frequencyRow, transition, target.direction, target.spinHz / SPEED_OF_LIGHT_KM_S, 3);
    this.dwells.set(target.name, dwell);
    return dwell;
  }

  private update(dwell: Dwell, backgroundFactor: number): Outcome {
    const [first] = dwell.slices;
    const { target, spinHz, middleS: referenceS } = first.fold;
    const { states, anchorS } = this.filter;
    const phaseRow = states.phaseRow({ name: target.name, spinHz }, referenceS - anchorS, first.row);
    const frequencyRow = states.frequencyRow(target, referenceS - anchorS, dwell.frequencyRow);
    const [belief] = this.filter.hypotheses.beliefs;
    const phase = belief.predict(phaseRow);
    const frequency = belief.predict(frequencyRow);
    const spans = dwell.slices.flatMap(({ fold }) => fold.spans);
    const bound = cramerRaoBound(target.informationPerS(backgroundFactor), spans, referenceS);

    const slices = dwell.slices.map(({ fold, shift }) => ({
      sinceS: fold.middleS - referenceS,
      shift: shift + phase.mean + frequency.mean * (fold.middleS - referenceS),
      likelihood: likelihoodOf(fold, backgroundFactor),
    }));
    const reachHz = SEARCH_SIGMAS * Math.sqrt(frequency.variance + bound.frequencyVariance);
    const { cycles, hz } = searchPhaseAndFrequency(slices, target.pulseWidth, reachHz);

    const residual = wrapCycles(cycles);
    const residualSigma = Math.sqrt(phase.variance + bound.phaseVariance);
    const accepted = Math.abs(residual) <= REJECT_SIGMAS * residualSigma;
    if (accepted) measurePhaseAndFrequency(belief, { phaseRow, frequencyRow }, bound, { cycles: residual, hz });
    return {
      residual,
      residualSigma,
      residualHz: hz,
      noiseSigma: Math.sqrt(bound.phaseVariance),
      nis: (residual / residualSigma) ** 2,
      predicted: phase.mean,
      rejection: accepted ? '' : `beyond ${REJECT_SIGMAS} sigma`,
    };
  }
}
