import type { Centre } from '../../core/bodies.js';
import { DAY_S, SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { chebyshevNodes, chebyshevSeries, chebyshevToPowers } from '../../core/math/chebyshev.js';
import { polynomialAt, polynomialSlopeAt } from '../../core/math/polynomial.js';
import { type Vec3, dot } from '../../core/math/vec3.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import { phaseDifference } from '../../core/pulsar/phase.js';
import type { TimingModel } from '../../ground/timing/model/timing-model.js';
import type { FaultOf } from '../scenario/fault-settings.js';
import type { ModelError } from './model-error.js';

/** Five nodes over two minutes follow the full model to under a centimetre in the lowest orbit. */
const SEGMENT_S = 120;
/**
 * On a slow orbit they do as well over longer. Such a segment stands only if its last two Chebyshev terms are this small,
 * in seconds of pulse time, which a burn or a tight binary would not be.
 */
const LONG = { lengthS: 540, cubicS: 1e-7, quarticS: 2e-10, retryS: 3600 };
const NODES = chebyshevNodes(5);

export type SpinFault = FaultOf<'glitch' | 'staleModel'>;

/** The pulse as the detector meets it, for a short while. Phases are in cycles, less some whole number. */
export interface Pulse {
  phaseAt(tS: number): number;
  frequencyHz(tS: number): number;
}

interface Segment {
  readonly startS: number;
  readonly endS: number;
  readonly pulse: Pulse;
  readonly revision?: number;
  /** Smooth enough to be a long one. */
  readonly isSmooth: boolean;
}

/** What differs beyond the Earth. */
export interface FarSky {
  /** That of the orbit. */
  readonly centre: Centre;
  /** The pulsar's true direction less its model's. */
  readonly positionError?: Vec3;
}

/** How far the pulsar runs ahead of its model, in seconds: a polynomial in the time since the fault began. */
function leadPolynomial(fault: SpinFault): number[] {
  if (fault.kind === 'glitch') return [fault.phaseStepUs * 1e-6, fault.frequencyStep];
  return [0, 0, (fault.afterOneDayUs * 1e-6) / DAY_S ** 2];
}

/** The full timing model on the true orbit, interpolated so that a photon costs a few multiplications. */
export class TruePulse {
  private segment?: Segment;
  private tryLongAtS = 0;

  constructor(
    private readonly model: TimingModel,
    private readonly truth: Trajectory,
    private readonly durationS: number,
    private readonly faults: readonly SpinFault[],
    private readonly error?: ModelError,
    private readonly far?: FarSky,
  ) {}

  /** How far the drawn error and the faults have put the pulsar ahead of the model. */
  leadS(tS: number): number {
    const begun = this.faults.filter(({ startS }) => startS <= tS);
    const faultsS = begun.reduce((sum, fault) => sum + polynomialAt(leadPolynomial(fault), tS - fault.startS), 0);
    return faultsS + (this.error?.leadS(tS) ?? 0);
  }

  /** @param endS at most two minutes after `startS` */
  over(startS: number, endS: number): Pulse {
    let { segment } = this;
    if (!segment || startS < segment.startS || endS > segment.endS || segment.revision !== this.truth.revision)
      segment = this.segment = this.segmentFrom(startS);
    let { pulse } = segment;
    for (const fault of this.faults) if (fault.startS <= startS) pulse = ahead(pulse, fault, startS);
    return pulse;
  }

  private segmentFrom(fromS: number): Segment {
    if (fromS >= this.tryLongAtS) {
      const long = this.fit(fromS, LONG.lengthS);
      if (long.isSmooth) return long;
      this.tryLongAtS = fromS + LONG.retryS;
    }
    return this.fit(fromS, SEGMENT_S);
  }

  private fit(fromS: number, lengthS: number): Segment {
    // At the end of the run the segment reaches back instead, since a true orbit from a file may stop there.
    const endS = Math.min(fromS + lengthS, this.durationS);
    const startS = Math.max(0, endS - lengthS);
    const [middleS, halfS] = [(startS + endS) / 2, (endS - startS) / 2];
    const middle = this.truth.epoch.plus(middleS);
    const { model, far } = this;
    const arrivals = NODES.map((x) =>
      model.solarSystem.arrival(middle.plus(x * halfS), this.truth.stateAt(middleS + x * halfS), far?.centre),
    );
    const phases = arrivals.map((arrival) => model.phaseOf(arrival));
    const origin = { turns: phases[0].turns, fraction: 0 };
    const cycles = phases.map((phase) => phaseDifference(phase, origin));
    // F0 holds for the model's own epoch, which may lie years of spin-down away.
    const spinHz = (cycles[1] - cycles[0]) / ((NODES[1] - NODES[0]) * halfS);
    const misplacedS = (i: number): number =>
      far?.positionError ? dot(far.positionError, arrivals[i].observerKm) / SPEED_OF_LIGHT_KM_S : 0;
    const led = cycles.map(
      (value, i) => value + spinHz * ((this.error?.leadS(middleS + NODES[i] * halfS) ?? 0) + misplacedS(i)),
    );
    const series = chebyshevSeries(led);
    const powers = chebyshevToPowers(series, halfS);
    const pulse: Pulse = {
      phaseAt: (tS) => polynomialAt(powers, tS - middleS),
      frequencyHz: (tS) => polynomialSlopeAt(powers, tS - middleS),
    };
    const isSmooth = Math.abs(series[3]) < LONG.cubicS * spinHz && Math.abs(series[4]) < LONG.quarticS * spinHz;
    return { startS, endS, pulse, revision: this.truth.revision, isSmooth };
  }
}

function ahead(pulse: Pulse, fault: SpinFault, nowS: number): Pulse {
  const lead = leadPolynomial(fault);
  const spinHz = pulse.frequencyHz(nowS);
  return {
    phaseAt: (tS) => pulse.phaseAt(tS) + spinHz * polynomialAt(lead, tS - fault.startS),
    frequencyHz: (tS) => pulse.frequencyHz(tS) + spinHz * polynomialSlopeAt(lead, tS - fault.startS),
  };
}
