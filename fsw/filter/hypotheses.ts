import { DAY_S } from '../../core/constants.js';
import { logAdd } from '../../core/math/statistics.js';
import { zeros } from '../../core/math/zeros.js';
import { BIAS_DRIFT, Belief, type BeliefSnapshot, type Moments } from './belief.js';
import {
  type Cause,
  type Fault,
  INBORN_FAULTS,
  SPACECRAFT_FAULTS,
  causeOf,
  inflict,
  prolong,
  pulsarFaults,
} from './faults.js';
import { type GriddedLikelihood, type Posterior, WIDEST_PRIOR_CYCLES, posteriorOf } from './posterior.js';

interface Hypothesis {
  readonly fault: Fault;
  probability: number;
  belief: Belief;
  /** For one pulsar's fault: how long since that pulsar was measured. */
  idleS?: number;
}

export type HypothesesSnapshot = readonly (Omit<Hypothesis, 'belief'> & { belief: BeliefSnapshot })[];

/** What the leading hypothesis made of an exposure. */
export interface Verdict {
  readonly prior: Moments;
  /** Missing if the prior spans so many pulses that the exposure says nothing. */
  readonly posterior?: Posterior;
  readonly accepted: boolean;
  /** ln of how much better a pulse at any phase explains the photons than all the hypotheses together. */
  readonly surprise: number;
}

/** The prior rate of each fault. It sets both the false-alarm rate and, through its logarithm, the delay. */
const FAULTS_PER_S = 3e-4 / DAY_S;
/** A pulsar's faults are dropped when it has been left alone this long, and taken up again as if after twice that. */
const IDLE_S = 6 * 3600;
/**
 * A doubt about a pulsar that has been left alone this long becomes a wider error of that pulsar. Otherwise one that is
 * faint, or behind the Sun, would keep the whole filter under suspicion for months.
 */
const UNSETTLED_S = DAY_S;
/** Below this probability of any fault, the estimate is the fault-free one. */
const SUSPICION = 0.05;
/** From this probability, a fault has a say in the plan, so each measurement may change that. */
const UNEASE = 1e-3;
/** This costs a few percent of accuracy at geostationary radius, and finds a 1 m/s manoeuvre within two hours. */
const WARINESS = 300;
/** The same for the clock, which two pulsars near each other cannot tell from the orbit. It costs no accuracy. */
const CLOCK_WARINESS = 30;
/** The prior share of exposures with the pulse anywhere, or absent. No more than this share of good ones is rejected. */
const OUTLIER_SHARE = 0.002;
/** A pulsar whose table is wrong may turn up anywhere, so an outlier hardly counts against that hypothesis. */
const ERRATIC_SHARE = 0.25;
/** White error of the onboard timing model and of the linearisation. It also keeps every prior proper. */
export const MODEL_SIGMA_CYCLES = 2e-5;

/**
 * The fault-free filter, and beside it one filter for each fault, weighed by how well each foretells the photons
 * (interacting multiple models, Blom and Bar-Shalom 1988). When a fault comes, the filter that allowed for it has
 * already absorbed it, so detection, diagnosis and recovery are one step, and the mixture's σ stays honest meanwhile.
 */
export class Hypotheses {
  private all: Hypothesis[];
  /** The offset state of each pulsar that is watched. */
  private offsets: readonly number[] = [];
  private mixed?: Belief;

  constructor(snapshot: HypothesesSnapshot) {
    this.all = snapshot.map((entry) => ({ ...entry, belief: new Belief(entry.belief) }));
  }

  /** The fault-free filter alone. */
  static startingFrom(belief: Belief): Hypotheses {
    return new Hypotheses([{ fault: { kind: 'none' }, probability: 1, belief: belief.snapshot() }]);
  }

  /** To be changed, all alike. The fault-free one comes first. */
  get beliefs(): Belief[] {
    this.mixed = undefined;
    return this.all.map(({ belief }) => belief);
  }

  get faultProbability(): number {
    return 1 - this.all[0].probability;
  }

