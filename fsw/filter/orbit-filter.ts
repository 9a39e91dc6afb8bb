import { barycentricKm } from '../../core/ephemeris/centre-track.js';
import type { ForceModel } from '../../core/forces/force-model.js';
import type { Burn } from '../../core/forces/impulse.js';
import type { Encounter } from '../../core/forces/third-bodies.js';
import { diagonal, multiply } from '../../core/math/matrix.js';
import { Propagator } from '../../core/orbit/propagator.js';
import { type FlightConfig, forceModelOf } from '../settings.js';
import type { Target } from '../targets/target.js';
import { BIAS_DRIFT, Belief, CLOCK, DRAG, DYNAMIC_STATES, FIXED_STATES } from './belief.js';
import { addBurnNoise, burnsBetween } from './burn-noise.js';
import { keepEnergyLinear } from './energy.js';
import { Hypotheses, type HypothesesSnapshot } from './hypotheses.js';
import { MissingForces } from './missing-forces.js';
import { clockPriorOf, positionPriorsOf, pulsarPriorOf } from './priors.js';
import { addProcessNoise } from './process-noise.js';
import { type StateLayout, StateModel } from './state-model.js';

/** A filter that had to be replaced may have led its clock astray by this much. */
const INHERITED_CLOCK_S = 100e-6;

export interface FilterSnapshot {
  readonly anchorS: number;
  readonly state: readonly number[];
  readonly dragScale: number;
  readonly layout?: StateLayout;
  /** Release 0.1.0 kept this in place of a layout: the pulsar of each state after the fixed ones. */
  readonly biased?: readonly string[];
  readonly hypotheses: HypothesesSnapshot;
}

/** The best knowledge at one time. The belief's orbit is a deviation from the reference; `state` already includes it. */
export interface Knowledge {
  readonly tS: number;
  readonly state: Float64Array;
  readonly dragScale: number;
  readonly belief: Belief;
  /** What carries the state on from here. */
  readonly forces: ForceModel;
}

type Anchored = Pick<OrbitFilter, 'anchorS' | 'reference'>;

/** How the reference moved: by `correction` at the old anchor, and then through `transition` to the new one. */
export interface AnchorMove {
  readonly correction: Float64Array;
  readonly transition: Float64Array;
}

/**
 * The extended Kalman filter. Photons are folded on a reference trajectory that starts at the anchor time, and
 * measurements correct the state at that anchor. Moving the anchor forward folds the correction into a new reference.
 */
export class OrbitFilter {
  anchorS: number;
  reference: Propagator;
  hypotheses: Hypotheses;
  burns: readonly Burn[];
  readonly states: StateModel;
  private readonly forces: ForceModel;
  private readonly missing?: MissingForces;
  /** Of the missing forces, at the anchor. */
  private missingDensity: number;

  constructor(
    private readonly config: FlightConfig,
    snapshot: FilterSnapshot = initialSnapshot(config),
  ) {
    this.forces = forceModelOf(config);
    this.burns = config.burns ?? [];
    this.forces.dragScale = snapshot.dragScale;
    this.anchorS = snapshot.anchorS;
    this.reference = this.propagatorFrom(snapshot.state);
    if (config.expectsMissingForces)
      this.missing = new MissingForces(config.forces, this.forces.epoch, this.forces.centre);
    this.missingDensity = this.missing?.densityAt(this.anchorS, Float64Array.from(snapshot.state)) ?? 0;
    this.states = new StateModel(clockPriorOf(config), layoutOf(snapshot));
    this.hypotheses = new Hypotheses(snapshot.hypotheses);
    this.watch();
  }

  get dragScale(): number {
    return this.forces.dragScale;
  }

