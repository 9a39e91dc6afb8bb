import { BODIES, type Body } from '../bodies.js';
import { DAY_S } from '../constants.js';
import type { ForceModel, Regime } from '../forces/force-model.js';
import { IMPULSE_DELAY_S, type Impulse, deltaVOf, hasFired } from '../forces/impulse.js';
import { bracketEdge } from '../math/search.js';
import { clamp } from '../math/statistics.js';
import { norm, vec3 } from '../math/vec3.js';
import { zeros } from '../math/zeros.js';
import type { Instant } from '../time/instant.js';
import { type Arc, MOST_NODES, SIX_NODES, TEN_NODES } from './collocation.js';
import { TRANSITION_COLUMNS, stepOrbit, stepTransition } from './orbit-step.js';
import type { Trajectory } from './trajectory.js';

export interface PropagatorOptions {
  /** Whether `transitionAt` will be used. It is worked out only as far as it is asked for, so this costs nothing. */
  readonly transition?: boolean;
  /** The error allowed within a step, as a share of the distance to the nearest body. 1e-6 is enough for planning. */
  readonly tolerance?: number;
  /** A longer one than usual, for an orbit that will never be restarted from its own state. */
  readonly firstStepS?: number;
}

const DEFAULT_TOLERANCE = 1e-10;
/** The error estimate grows as this power of the step. */
const ERROR_ORDER = MOST_NODES + 1;
/** The orbital angle of a first step: short enough to be accepted on any orbit. */
const FIRST_STEP_RAD = 0.35;
/** A filter restarts after minutes, and the state is least exact early in a long step: those errors would pile up. */
const LONGEST_FIRST_STEP_S = 300;
/** On an orbit so slow that a longer step turns it by no more than this, they are far below rounding. */
const EXACT_STEP_RAD = 4e-4;
const LONGEST_STEP_RAD = 1.5;
/** A step up to this angle is tried on six nodes, and stands if its error is this share of the tolerance: mere rounding. */
const SHORT_STEP = { rad: 0.05, share: 1e-6 };
const GREATEST_GROWTH = 3;
/** A step covers at most this share of the way to a third body, so none is passed unseen. */
const LONGEST_APPROACH = 0.5;
/** Between the planets a step could last months, and would read the ephemeris far beyond the run. */
const LONGEST_STEP_S = DAY_S;
/** Ten nodes integrate this much of a ripple to a part in 10⁶; far more would slip past the error estimate. */
const LONGEST_RIPPLE_RAD = 16;
/** The edge of a shadow is found to this; and only a fall through dense air needs steps so short. */
const SHORTEST_STEP_S = 0.01;
/** Allows for rounding, and for light time across an orbit, just before the first step. */
const EARLY_MARGIN_S = 1;

export class OrbitDecayed extends Error {
  override readonly name = 'OrbitDecayed';

  constructor(
    readonly tS: number,
    readonly body: Body,
  ) {
    super(`the orbit meets ${BODIES[body].label} ${tS.toFixed(0)} s after the epoch`);
  }
}

/** The time to turn one radian, or less on a fast approach. */
function timeScaleS(gmKm3S2: number, rangeKm: number, speedKmS: number): number {
  return rangeKm / Math.max(speedKmS, Math.sqrt(gmKm3S2 / rangeKm));
}

function isInside(regime: Regime): regime is Body {
  return regime !== 'sunlit' && regime !== 'penumbra' && regime !== 'umbra';
}

const probe = new Float64Array(6);

/**
 * Integrates an orbit forward as far as it is asked. Its steps never depend on which times were asked for.
 * It is asked in mission seconds; its own times are the force model's dynamical ones.
 */
export class Propagator implements Trajectory {
  readonly epoch: Instant;
  private readonly tolerance: number;
  private readonly dragScale: number;
  private readonly steps: Arc[] = [];
  /** One for each of the first so many `steps`. */
  private readonly transitions: Arc[] = [];
  private readonly endState: Float64Array;
  private readonly endTransition?: Float64Array;
  /** Those still to come. */
  private readonly impulses: { readonly dueS: number; readonly impulse: Impulse }[] = [];
  private endS: number;
  private nextLengthS: number;
  private lastUsed = 0;