  get suspicious(): boolean {
    return this.faultProbability > SUSPICION;
  }

  get isUneasy(): boolean {
    return this.faultProbability > UNEASE;
  }

  /** The cause that the leading hypothesis names, and the probability of all that name it. */
  get diagnosis(): { cause: Cause; probability: number } {
    const cause = causeOf(this.leader.fault);
    const alike = this.all.filter(({ fault }) => causeOf(fault) === cause);
    return { cause, probability: alike.reduce((sum, { probability }) => sum + probability, 0) };
  }

  /** The belief to report. Do not change it. */
  get consensus(): Belief {
    return this.suspicious ? (this.mixed ??= this.mixture(({ probability }) => probability)) : this.all[0].belief;
  }

  /**
   * The belief to plan on. In calm it takes a manoeuvre to be far likelier than it is: that doubt grows across the line
   * of sight during a long stare, and has the scheduler look at another pulsar now and then. Under suspicion it evens
   * the odds, so that the scheduler looks where the rival explanations differ.
   */
  get wary(): Belief {
    if (this.suspicious) {
      const even = this.mixture(({ probability }) => probability ** 0.25);
      // A pulsar under suspicion would seem worthless, and would never be looked at to settle the matter.
      for (const offset of this.offsets) even.cap(offset, this.all[0].belief.variance(offset));
      return even;
    }
    const boosts: Partial<Record<Fault['kind'], number>> = {
      none: 1,
      manoeuvre: WARINESS,
      clockJump: CLOCK_WARINESS,
      clockDrift: CLOCK_WARINESS,
    };
    return this.mixture(({ fault, probability }) => probability * (boosts[fault.kind] ?? 0));
  }

  probabilityOf(kind: Fault['kind']): number {
    return this.all.reduce((sum, { fault, probability }) => sum + (fault.kind === kind ? probability : 0), 0);
  }

  /** Watches for the spacecraft's faults, and for those of the pulsars with these offset states while they are in use. */
  watch(offsets: readonly number[]): void {
    this.offsets = offsets;
    for (const fault of SPACECRAFT_FAULTS)
      if (!this.all.some((other) => other.fault.kind === fault.kind)) this.add(fault);
  }

  /** Allows for the faults that a flight may have had from its start. */
  allowInborn(): void {
    for (const hypothesis of this.all) this.begin(hypothesis, INBORN_FAULTS[hypothesis.fault.kind] ?? 0);
  }

  /** A pulsar has a new model, so whatever was wrong with the old one is over, and what it did to the orbit is kept. */
  acquit(offset: number): void {
    for (const hypothesis of this.all) if (hypothesis.fault.bias === offset) this.merge(hypothesis);
  }

  /** Allows for each fault having begun in the last `spanS`. */
  age(spanS: number): void {
    const onset = this.all[0].probability * FAULTS_PER_S * spanS;
    for (const hypothesis of this.all.slice(1)) {
      prolong(hypothesis.fault, hypothesis.belief, spanS);
      this.begin(hypothesis, onset);
      if (hypothesis.fault.bias === undefined) continue;
      hypothesis.idleS = (hypothesis.idleS ?? 0) + spanS;
      if (hypothesis.idleS > UNSETTLED_S && this.all[0].probability > SUSPICION) this.merge(hypothesis);
    }
    // Most of such a hypothesis is faults that no photon has tested, and `wake` makes those anew.
    const idle = this.all.filter(
      ({ idleS = 0, probability }) => idleS > IDLE_S && probability < 2 * FAULTS_PER_S * idleS,
    );
    if (idle.length === 0) return;
    for (const { probability } of idle) this.all[0].probability += probability;
    this.all = this.all.filter((hypothesis) => !idle.includes(hypothesis));
  }