  /** Gives a pulsar its states if it has none. `afresh` forgets those that belonged to an earlier timing model. */
  adopt(target: Target, afresh: boolean): void {
    const { states, hypotheses } = this;
    const { name, spinHz, table } = target;
    const isNew = afresh || !states.has(name);
    if (afresh && states.has(name)) hypotheses.acquit(states.of(name).offset);
    if (isNew)
      states.startPulsar(hypotheses.beliefs, name, pulsarPriorOf(this.config, spinHz, table.uncertainty, this.anchorS));
    const position = table.isFar && table.uncertainty && positionPriorsOf(target, table.uncertainty);
    if (position) this.locate();
    const hasGrown = position && states.allowForPosition(hypotheses.beliefs, name, position);
    if (isNew || hasGrown) this.watch();
  }

  /** The board's clock has been set again, which ends whatever error it had gathered. */
  resetClock(): void {
    for (const belief of this.hypotheses.beliefs) this.states.resetClock(belief);
  }

  /** Months after the epoch an oscillator's prior spans many pulses, and a new filter needs what the last one learned. */
  inheritClock(last: OrbitFilter): void {
    const known = new Belief(last.hypotheses.consensus);
    last.states.propagate(known, last.reference.transitionAt(last.anchorS), this.anchorS - last.anchorS);
    known.widen(CLOCK, INHERITED_CLOCK_S ** 2);
    const { beliefs } = this.hypotheses;
    if (beliefs[0].variance(CLOCK) > known.variance(CLOCK))
      for (const belief of beliefs) this.states.copyClock(belief, known);
  }

  /** Takes these as all the planned burns. Only those still to come may differ from before. */
  expect(burns: readonly Burn[]): void {
    this.forces.impulses = this.burns = burns;
    this.reference = this.propagatorFrom(this.reference.stateAt(this.anchorS));
  }

  /** @param spare a belief that may be overwritten, and used for the result */
  knowledgeAt(tS: number, atAnchor: Belief = this.hypotheses.consensus, spare?: Belief): Knowledge {
    const belief = atAnchor.copyTo(spare);
    const state = this.reference.stateAt(tS);
    this.carry(belief, this.reference.transitionAt(tS), tS, state, this.forces.dominant(tS, state));
    for (let i = 0; i < 6; i++) state[i] += belief.mean[i];
    return { tS, state, dragScale: this.forces.dragScale + belief.mean[DRAG], belief, forces: this.forces };
  }

  moveAnchor(tS: number): AnchorMove {
    const spanS = tS - this.anchorS;
    const transition = this.reference.transitionAt(tS);
    const predicted = this.reference.stateAt(tS);
    const correction = this.hypotheses.consensus.mean.slice(0, DYNAMIC_STATES);
    const state = multiply(transition, correction, DYNAMIC_STATES).map((change, i) => predicted[i] + change);
    const dominant = this.forces.dominant(tS, state);
    // Energy about the centre sets the period only while the centre rules the orbit.
    if (isDefault(this.config) && dominant.body === this.forces.centre)
      keepEnergyLinear(predicted, state, transition, dominant.gmKm3S2);
    const { beliefs } = this.hypotheses;
    for (const belief of beliefs) {
      for (let i = 0; i < DYNAMIC_STATES; i++) belief.mean[i] -= correction[i];
      this.carry(belief, transition, tS, state, dominant);
    }
    this.states.rewrap(beliefs);
    this.hypotheses.age(spanS);
    this.forces.dragScale += correction[DRAG];
    this.anchorS = tS;
    this.reference = this.propagatorFrom(state);
    this.missingDensity = this.missing?.densityAt(tS, state) ?? 0;
    if (this.states.pulsars.some(({ position }) => position)) this.locate();
    return { correction, transition };
  }

  /** Makes the consensus the fault-free belief, after `amend` has had its way with it, and watches for faults afresh. */
  settle(amend?: (belief: Belief) => void): void {
    const belief = new Belief(this.hypotheses.consensus);
    belief.restart(BIAS_DRIFT, 0);
    amend?.(belief);
    this.hypotheses = Hypotheses.startingFrom(belief);
    this.watch();
  }

