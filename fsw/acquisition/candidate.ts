import { SPEED_OF_LIGHT_KM_S, TWO_PI } from '../../core/constants.js';
import type { ForceModel } from '../../core/forces/force-model.js';
import { multiply } from '../../core/math/matrix.js';
import { dot, norm, subtract } from '../../core/math/vec3.js';
import { zeros } from '../../core/math/zeros.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import { Belief, type BeliefSnapshot, DYNAMIC_STATES, type Moments } from '../filter/belief.js';
import type { StateModel } from '../filter/state-model.js';
import { addLineOfSight } from '../filter/transition.js';
import type { Target } from '../targets/target.js';
import type { Geometry } from './look.js';

/** What all candidates share. */
export interface SearchModel {
  readonly forces: ForceModel;
  /** The filter's own states. A candidate's belief has one more for each pulsar: its count of whole pulses. */
  readonly states: StateModel;
  /** Moves a belief on from `fromS` to `toS` along an orbit, with all its process noise. */
  carry(belief: Belief, orbit: Propagator, fromS: number, toS: number): void;
}

/** One thing that a candidate takes to be so. */
export type Claim =
  | {
      readonly kind: 'pulse';
      readonly geometry: Geometry;
      /** The first includes the whole pulses that the candidate counts. */
      readonly terms: readonly number[];
      readonly variances: readonly number[];
      /** The count is left open from here on: a real number, to be made whole later. */
      readonly opensCount: boolean;
    }
  | { readonly kind: 'counts'; readonly pulsars: readonly string[]; readonly factors: number[]; readonly sum: number };

/** All that a candidate is made from. It is plain JSON, but for `prior` in flight. */
export interface Story {
  readonly anchorS: number;
  /** What was believed at the anchor before the claims. Its orbit is a deviation from `priorState`. */
  readonly priorState: readonly number[];
  readonly prior: BeliefSnapshot | Belief;
  readonly claims: readonly Claim[];
  /** The state at the anchor about which the claims are made linear. */
  readonly state: readonly number[];
  /** The pulsars whose counts are open. */
  readonly open: readonly string[];
  /** It doubts that the pulses' absolute phases mean anything, so it never closes a count. */
  readonly isSceptic: boolean;
}

/** A scalar that is `value` on the candidate's orbit, plus row·x. */
export interface Term {
  readonly value: number;
  readonly row: Float64Array;
}

/** What a candidate expects of a pulsar, in cycles and Hz. The means serve only to compare candidates. */
export interface Expectation {
  /** The orbit's part of the phase. */
  readonly range: Moments;
  readonly phase: Moments;
  readonly rate: Moments;
}

const TOLERANCE = 1e-8;
/** A fit is repeated until its step would bend the orbit by less than this. */
const SETTLED_KM = 0.3;
const MOST_FITS = 6;
const WHOLE_VARIANCE = 1e-10;
/** In a slow orbit, a search is taken to last this long. */
const LONGEST_HORIZON_S = 7 * 86_400;

/**
 * One account of the photons: which peak of each look was the pulse, and how many whole pulses lay between. While its
 * orbit is wide, all its claims are fitted again about the best orbit, so no early linearisation is built in.
 */
export class Candidate {
  readonly orbit: Propagator;
  /** At the anchor. Its orbit is a deviation from `orbit`. */
  readonly belief: Belief;
  /** The density of all the claims, under the prior. */
  readonly logFit: number = 0;

  /** @throws OrbitDecayed */
  constructor(
    private readonly model: SearchModel,
    readonly story: Story,
    orbit?: Propagator,
  ) {
    const { anchorS, priorState, prior, claims, state } = story;
    this.orbit = orbit ?? new Propagator(model.forces, anchorS, state, { transition: true, tolerance: TOLERANCE });
    this.belief = new Belief(prior);
    for (let i = 0; i < 6; i++) this.belief.mean[i] += priorState[i] - state[i];
    for (const claim of claims) this.logFit += this.take(claim);
  }

  /** With further claims, by Gauss and Newton's method. Undefined if that orbit is impossible. */
  claiming(claims: readonly Claim[], open: readonly string[], nowS: number): Candidate | undefined {
    try {
      let fitted = new Candidate(
        this.model,
        { ...this.story, claims: [...this.story.claims, ...claims], open },
        this.orbit,
      );
      for (let fits = 1; fits < MOST_FITS && fitted.stepBendKm(nowS) > SETTLED_KM; fits++) {
        const state = fitted.story.state.map((value, i) => value + fitted.belief.mean[i]);
        fitted = new Candidate(this.model, { ...fitted.story, state });
      }
      return fitted.lastsUntil(nowS) && Number.isFinite(fitted.logFit) ? fitted : undefined;
    } catch (error) {
      if (error instanceof OrbitDecayed) return undefined;
      throw error;
    }
  }

  lastsUntil(tS: number): boolean {
    try {
      return this.orbit.stateAt(tS).every(Number.isFinite);
    } catch (error) {
      if (error instanceof OrbitDecayed) return false;
      throw error;
    }
  }

  /** The same belief at a later anchor, with its claims built in for good. */
  movedTo(anchorS: number): Candidate {
    const { state, belief: prior } = this.knowledgeAt(anchorS);
    prior.mean.fill(0, 0, 6);
    return new Candidate(this.model, {
      ...this.story,
      anchorS,
      priorState: [...state],
      prior,
      claims: [],
      state: [...state],
    });
  }

  knowledgeAt(tS: number): { state: Float64Array; belief: Belief } {
    const belief = new Belief(this.belief);
    this.model.carry(belief, this.orbit, this.story.anchorS, tS);
    return { state: this.stateAt(tS), belief };
  }

