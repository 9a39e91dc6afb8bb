import { AU_KM } from '../../core/constants.js';
import { type Vec3, dot, norm } from '../../core/math/vec3.js';
import { zeros } from '../../core/math/zeros.js';
import { type Belief, CLOCK, CLOCK_DRIFT, FIXED_STATES } from './belief.js';
import { type ClockPrior, type PositionPrior, type PulsarPrior, UNKNOWN_PHASE_CYCLES } from './priors.js';

export interface Spinning {
  readonly name: string;
  readonly spinHz: number;
}

/** Where one pulsar's errors stand in the state. */
export interface PulsarStates {
  readonly name: string;
  /** How far its pulse runs ahead of its model, in cycles. */
  readonly offset: number;
  /** How fast the offset grows, in Hz. Only a model that wanders has one. */
  rate?: number;
  /** The rate's random walk in Hz²/s, and the mission time at which it begins. */
  wander?: { readonly density: number; readonly fromS: number };
  /** Beyond the Earth, the error in its position along each axis that has come to matter, in cycles for each AU. */
  position?: { readonly index: number; readonly state: number; axis: Vec3; isStarted: boolean }[];
}

/** The states that follow the fixed ones, in whatever order they came to be needed. */
export interface StateLayout {
  size: number;
  /** How fast the clock's drift grows, in 1/s. */
  ageing?: number;
  /** The random walk of a drift that nobody declared, once it has been found, in 1/s. */
  strayDrift?: number;
  readonly pulsars: PulsarStates[];
}

/**
 * What the states beside the orbit mean: where each stands, how it moves and wanders, and how a pulse shows it. The
 * filter, the scheduler and the bench's bound all count the clock and the timing models through this.
 */
export class StateModel {
  /** Roughly where the spacecraft is, from the barycentre. It tells how an error in a pulsar's position shows. */
  barycentricKm: Vec3 = [0, 0, 0];
  private readonly layout: StateLayout;

  constructor(
    private readonly clock: ClockPrior,
    layout: StateLayout = { size: FIXED_STATES, pulsars: [] },
  ) {
    this.layout = structuredClone(layout);
  }

  get size(): number {
    return this.layout.size;
  }

  get ageing(): number | undefined {
    return this.layout.ageing;
  }

  get pulsars(): readonly Readonly<PulsarStates>[] {
    return this.layout.pulsars;
  }

  has(pulsar: string): boolean {
    return this.layout.pulsars.some(({ name }) => name === pulsar);
  }

  /** Of a pulsar that has been started. */
  of(pulsar: string): Readonly<PulsarStates> {
    for (const states of this.layout.pulsars) if (states.name === pulsar) return states;
    throw new Error(`the filter has no states for ${pulsar}`);
  }

  /** Gives a new belief all that is known, without a photon, of a clock that was set at the epoch. */
  startClock(belief: Belief, tS: number): void {
    const { offsetVariance, driftVariance, ageingVariance } = this.clock;
    belief.widen(CLOCK, offsetVariance);
    belief.widen(CLOCK_DRIFT, driftVariance);
    if (ageingVariance > 0) belief.widen((this.layout.ageing ??= this.allot([belief])), ageingVariance);
    belief.integrate(CLOCK, CLOCK_DRIFT, tS);
    this.age(belief, tS);
    this.addClockWander(belief, tS, 0);
  }

  /** The clock has been set again, as at the epoch. Its drift and ageing are the oscillator's, and stay. */
  resetClock(belief: Belief): void {
    belief.restart(CLOCK, this.clock.offsetVariance);
  }

  /** The clock's states come first, so they stand alike in any two beliefs about one oscillator. */
  copyClock(belief: Belief, from: Belief): void {
    const states = [CLOCK, CLOCK_DRIFT, this.layout.ageing ?? []].flat();
    for (const i of states) belief.restart(i, 0, from.mean[i]);
    for (const i of states)
      for (const j of states) belief.covariance[i * belief.size + j] = from.covariance[i * from.size + j];
  }

  /** From now on the clock's drift wanders by this density as well. */
  allowStrayDrift(density: number): void {
    this.layout.strayDrift = density;
  }

  /** Gives a pulsar the states that its model calls for, and forgets all that they held. */
  startPulsar(beliefs: readonly Belief[], name: string, prior: PulsarPrior): void {
    if (!this.has(name)) this.layout.pulsars.push({ name, offset: this.allot(beliefs) });
    const states: PulsarStates = this.of(name);
    states.wander = prior.wander;
    for (const part of states.position ?? []) {
      part.isStarted = false;
      for (const belief of beliefs) belief.restart(part.state, 0);
    }
    if (prior.wander) states.rate ??= this.allot(beliefs);
    for (const belief of beliefs) {
      belief.restart(states.offset, prior.offsetVariance);
      if (states.rate === undefined) continue;
      belief.restart(states.rate, prior.rateVariance);
      belief.correlate(states.offset, states.rate, prior.covariance);
    }
  }

