import { negativeExp } from '../../core/math/negative-exp.js';
import { clamp } from '../../core/math/statistics.js';
import { wrapCycles } from '../../core/pulsar/phase.js';
import type { Moments } from '../filter/belief.js';
import { AS_PROMISED, type PulseStrength } from './pulse-strength.js';
import type { Fold } from './window-fold.js';
import type { PhotonLikelihood } from './phase-likelihood.js';

/** The doubt at which a pulse counts as missing: evidence against it, in natural logarithm. */
export const PULSE_MISSING = 18;
/** The evidence that a pulse must give before its photons are used. */
const PROOF = 3;
/** A pulse that takes longer than this to tell from noise is presumed, so that faint windows can add up in the filter. */
const QUICK_S = 600;
const QUICK_EVIDENCE = 12;
/** Below this share of the table's rate, the table no longer vouches for the photons. */
export const DIM_BEGINS = 1 / 3;
export const DIM_ENDS = 1 / 2;
/** Finer than the narrowest pulse. */
const PLACES = 128;
/** The prior chance that the pulse is not where the filter expects it. */
const ELSEWHERE = 0.03;
/** Where the pulse was last seen is forgotten over windows that hold this much evidence between them. */
const MEMORY = 20;

export interface PulseSnapshot {
  readonly doubt: number;
  readonly isUnseen: boolean;
  readonly isDim: boolean;
  readonly strength: PulseStrength;
  readonly places?: readonly number[];
}

const prior = new Float64Array(PLACES);
const logs = new Float64Array(PLACES);

/**
 * Tells one pulsar's pulse from flat noise, however short the windows. It follows where the pulse lies from the
 * prediction, so that windows too weak to say anything alone add up coherently, and runs Page's cumulative sum on the
 * odds between that and no pulse at all.
 */
export class PulseWatch {
  doubt: number;
  /** The pulse has yet to show itself, or has gone missing. Its photons are no measurement until it shows. */
  isUnseen: boolean;
  strength: PulseStrength;
  private isDim: boolean;
  /** The chance of each offset from the prediction, given that there is a pulse. */
  private places?: Float64Array;

  constructor(saved: PulseSnapshot = { doubt: 0, isUnseen: false, isDim: false, strength: AS_PROMISED }) {
    this.doubt = saved.doubt;
    this.isUnseen = saved.isUnseen;
    this.isDim = saved.isDim;
    this.strength = saved.strength;
    this.places = saved.places && Float64Array.from(saved.places);
  }

  observe(fold: Fold, likelihood: PhotonLikelihood, expected: Moments): void {
    const dueCps = fold.target.pulsedCps + fold.target.backgroundCps;
    const isQuick = likelihood.evidencePerEvent * dueCps * QUICK_S > QUICK_EVIDENCE;
    const wasDim = this.isDim;
    this.isDim = wasDim ? fold.events < DIM_ENDS * dueCps * fold.exposureS : fold.throughput < DIM_BEGINS;
    if ((isQuick && !this.places) || (this.isDim && !wasDim)) {
      this.isUnseen = true;
      this.doubt = Math.max(this.doubt, PROOF);
    }
    this.doubt = clamp(this.doubt - this.logOdds(fold, likelihood, expected), 0, PULSE_MISSING);
    if (this.doubt === 0) this.isUnseen = false;
    if (this.doubt === PULSE_MISSING) this.isUnseen = true;
  }

  snapshot(): PulseSnapshot {
    const { doubt, isUnseen, isDim, strength, places } = this;
    return { doubt, isUnseen, isDim, strength, ...(places && { places: [...places] }) };
  }

  private logOdds({ events }: Fold, likelihood: PhotonLikelihood, { mean, variance }: Moments): number {
    const kept = this.places ? Math.exp((-likelihood.evidencePerEvent * events) / MEMORY) : 0;
    const places = (this.places ??= new Float64Array(PLACES));
    const falloff = 0.5 / (variance + PLACES ** -2 / 4);
    let priorMass = 0;
    let peak = -Infinity;
    for (let k = 0; k < PLACES; k++) {
      const cycles = wrapCycles(k / PLACES);
      const exponent = falloff * (cycles * cycles);
      priorMass += prior[k] = exponent < 20 ? negativeExp(exponent) : 0;
      peak = Math.max(peak, (logs[k] = likelihood.faintLogAt(mean + k / PLACES)));
    }
    let mass = 0;
    for (let k = 0; k < PLACES; k++) {
      const fresh = ((1 - ELSEWHERE) * prior[k]) / priorMass + ELSEWHERE / PLACES;
      mass += places[k] = (kept * places[k] + (1 - kept) * fresh) * negativeExp(peak - logs[k]);
    }
    for (let k = 0; k < PLACES; k++) places[k] /= mass;
    return peak + Math.log(mass);
  }
}
