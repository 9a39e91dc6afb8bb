import { DAY_S } from '../../core/constants.js';
import { Belief, type BeliefSnapshot, FIRST_BIAS, type Moments } from './belief.js';
import { type Cause, type Fault, SPACECRAFT_FAULTS, causeOf, inflict, prolong, pulsarFaults } from './faults.js';
import { type PhaseLikelihood, type Posterior, posteriorOf } from './posterior.js';

interface Hypothesis {
  readonly fault: Fault;
  probability: number;
  belief: Belief;
}

export type HypothesesSnapshot = readonly { fault: Fault; probability: number; belief: BeliefSnapshot }[];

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
/** Below this probability of any fault, the estimate is the fault-free one. */
const SUSPICION = 0.05;
/** This costs about 3% of accuracy at geostationary radius, and finds a 1 m/s manoeuvre an hour sooner. */
const WARINESS = 100;
/** The prior share of exposures with the pulse anywhere, or absent. No more than this share of good ones is rejected. */
const OUTLIER_SHARE = 0.002;
/** A pulsar whose table is wrong may turn up anywhere, so an outlier hardly counts against that hypothesis. */
const ERRATIC_SHARE = 0.25;
/** White error of the onboard timing model and of the linearisation. It also keeps every prior proper. */
const MODEL_SIGMA_CYCLES = 2e-5;
const WIDEST_PRIOR_CYCLES = 2;

/** ln(eᵃ + eᵇ). */
function logAdd(a: number, b: number): number {
  const peak = Math.max(a, b);
  return peak === -Infinity ? peak : peak + Math.log1p(Math.exp(Math.min(a, b) - peak));
}

/**
 * The fault-free filter, and beside it one filter for each fault, weighed by how well each foretells the photons
 * (interacting multiple models, Blom and Bar-Shalom 1988). When a fault comes, the filter that allowed for it has
 * already absorbed it, so detection, diagnosis and recovery are one step, and the mixture's σ stays honest meanwhile.
 */
export class Hypotheses {
  private all: Hypothesis[];

  constructor(snapshot: HypothesesSnapshot) {
    this.all = snapshot.map((entry) => ({ ...entry, belief: new Belief(entry.belief) }));
  }

  static startingFrom(belief: Belief, watchForFaults: boolean): Hypotheses {
    const biases = Array.from({ length: belief.size - FIRST_BIAS }, (_, i) => FIRST_BIAS + i);
    const faults = watchForFaults ? [...SPACECRAFT_FAULTS, ...biases.flatMap(pulsarFaults)] : [];
    const start = belief.snapshot();
    return new Hypotheses([
      { fault: { kind: 'none' }, probability: 1, belief: start },
      ...faults.map((fault) => ({ fault, probability: 0, belief: start })),
    ]);
  }

  get beliefs(): Belief[] {
    return this.all.map(({ belief }) => belief);
  }

  get faultProbability(): number {
    return 1 - this.all[0].probability;
  }

  get suspicious(): boolean {
    return this.faultProbability > SUSPICION;
  }

  /** The cause that the leading hypothesis names, and the probability of all that name it. */
  get diagnosis(): { cause: Cause; probability: number } {
    const cause = causeOf(this.leader.fault);
    const alike = this.all.filter(({ fault }) => causeOf(fault) === cause);
    return { cause, probability: alike.reduce((sum, { probability }) => sum + probability, 0) };
  }

  /** The belief to report. Do not change it. */
  get consensus(): Belief {
    return this.suspicious ? this.mixture(({ probability }) => probability) : this.all[0].belief;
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
      for (let bias = FIRST_BIAS; bias < even.size; bias++) even.restart(bias, this.all[0].belief.variance(bias));
      return even;
    }
    const boosts: Partial<Record<Fault['kind'], number>> = { none: 1, manoeuvre: WARINESS };
    return this.mixture(({ fault, probability }) => probability * (boosts[fault.kind] ?? 0));
  }

  /** Adds a pulsar's bias to every belief. */
  addBias(variance: number): void {
    const [nominal] = this.all;
    const state = nominal.belief.size;
    for (const hypothesis of this.all) hypothesis.belief = hypothesis.belief.extended(variance);
    if (this.all.length === 1) return;
    for (const fault of pulsarFaults(state))
      this.all.push({ fault, probability: 0, belief: new Belief(nominal.belief) });
  }

  /** Allows for each fault having begun in the last `spanS`. */
  age(spanS: number): void {
    const [nominal, ...faults] = this.all;
    const onset = nominal.probability * FAULTS_PER_S * spanS;
    for (const hypothesis of faults) {
      const { fault, belief } = hypothesis;
      prolong(fault, belief, spanS);
      if (onset === 0) continue;
      hypothesis.probability += onset;
      nominal.probability -= onset;
      belief.blend(nominal.belief, onset / hypothesis.probability);
      inflict(fault, belief, onset / hypothesis.probability);
    }
  }

  /** Updates every belief and its probability with an exposure that measures row·x. */
  weigh(row: Float64Array, likelihood: PhaseLikelihood, logAnywhere: number): Verdict {
    const logUnexplained = logAdd(logAnywhere, 0);
    const logs: number[] = [];
    const verdicts = this.all.map(({ fault, belief, probability }) => {
      const isErratic = fault.kind === 'phaseJump' && row[fault.bias] !== 0;
      const outlierShare = isErratic ? ERRATIC_SHARE : OUTLIER_SHARE;
      const logOutlier = Math.log(outlierShare / 2) + logUnexplained;
      const { mean, variance } = belief.predict(row);
      const prior = { mean, variance: variance + MODEL_SIGMA_CYCLES ** 2 };
      const posterior = prior.variance < WIDEST_PRIOR_CYCLES ** 2 ? posteriorOf(likelihood, prior) : undefined;
      const accepted = posterior !== undefined && posterior.logEvidence > logOutlier;
      if (accepted) belief.absorb(row, prior, posterior);
      const logInlier = Math.log(1 - outlierShare) + (posterior?.logEvidence ?? logAnywhere);
      logs.push(Math.log(probability) + logAdd(logInlier, logOutlier));
      return { prior, posterior, accepted };
    });
    const logTotal = logs.reduce(logAdd);
    this.all.forEach((hypothesis, i) => (hypothesis.probability = Math.exp(logs[i] - logTotal)));
    return { ...verdicts[this.all.indexOf(this.leader)], surprise: logAnywhere - logTotal };
  }

  snapshot(): HypothesesSnapshot {
    return this.all.map((hypothesis) => ({ ...hypothesis, belief: hypothesis.belief.snapshot() }));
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