  constructor(
    private readonly forces: ForceModel,
    t0S: number,
    state: ArrayLike<number>,
    { transition = false, tolerance = DEFAULT_TOLERANCE, firstStepS = LONGEST_FIRST_STEP_S }: PropagatorOptions = {},
  ) {
    this.epoch = forces.epoch;
    this.tolerance = tolerance;
    this.dragScale = forces.dragScale;
    this.endS = forces.dynamicalS(t0S);
    for (const impulse of forces.impulses) {
      if (!hasFired(impulse, t0S))
        this.impulses.push({ dueS: forces.dynamicalS(impulse.atS) + IMPULSE_DELAY_S, impulse });
    }
    this.endState = Float64Array.of(state[0], state[1], state[2], state[3], state[4], state[5]);
    const turnS = this.turnS();
    this.nextLengthS = clamp(firstStepS, EXACT_STEP_RAD * turnS, FIRST_STEP_RAD * turnS);
    if (transition) {
      this.endTransition = zeros(6 * TRANSITION_COLUMNS);
      for (let i = 0; i < 6; i++) this.endTransition[i * TRANSITION_COLUMNS + i] = 1;
    }
  }

  /** @throws OrbitDecayed if the orbit meets a body before `tS` */
  stateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array {
    const ownS = this.ownS(tS);
    return this.steps[this.stepAt(ownS)].at(ownS, out);
  }

  /** ∂state(tS)/∂[state(t0), dragScale], 6×7 and row-major. It feels the point masses and the field to degree 4. */
  transitionAt(tS: number, out: Float64Array = zeros(6 * TRANSITION_COLUMNS)): Float64Array {
    if (!this.endTransition) throw new Error('this propagator was made without the transition option');
    const ownS = this.ownS(tS);
    const step = this.stepAt(ownS);
    this.extendTransitions(step + 1);
    return this.transitions[step].at(ownS, out);
  }

  /** Frees the steps that end before `tS`; earlier times may not be asked for again. */
  forgetBefore(tS: number): void {
    const ownS = this.ownS(tS);
    let count = 0;
    while (count < this.steps.length - 1 && this.steps[count].endS < ownS) count++;
    if (count === 0) return;
    this.extendTransitions(count);
    this.steps.splice(0, count);
    this.transitions.splice(0, count);
    this.lastUsed = 0;
  }

  private ownS(tS: number): number {
    if (!Number.isFinite(tS)) throw new RangeError(`cannot propagate to ${tS} s`);
    return this.forces.dynamicalS(tS);
  }

  private turnS(): number {
    return timeScaleS(this.forces.gmKm3S2, norm(this.endState), norm(vec3(this.endState, 3)));
  }

  private stepAt(tS: number): number {
    const { steps } = this;
    while (tS > this.endS || steps.length === 0) this.advance();
    if (tS < steps[0].startS - EARLY_MARGIN_S)
      throw new RangeError(`${tS} s is before the orbit's start at ${steps[0].startS} s`);
    let step = this.lastUsed;
    while (tS > steps[step].endS) step++;
    while (step > 0 && tS <= steps[step].startS) step--;
    return (this.lastUsed = step);
  }

  private extendTransitions(count: number): void {
    while (this.endTransition && this.transitions.length < count) {
      const arc = stepTransition(this.forces, this.steps[this.transitions.length], this.endTransition);
      arc.at(arc.endS, this.endTransition);
      this.transitions.push(arc);
    }
  }

