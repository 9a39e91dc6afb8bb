import { ForceModel } from '../../core/forces/force-model.js';
import { diagonal, multiply } from '../../core/math/matrix.js';
import { zeros } from '../../core/math/zeros.js';
import { Propagator } from '../../core/orbit/propagator.js';
import { instantOf } from '../../proto/messages.js';
import type { FlightConfig } from '../settings.js';
import { BIAS_DRIFT, Belief, CLOCK, CLOCK_DRIFT, DRAG, DYNAMIC_STATES, FIRST_BIAS } from './belief.js';
import { keepEnergyLinear } from './energy.js';
import { Hypotheses, type HypothesesSnapshot } from './hypotheses.js';
import { addProcessNoise } from './process-noise.js';

interface Spinning {
  readonly name: string;
  readonly spinHz: number;
}

export interface FilterSnapshot {
  readonly anchorS: number;
  readonly state: readonly number[];
  readonly dragScale: number;
  /** The pulsar of each bias state, in order. */
  readonly biased: readonly string[];
  readonly hypotheses: HypothesesSnapshot;
}

/** The best knowledge at one time. The belief's orbit is a deviation from the reference; `state` already includes it. */
export interface Knowledge {
  readonly tS: number;
  readonly state: Float64Array;
  readonly dragScale: number;
  readonly belief: Belief;
}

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
  private readonly forces: ForceModel;
  private readonly biased: string[];

  constructor(
    private readonly config: FlightConfig,
    snapshot: FilterSnapshot = initialSnapshot(config),
  ) {
    this.forces = new ForceModel(config.forces, instantOf(config.epoch));
    this.forces.dragScale = snapshot.dragScale;
    this.anchorS = snapshot.anchorS;
    this.reference = this.propagatorFrom(snapshot.state);
    this.biased = [...snapshot.biased];
    this.hypotheses = new Hypotheses(snapshot.hypotheses);
  }

  /** Gives a pulsar a phase bias if it has none. `afresh` forgets one that belonged to an earlier timing model. */
  adopt({ name, spinHz }: Spinning, afresh: boolean): void {
    const variance = (this.config.settings.phaseBiasSigmaS * spinHz) ** 2;
    if (!this.biased.includes(name)) {
      this.biased.push(name);
      this.hypotheses.addBias(variance);
    } else if (afresh) for (const belief of this.hypotheses.beliefs) belief.restart(this.biasState(name), variance);
  }

  /** The place of an adopted pulsar's phase bias in the state. */
  biasState(pulsar: string): number {
    return FIRST_BIAS + this.biased.indexOf(pulsar);
  }

  pulsarOf(biasState: number): string {
    return this.biased[biasState - FIRST_BIAS];
  }

  /** The row that measures a pulsar's phase offset: the orbit's part, less the clock's, plus its own bias. */
  phaseRow({ name, spinHz }: Spinning, sinceAnchorS: number, orbitRow: Float64Array): Float64Array {
    const row = zeros(FIRST_BIAS + this.biased.length);
    row.set(orbitRow);
    row[CLOCK] = -spinHz;
    row[CLOCK_DRIFT] = -spinHz * sinceAnchorS;
    row[this.biasState(name)] = 1;
    return row;
  }

  frequencyRow({ spinHz }: Spinning, orbitRow: Float64Array): Float64Array {
    const row = zeros(FIRST_BIAS + this.biased.length);
    row.set(orbitRow);
    row[CLOCK_DRIFT] = -spinHz;
    return row;
  }

  knowledgeAt(tS: number, atAnchor: Belief = this.hypotheses.consensus): Knowledge {
    const belief = new Belief(atAnchor);
    const state = this.reference.stateAt(tS);
    belief.propagate(this.reference.transitionAt(tS), tS - this.anchorS);
    addProcessNoise(belief, state, tS - this.anchorS, this.config);
    for (let i = 0; i < 6; i++) state[i] += belief.mean[i];
    return { tS, state, dragScale: this.forces.dragScale + belief.mean[DRAG], belief };
  }

  moveAnchor(tS: number): AnchorMove {
    const spanS = tS - this.anchorS;
    const transition = this.reference.transitionAt(tS);
    const predicted = this.reference.stateAt(tS);
    const correction = this.hypotheses.consensus.mean.slice(0, DYNAMIC_STATES);
    const state = multiply(transition, correction, DYNAMIC_STATES).map((change, i) => predicted[i] + change);
    if (isDefault(this.config)) keepEnergyLinear(predicted, state, transition);
    for (const belief of this.hypotheses.beliefs) {
      for (let i = 0; i < DYNAMIC_STATES; i++) belief.mean[i] -= correction[i];
      belief.propagate(transition, spanS);
      addProcessNoise(belief, state, spanS, this.config);
    }
    this.hypotheses.age(spanS);
    this.forces.dragScale += correction[DRAG];
    this.anchorS = tS;
    this.reference = this.propagatorFrom(state);
    return { correction, transition };
  }

  /** Makes the consensus the fault-free belief, after `amend` has had its way with it, and watches for faults afresh. */
  settle(amend?: (belief: Belief) => void): void {
    const belief = new Belief(this.hypotheses.consensus);
    belief.restart(BIAS_DRIFT, 0);
    amend?.(belief);
    this.hypotheses = Hypotheses.startingFrom(belief, isDefault(this.config));
  }

  snapshot(): FilterSnapshot {
    return {
      anchorS: this.anchorS,
      state: [...this.reference.stateAt(this.anchorS)],
      dragScale: this.forces.dragScale,
      biased: [...this.biased],
      hypotheses: this.hypotheses.snapshot(),
    };
  }

  private propagatorFrom(state: ArrayLike<number>): Propagator {
    return new Propagator(this.forces, this.anchorS, state, { transition: true });
  }
}

/** The thesis's filter is a plain one: Cartesian corrections, and no watch for faults. */
function isDefault(config: FlightConfig): boolean {
  return config.settings.estimator === 'default';
}

/** A filter that knows only an estimate at `anchorS`. */
export function initialSnapshot(
  config: FlightConfig,
  { state, sigmaKm, sigmaKmS }: FlightConfig['estimate'] = config.estimate,
  anchorS: number = 0,
): FilterSnapshot {
  const { dragSigma, clockSigmaS, clockDriftSigma } = config.settings;
  const orbit = [sigmaKm, sigmaKm, sigmaKm, sigmaKmS, sigmaKmS, sigmaKmS];
  const sigmas = [...orbit, config.forces.drag ? dragSigma : 0, clockSigmaS, clockDriftSigma, 0];
  const belief = new Belief({ mean: sigmas.map(() => 0), covariance: diagonal(sigmas.map((sigma) => sigma ** 2)) });
  const hypotheses = Hypotheses.startingFrom(belief, isDefault(config)).snapshot();
  return { anchorS, state, dragScale: 1, biased: [], hypotheses };
}