  /** Updates every belief and its probability with an exposure that measures row·x. */
  weigh(row: Float64Array, likelihood: GriddedLikelihood): Verdict {
    const logAnywhere = likelihood.anywhere.logEvidence;
    for (const offset of this.offsets) if (row[offset] !== 0) this.wake(offset);
    const logUnexplained = logAdd(logAnywhere, 0);
    const logs: number[] = [];
    const reach = zeros(row.length);
    this.mixed = undefined;
    const verdicts = this.all.map(({ fault, belief, probability }) => {
      const isErratic = fault.kind === 'phaseJump' && row[fault.bias] !== 0;
      const outlierShare = isErratic ? ERRATIC_SHARE : OUTLIER_SHARE;
      const logOutlier = Math.log(outlierShare / 2) + logUnexplained;
      const { mean, variance } = belief.predict(row, reach);
      const prior = { mean, variance: variance + MODEL_SIGMA_CYCLES ** 2 };
      const posterior = prior.variance < WIDEST_PRIOR_CYCLES ** 2 ? posteriorOf(likelihood, prior) : undefined;
      const accepted = posterior !== undefined && posterior.logEvidence > logOutlier;
      if (accepted) belief.absorb(reach, prior, posterior);
      const logInlier = Math.log(1 - outlierShare) + (posterior?.logEvidence ?? logAnywhere);
      logs.push(Math.log(probability) + logAdd(logInlier, logOutlier));
      return { prior, posterior, accepted };
    });
    const logTotal = logs.reduce(logAdd);
    this.all.forEach((hypothesis, i) => (hypothesis.probability = Math.exp(logs[i] - logTotal)));
    const { prior, posterior, accepted } = verdicts[this.all.indexOf(this.leader)];
    return { prior, posterior, accepted, surprise: logAnywhere - logTotal };
  }

  snapshot(): HypothesesSnapshot {
    return this.all.map((hypothesis) => ({ ...hypothesis, belief: hypothesis.belief.snapshot() }));
  }

  /** Makes a pulsar's fault part of the fault-free belief, which is widened by its share. */
  private merge(hypothesis: Hypothesis): void {
    const [nominal] = this.all;
    this.mixed = undefined;
    if (hypothesis.probability === 0) return;
    hypothesis.belief.restart(BIAS_DRIFT, 0);
    nominal.probability += hypothesis.probability;
    nominal.belief.blend(hypothesis.belief, hypothesis.probability / nominal.probability);
    hypothesis.probability = 0;
  }

  private add(fault: Fault): Hypothesis {
    const hypothesis = { fault, probability: 0, belief: new Belief(this.all[0].belief) };
    this.all.push(hypothesis);
    return hypothesis;
  }

  /** A pulsar is about to be measured, and may have gone wrong while nobody looked. */
  private wake(offset: number): void {
    for (const fault of pulsarFaults(offset)) {
      const held = this.all.find((other) => other.fault.bias === offset && other.fault.kind === fault.kind);
      const hypothesis = held ?? this.add(fault);
      hypothesis.idleS = 0;
      if (held) continue;
      this.begin(hypothesis, this.all[0].probability * FAULTS_PER_S * 2 * IDLE_S);
      prolong(fault, hypothesis.belief, IDLE_S);
    }
  }

  /** Moves probability from the fault-free hypothesis to a fault that has only just begun. */
  private begin(hypothesis: Hypothesis, onset: number): void {
    const [nominal] = this.all;
    this.mixed = undefined;
    if (onset === 0) return;
    hypothesis.probability += onset;
    nominal.probability -= onset;
    hypothesis.belief.blend(nominal.belief, onset / hypothesis.probability);
    inflict(hypothesis.fault, hypothesis.belief, onset / hypothesis.probability, this.offsets);
  }

  private mixture(weightOf: (hypothesis: Hypothesis) => number): Belief {
    const mixture = new Belief(this.all[0].belief);
    let total = weightOf(this.all[0]);
    for (const hypothesis of this.all.slice(1)) {
      const weight = weightOf(hypothesis);
      total += weight;
      if (weight > 0) mixture.blend(hypothesis.belief, weight / total);
    }
    return mixture;
  }

  private get leader(): Hypothesis {
    return this.all.reduce((best, other) => (other.probability > best.probability ? other : best));
  }
}