  stateAt(tS: number): Float64Array {
    const step = multiply(this.orbit.transitionAt(tS), this.belief.mean.subarray(0, DYNAMIC_STATES), DYNAMIC_STATES);
    return this.orbit.stateAt(tS).map((value, i) => value + step[i]);
  }

  /** Of position, over all three axes. */
  sigmaKm(tS: number): number {
    const transition = this.orbit.transitionAt(tS);
    let variance = 0;
    for (let axis = 0; axis < 3; axis++) {
      const row = zeros(this.belief.size);
      row.set(transition.subarray(axis * DYNAMIC_STATES, (axis + 1) * DYNAMIC_STATES));
      variance += this.belief.predict(row).variance;
    }
    return Math.sqrt(variance);
  }

  /** How far a linear model of the orbit may be out by `tS`, over what is still uncertain. */
  bendKm(tS: number): number {
    return this.bendOf(this.sigmaKm(tS), tS);
  }

  /** The time in which the orbit turns a radian. */
  turnS(tS: number): number {
    const { gmKm3S2, rangeKm } = this.model.forces.dominant(tS, this.orbit.stateAt(tS));
    return Math.sqrt(rangeKm ** 3 / gmKm3S2);
  }

  /** The first `count` terms of a look. */
  termsOf({ pulsar, nodes }: Geometry, count: number): Term[] {
    const terms = Array.from({ length: count }, () => ({ value: 0, row: zeros(this.belief.size) }));
    for (const { tS, baseKm, gradient, weights } of nodes) {
      const orbitRow = zeros(DYNAMIC_STATES);
      addLineOfSight(orbitRow, this.orbit.transitionAt(tS), gradient, 1);
      const row = this.model.states.phaseRow(pulsar, tS - this.story.anchorS, orbitRow);
      const value = dot(gradient, subtract(this.orbit.stateAt(tS), baseKm));
      terms.forEach((term, m) => {
        term.value += weights[m] * value;
        for (let i = 0; i < row.length; i++) term.row[i] += weights[m] * row[i];
      });
    }
    terms[0].row[this.countState(pulsar.name)] = 1;
    return terms;
  }

  expectation(target: Target, tS: number): Expectation {
    const { states } = this.model;
    const perKm = target.spinHz / SPEED_OF_LIGHT_KM_S;
    const [state, transition] = [this.orbit.stateAt(tS), this.orbit.transitionAt(tS)];
    const [range, speed] = [0, 3].map((first) => {
      const row = zeros(DYNAMIC_STATES);
      addLineOfSight(row, transition, target.direction, perKm, first);
      return { row, value: perKm * dot(target.direction, state.subarray(first)) };
    });
    const predict = (value: number, short: Float64Array, count: number = 0): Moments => {
      const row = zeros(this.belief.size);
      row.set(short);
      row[this.countState(target.name)] = count;
      const { mean, variance } = this.belief.predict(row);
      return { mean: value + mean, variance: Math.max(0, variance) };
    };
    const sinceS = tS - this.story.anchorS;
    return {
      range: predict(range.value, range.row),
      phase: predict(range.value, states.phaseRow(target, sinceS, range.row), 1),
      rate: predict(speed.value, states.frequencyRow(target, sinceS, speed.row)),
    };
  }

  countState(pulsar: string): number {
    const { size, pulsars } = this.model.states;
    return size + pulsars.findIndex(({ name }) => name === pulsar);
  }

  /** Gravity's second-order term: δ²/r for each square radian, up to one. */
  private bendOf(km: number, tS: number): number {
    const { rangeKm } = this.model.forces.dominant(tS, this.orbit.stateAt(tS));
    return (km ** 2 / rangeKm) * Math.min(1, LONGEST_HORIZON_S / this.turnS(tS)) ** 2;
  }

  private stepBendKm(nowS: number): number {
    const stepKm = Math.max(norm(this.belief.mean), norm(subtract(this.stateAt(nowS), this.orbit.stateAt(nowS))));
    return this.bendOf(stepKm, nowS);
  }

  /** Returns the logarithm of the claim's density beforehand. */
  private take(claim: Claim): number {
    if (claim.kind === 'counts') {
      const row = zeros(this.belief.size);
      claim.pulsars.forEach((pulsar, i) => (row[this.countState(pulsar)] = claim.factors[i]));
      return this.measure(row, claim.sum, WHOLE_VARIANCE);
    }
    const { geometry, terms, variances, opensCount } = claim;
    return this.termsOf(geometry, terms.length).reduce((log, { value, row }, m) => {
      if (m > 0 || !opensCount) return log + this.measure(row, terms[m] - value, variances[m]);
      this.openCount(this.countState(geometry.pulsar.name), row, terms[m] - value, variances[m]);
      return log;
    }, 0);
  }

  private measure(row: Float64Array, value: number, variance: number): number {
    const reach = zeros(row.length);
    const prior = this.belief.predict(row, reach);
    const total = prior.variance + variance;
    const innovation = value - prior.mean;
    const gain = prior.variance / total;
    if (gain > 0) this.belief.absorb(reach, prior, { mean: prior.mean + gain * innovation, variance: gain * variance });
    return -0.5 * (innovation ** 2 / total + Math.log(TWO_PI * total));
  }

  /** The count becomes whatever makes up the measured phase, so this first phase says nothing of the other states. */
  private openCount(count: number, row: Float64Array, value: number, noiseVariance: number): void {
    const { belief } = this;
    belief.restart(count, 0);
    const reach = zeros(row.length);
    const { mean, variance } = belief.predict(row, reach);
    belief.restart(count, variance + noiseVariance, value - mean);
    for (let i = 0; i < belief.size; i++) if (i !== count) belief.correlate(count, i, -reach[i]);
  }
}
