import { EARTH_GM_KM3_S2 } from '../constants.js';
import type { ForceModel, Regime } from '../forces/force-model.js';
import { bracketEdge } from '../math/search.js';
import { clamp } from '../math/statistics.js';
import { norm, vec3 } from '../math/vec3.js';
import { zeros } from '../math/zeros.js';
import type { Instant } from '../time/instant.js';
import { type Arc, NODE_COUNT } from './collocation.js';
import { TRANSITION_COLUMNS, stepOrbit, stepTransition } from './orbit-step.js';
import type { Trajectory } from './trajectory.js';

export interface PropagatorOptions {
  /** Whether `transitionAt` will be used. It is worked out only as far as it is asked for, so this costs nothing. */
  readonly transition?: boolean;
  /** The error allowed within a step, as a share of the orbit's radius. 1e-6 is enough for planning. */
  readonly tolerance?: number;
}

const DEFAULT_TOLERANCE = 1e-10;
/** The error estimate grows as this power of the step. */
const ERROR_ORDER = NODE_COUNT + 1;
/** The orbital angle of a first step: short enough to be accepted on any orbit. */
const FIRST_STEP_RAD = 0.35;
/** A filter restarts after minutes, and the state is least exact early in a long step: those errors would pile up. */
const LONGEST_FIRST_STEP_S = 300;
const LONGEST_STEP_RAD = 1.5;
/** Ten nodes integrate this much of a ripple to a part in 10⁶; far more would slip past the error estimate. */
const LONGEST_RIPPLE_RAD = 16;
/** The edge of a shadow is found to this; and only a fall through dense air needs steps so short. */
const SHORTEST_STEP_S = 0.01;
/** Allows for rounding, and for light time across an orbit, just before the first step. */
const EARLY_MARGIN_S = 1;

export class OrbitDecayed extends Error {
  override readonly name = 'OrbitDecayed';

  constructor(readonly tS: number) {
    super(`the orbit meets the Earth ${tS.toFixed(0)} s after the epoch`);
  }
}

/** The time to turn one radian, or less on a fast approach. */
function timeScaleS(state: Float64Array): number {
  const radiusKm = norm(state);
  return radiusKm / Math.max(norm(vec3(state, 3)), Math.sqrt(EARTH_GM_KM3_S2 / radiusKm));
}

const probe = new Float64Array(6);

/** Integrates an orbit forward as far as it is asked. Its steps never depend on which times were asked for. */
export class Propagator implements Trajectory {
  readonly epoch: Instant;
  private readonly tolerance: number;
  private readonly dragScale: number;
  private readonly steps: Arc[] = [];
  /** One for each of the first so many `steps`. */
  private readonly transitions: Arc[] = [];
  private readonly endState: Float64Array;
  private readonly endTransition?: Float64Array;
  private endS: number;
  private nextLengthS: number;
  private lastUsed = 0;

  constructor(
    private readonly forces: ForceModel,
    t0S: number,
    state: ArrayLike<number>,
    { transition = false, tolerance = DEFAULT_TOLERANCE }: PropagatorOptions = {},
  ) {
    this.epoch = forces.epoch;
    this.tolerance = tolerance;
    this.dragScale = forces.dragScale;
    this.endS = t0S;
    this.endState = Float64Array.of(state[0], state[1], state[2], state[3], state[4], state[5]);
    this.nextLengthS = Math.min(LONGEST_FIRST_STEP_S, FIRST_STEP_RAD * timeScaleS(this.endState));
    if (transition) {
      this.endTransition = zeros(6 * TRANSITION_COLUMNS);
      for (let i = 0; i < 6; i++) this.endTransition[i * TRANSITION_COLUMNS + i] = 1;
    }
  }

  /** @throws OrbitDecayed if the orbit meets the Earth before `tS` */
  stateAt(tS: number, out: Float64Array = new Float64Array(6)): Float64Array {
    return this.steps[this.stepAt(tS)].at(tS, out);
  }

  /** ∂state(tS)/∂[state(t0), dragScale], 6×7 and row-major. Its gradient is that of the point mass and J₂. */
  transitionAt(tS: number, out: Float64Array = zeros(6 * TRANSITION_COLUMNS)): Float64Array {
    if (!this.endTransition) throw new Error('this propagator was made without the transition option');
    const step = this.stepAt(tS);
    this.extendTransitions(step + 1);
    return this.transitions[step].at(tS, out);
  }

  /** Frees the steps that end before `tS`; earlier times may not be asked for again. */
  forgetBefore(tS: number): void {
    let count = 0;
    while (count < this.steps.length - 1 && this.steps[count].endS < tS) count++;
    if (count === 0) return;
    this.extendTransitions(count);
    this.steps.splice(0, count);
    this.transitions.splice(0, count);
    this.lastUsed = 0;
  }

  private stepAt(tS: number): number {
    const { steps } = this;
    if (!Number.isFinite(tS)) throw new RangeError(`cannot propagate to ${tS} s`);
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
    if (forces.regime(this.endS, endState) === 'down') throw new OrbitDecayed(this.endS);
    const longestS = Math.min(
      LONGEST_STEP_RAD * timeScaleS(endState),
      LONGEST_RIPPLE_RAD / forces.rippleRadS(endState),
    );
    let arc = this.accurateStep(Math.min(this.nextLengthS, longestS));
    const edgeS = this.firstEdgeS(arc);
    if (edgeS !== undefined) arc = this.tryStep(edgeS - arc.startS) ?? arc;
    this.steps.push(arc);
    this.endS = arc.endS;
    arc.at(arc.endS, endState);
  }

  private tryStep(lengthS: number): Arc | undefined {
    return stepOrbit(this.forces, this.dragScale, this.endS, lengthS, this.endState, this.tolerance);
  }

  /** Shortens a step until it meets the tolerance, and sets the length of the next. */
  private accurateStep(lengthS: number): Arc {
    for (; lengthS >= SHORTEST_STEP_S; lengthS = this.nextLengthS) {
      const arc = this.tryStep(lengthS);
      const excess = arc ? arc.lastTermSize / (this.tolerance * norm(this.endState)) : Infinity;
      this.nextLengthS = lengthS * clamp(0.8 * excess ** (-1 / ERROR_ORDER), 0.3, 3);
      if (arc && excess <= 1) return arc;
    }
    throw new OrbitDecayed(this.endS);
  }

  /** The first time in a step, if there is one, at which the orbit has just passed into another regime. */
  private firstEdgeS(arc: Arc): number | undefined {
    const regimeAt = (tS: number): Regime => this.forces.regime(tS, arc.at(tS, probe));
    // The step before may have stopped a hair short of its edge.
    const beforeS = arc.startS + SHORTEST_STEP_S;
    const regime = regimeAt(beforeS);
    if (regime === 'down') return beforeS;
    const isSame = (tS: number): boolean => regimeAt(tS) === regime;
    for (let i = 1; i <= NODE_COUNT; i++) {
      const afterS = arc.startS + (arc.lengthS * i) / NODE_COUNT;
      if (!isSame(afterS)) return bracketEdge(isSame, beforeS, afterS, SHORTEST_STEP_S).outside;
    }
    return undefined;
  }
}