  /** Gives a started pulsar a state for each error in its position that matters so far out. True if any is new. */
  allowForPosition(beliefs: readonly Belief[], name: string, priors: readonly PositionPrior[]): boolean {
    const states: PulsarStates = this.of(name);
    let isChanged = false;
    priors.forEach(({ axis, variance, fromKm }, index) => {
      let part = states.position?.find((each) => each.index === index);
      if (part?.isStarted || norm(this.barycentricKm) < fromKm) return;
      if (!part) (states.position ??= []).push((part = { index, state: this.allot(beliefs), axis, isStarted: false }));
      Object.assign(part, { axis, isStarted: true });
      for (const belief of beliefs) belief.restart(part.state, variance);
      isChanged = true;
    });
    return isChanged;
  }

  /**
   * A pulsar's own offset matters only within a cycle. One that has wandered further out of sight is taken up at the
   * nearest pulse, where a wider Gaussian would never choose one.
   */
  rewrap(beliefs: readonly Belief[]): void {
    for (const { offset, wander } of this.layout.pulsars) {
      if (!wander || beliefs[0].variance(offset) < 2 * UNKNOWN_PHASE_CYCLES ** 2) continue;
      for (const belief of beliefs) belief.restart(offset, UNKNOWN_PHASE_CYCLES ** 2, belief.mean[offset]);
    }
  }

  /** Moves a belief on by `spanS`, over which the orbit's transition matrix is given. */
  propagate(belief: Belief, transition: Float64Array, spanS: number): void {
    belief.propagate(transition, spanS);
    this.age(belief, spanS);
    for (const { offset, rate } of this.layout.pulsars) if (rate !== undefined) belief.integrate(offset, rate, spanS);
  }

  /**
   * Widens a belief by what the clock and the pulsars may have done in the `spanS` up to `endS`.
   * @param earlierS how long before `endS` the belief stands
   */
  addWander(belief: Belief, endS: number, spanS: number, earlierS: number = 0): void {
    this.addClockWander(belief, spanS, earlierS);
    for (const { offset, rate, wander } of this.layout.pulsars) {
      if (rate === undefined || !wander || endS <= wander.fromS) continue;
      belief.addRateNoise(offset, rate, wander.density, Math.min(spanS, endS - wander.fromS), earlierS);
    }
  }

  /** The row that measures a pulsar's phase offset: the orbit's part, less the clock's, plus its own. */
  phaseRow({ name, spinHz }: Spinning, sinceS: number, orbitRow: Float64Array): Float64Array {
    const { size, ageing } = this.layout;
    const { offset, rate, position } = this.of(name);
    const row = zeros(size);
    row.set(orbitRow);
    row[CLOCK] = -spinHz;
    row[CLOCK_DRIFT] = -spinHz * sinceS;
    if (ageing !== undefined) row[ageing] = (-spinHz * sinceS * sinceS) / 2;
    row[offset] = 1;
    if (rate !== undefined) row[rate] = sinceS;
    if (position) for (const { state, axis } of position) row[state] = dot(axis, this.barycentricKm) / AU_KM;
    return row;
  }

  /** The rate of change of `phaseRow`. */
  frequencyRow({ name, spinHz }: Spinning, sinceS: number, orbitRow: Float64Array): Float64Array {
    const { size, ageing } = this.layout;
    const { rate } = this.of(name);
    const row = zeros(size);
    row.set(orbitRow);
    row[CLOCK_DRIFT] = -spinHz;
    if (ageing !== undefined) row[ageing] = -spinHz * sinceS;
    if (rate !== undefined) row[rate] = 1;
    return row;
  }

  snapshot(): StateLayout {
    return structuredClone(this.layout);
  }

  /** Adds a state to every belief, and returns its place. */
  private allot(beliefs: readonly Belief[]): number {
    for (const belief of beliefs) belief.extend();
    return this.layout.size++;
  }

  /** The ageing's part of the clock's motion. It follows the drift's part, which uses the drift as it was. */
  private age(belief: Belief, spanS: number): void {
    const { ageing } = this.layout;
    if (ageing === undefined) return;
    belief.integrate(CLOCK, ageing, (spanS * spanS) / 2);
    belief.integrate(CLOCK_DRIFT, ageing, spanS);
  }

  private addClockWander(belief: Belief, spanS: number, earlierS: number): void {
    const density = this.clock.driftDensity + (this.layout.strayDrift ?? 0);
    belief.widen(CLOCK, this.clock.offsetDensity * spanS);
    if (density > 0) belief.addRateNoise(CLOCK, CLOCK_DRIFT, density, spanS, earlierS);
  }
}