  private advance(): void {
    const { forces, endState } = this;
    const untilImpulseS = this.takeImpulses();
    const nearest = forces.nearest(this.endS, endState);
    const regime = forces.regime(this.endS, endState, nearest?.body);
    if (isInside(regime)) throw new OrbitDecayed(this.endS, regime);
    const lengthS = Math.min(
      this.nextLengthS,
      untilImpulseS,
      LONGEST_STEP_S,
      LONGEST_STEP_RAD * this.turnS(),
      LONGEST_RIPPLE_RAD / forces.rippleRadS(endState),
      nearest ? LONGEST_APPROACH * timeScaleS(nearest.gmKm3S2, nearest.rangeKm, nearest.speedKmS) : Infinity,
    );
    const radiusKm = norm(endState);
    const toleranceKm = this.tolerance * Math.min(radiusKm, nearest?.rangeKm ?? Infinity);
    let arc = this.accurateStep(lengthS, toleranceKm);
    if (!arc) throw new OrbitDecayed(this.endS, forces.dominant(this.endS, endState).body);
    const edgeS = this.firstEdgeS(arc, nearest?.body);
    if (edgeS !== undefined) arc = this.tryStep(edgeS - arc.startS, toleranceKm) ?? arc;
    this.steps.push(arc);
    this.endS = arc.endS;
    arc.at(arc.endS, endState);
  }

  /** Applies those that are due, and returns the time to the next. */
  private takeImpulses(): number {
    const { impulses, endState } = this;
    while (impulses.length > 0 && impulses[0].dueS - this.endS < IMPULSE_DELAY_S / 10) {
      deltaVOf(impulses[0].impulse, endState).forEach((change, axis) => (endState[axis + 3] += change));
      impulses.shift();
      this.nextLengthS = LONGEST_FIRST_STEP_S;
    }
    return impulses.length > 0 ? impulses[0].dueS - this.endS : Infinity;
  }

  private tryStep(lengthS: number, toleranceKm: number): Arc | undefined {
    const { forces, dragScale, endS, endState } = this;
    if (lengthS <= SHORT_STEP.rad * this.turnS()) {
      const arc = stepOrbit(forces, dragScale, endS, lengthS, endState, toleranceKm, SIX_NODES);
      if (arc && arc.lastTermSize <= SHORT_STEP.share * toleranceKm) return arc;
    }
    return stepOrbit(forces, dragScale, endS, lengthS, endState, toleranceKm, TEN_NODES);
  }

  /** Shortens a step until it meets the tolerance, and sets the length of the next. */
  private accurateStep(lengthS: number, toleranceKm: number): Arc | undefined {
    do {
      const arc = this.tryStep(lengthS, toleranceKm);
      const excess = arc ? arc.lastTermSize / toleranceKm : Infinity;
      this.nextLengthS =
        lengthS *
        (arc?.rule === SIX_NODES ? GREATEST_GROWTH : clamp(0.8 * excess ** (-1 / ERROR_ORDER), 0.3, GREATEST_GROWTH));
      if (arc && excess <= 1) return arc;
      lengthS = this.nextLengthS;
    } while (lengthS >= SHORTEST_STEP_S);
    return undefined;
  }

  /** The first time in a step, if there is one, at which the orbit has just passed into another regime. */
  private firstEdgeS(arc: Arc, nearest?: Body): number | undefined {
    if (arc.lengthS <= MOST_NODES * SHORTEST_STEP_S) return undefined;
    const regimeAt = (tS: number): Regime => this.forces.regime(tS, arc.at(tS, probe), nearest);
    // The step before may have stopped a hair short of its edge.
    const beforeS = arc.startS + SHORTEST_STEP_S;
    const regime = regimeAt(beforeS);
    if (isInside(regime)) return beforeS;
    const isSame = (tS: number): boolean => regimeAt(tS) === regime;
    for (let i = 1; i <= MOST_NODES; i++) {
      const afterS = arc.startS + (arc.lengthS * i) / MOST_NODES;
      if (!isSame(afterS)) return bracketEdge(isSame, beforeS, afterS, SHORTEST_STEP_S).outside;
    }
    return undefined;
  }
}