  /** Takes up a belief from elsewhere, whose orbit is a deviation from `state`, and watches for faults afresh. */
  resume({ tS, state, belief }: Pick<Knowledge, 'tS' | 'state' | 'belief'>): void {
    this.anchorS = tS;
    this.reference = this.propagatorFrom(state);
    this.hypotheses = Hypotheses.startingFrom(belief);
    this.watch();
  }

  /** Takes a belief along any orbit, from that orbit's anchor to `tS`. */
  carryAlong(belief: Belief, from: Anchored, tS: number): void {
    const state = from.reference.stateAt(tS);
    this.carry(belief, from.reference.transitionAt(tS), tS, state, this.forces.dominant(tS, state), from);
  }

  /** Tells the states where the spacecraft is. */
  locate(tS: number = this.anchorS, state: Float64Array = this.reference.stateAt(tS)): void {
    const { centre, epoch } = this.forces;
    this.states.barycentricKm = barycentricKm(centre, epoch.plus(tS), state);
  }

  snapshot(): FilterSnapshot {
    return {
      anchorS: this.anchorS,
      state: [...this.reference.stateAt(this.anchorS)],
      dragScale: this.forces.dragScale,
      layout: this.states.snapshot(),
      hypotheses: this.hypotheses.snapshot(),
    };
  }

  private watch(): void {
    if (isDefault(this.config)) this.hypotheses.watch(this.states.pulsars.map(({ offset }) => offset));
  }

  /** Takes a belief from the anchor to `tS`, where the orbit is at `state`. */
  private carry(
    belief: Belief,
    transition: Float64Array,
    tS: number,
    state: Float64Array,
    dominant: Encounter,
    { anchorS, reference }: Anchored = this,
  ): void {
    const spanS = tS - anchorS;
    for (const burn of burnsBetween(this.burns, anchorS, tS)) addBurnNoise(belief, reference, burn);
    this.states.propagate(belief, transition, spanS);
    this.states.addWander(belief, tS, spanS);
    addProcessNoise(belief, state, dominant, spanS, this.config);
    if (this.missing) belief.addAccelerationNoise(this.missingDensity, spanS);
  }

  private propagatorFrom(state: ArrayLike<number>): Propagator {
    return new Propagator(this.forces, this.anchorS, state, { transition: true });
  }
}

/** The thesis's filter is a plain one: Cartesian corrections, and no watch for faults. */
function isDefault(config: FlightConfig): boolean {
  return config.settings.estimator === 'default';
}

function layoutOf({ layout, biased = [] }: FilterSnapshot): StateLayout {
  if (layout) return layout;
  return { size: FIXED_STATES + biased.length, pulsars: biased.map((name, i) => ({ name, offset: FIXED_STATES + i })) };
}

/** A filter that knows only an estimate at `anchorS`. */
export function initialSnapshot(
  config: FlightConfig,
  { state, sigmaKm, sigmaKmS }: FlightConfig['estimate'] = config.estimate,
  anchorS: number = 0,
): FilterSnapshot {
  const orbit = [sigmaKm, sigmaKm, sigmaKm, sigmaKmS, sigmaKmS, sigmaKmS];
  const sigmas = [...orbit, config.forces.drag ? config.settings.dragSigma : 0, 0, 0, 0];
  const belief = new Belief({ mean: sigmas.map(() => 0), covariance: diagonal(sigmas.map((sigma) => sigma ** 2)) });
  const states = new StateModel(clockPriorOf(config));
  states.startClock(belief, anchorS);
  const hypotheses = Hypotheses.startingFrom(belief);
  if (isDefault(config)) hypotheses.watch([]);
  hypotheses.allowInborn();
  return { anchorS, state, dragScale: 1, layout: states.snapshot(), hypotheses: hypotheses.snapshot() };
}
