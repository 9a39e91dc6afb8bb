import type { Centre } from '../../core/bodies.js';
import type { EventFile } from '../../core/events/events.js';
import { InputError } from '../../core/input/input-error.js';
import { polynomialAt } from '../../core/math/polynomial.js';
import { rangeOf } from '../../core/math/range.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import { fractionOf } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import { PhaseFit, type PhaseFunction } from '../timing/fit.js';
import type { PhaseSource } from './phase-source.js';

/** Orbit files in single precision are rough at the level of a metre, or 3 ns. */
const TOLERANCE_S = 1e-8;
/** Short enough that a fit's nodes notice any gap of two minutes in an orbit file. */
const LONGEST_RUN_S = { spacecraft: 1000, geocentre: 10_000, barycentre: 10_000 };
/** Below this, evaluating the model for each photon costs less than a fit. */
const FEWEST_TO_FIT = 24;
const SHORTEST_RUN_S = 1e-3;

/**
 * The phases of a file's photons. The model is evaluated at a few nodes across each run of neighbouring photons,
 * and a polynomial, checked against `TOLERANCE_S`, does the rest.
 */
export class PhotonPhases {
  private readonly epoch: Instant;
  private readonly longestRunS: number;
  private readonly phaseAt: PhaseFunction;

  /** @param farCentre that of an orbit beyond the Earth */
  constructor(
    events: Pick<EventFile, 'name' | 'frame' | 'epoch'>,
    source: PhaseSource,
    orbit?: Trajectory,
    farCentre?: Centre,
  ) {
    const { frame } = events;
    if (frame === 'spacecraft' && !orbit) {
      throw new InputError(events.name, 'its times are those at the spacecraft', 'give its orbit with --orbit FILE');
    }
    const state = new Float64Array(6);
    const carrier = frame === 'spacecraft' ? orbit : undefined;
    this.phaseAt = (time) =>
      source.phaseAt(frame, time, carrier?.stateAt(time.secondsSince(carrier.epoch), state), carrier && farCentre);
    this.epoch = events.epoch;
    this.longestRunS = LONGEST_RUN_S[frame];
  }

  /** Phases in [0, 1), for times in any order, though sorted ones go far faster. */
  of(timesS: Float64Array): Float64Array {
    const phases = new Float64Array(timesS.length);
    for (let from = 0, to = 0; from < timesS.length; from = to) {
      to++;
      while (to < timesS.length && timesS[to] >= timesS[from] - 1 && timesS[to] <= timesS[from] + this.longestRunS)
        to++;
      this.fill(timesS.subarray(from, to), phases.subarray(from, to));
    }
    return phases;
  }

  private fill(timesS: Float64Array, phases: Float64Array): void {
    if (timesS.length < FEWEST_TO_FIT) {
      for (let i = 0; i < timesS.length; i++) phases[i] = this.phaseAt(this.epoch.plus(timesS[i])).fraction;
    } else if (!this.interpolate(timesS, phases)) {
      const half = timesS.length >> 1;
      this.fill(timesS.subarray(0, half), phases.subarray(0, half));
      this.fill(timesS.subarray(half), phases.subarray(half));
    }
  }

  /** False if one polynomial will not do. */
  private interpolate(timesS: Float64Array, phases: Float64Array): boolean {
    const { least: firstS, most: lastS } = rangeOf(timesS);
    const middleS = (firstS + lastS) / 2;
    const coefficients = this.fit(middleS, Math.max(SHORTEST_RUN_S, lastS - firstS) / 2);
    if (!coefficients) return false;
    for (let i = 0; i < timesS.length; i++) phases[i] = fractionOf(polynomialAt(coefficients, timesS[i] - middleS));
    return true;
  }

  private fit(middleS: number, halfSpanS: number): readonly number[] | undefined {
    try {
      const fit = new PhaseFit(this.phaseAt, this.epoch.plus(middleS), halfSpanS);
      const terms = fit.termsFor(TOLERANCE_S / 10) ?? fit.termsFor(TOLERANCE_S);
      return terms === undefined ? undefined : fit.polynomial(terms).coefficients;
    } catch (error) {
      // A node may fall in a gap of the orbit or predictor that holds no photon. One that does is reported in the end.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
