import type { Centre } from '../../core/bodies.js';
import { ProperTime } from '../../core/ephemeris/proper-time.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import type { Scenario } from '../scenario/scenario.js';
import { farCentreOf } from './far-flight.js';
import { truthOf } from './truth.js';

/** A parabola through the rate over this long is good to a picosecond at a translunar perigee. */
const STEP_S = 120;
/** A tick may be asked about again while the next is being worked out. */
const KEPT_STEPS = 4;

/** The gain on mission time within one step, as a cubic in the seconds since its start. */
interface Step {
  readonly index: number;
  readonly terms: readonly [number, number, number, number];
  /** At its end: the gain on TDB, and that gain's rate. */
  readonly gainS: number;
  readonly rate: number;
}

/** A perfect free clock on the true orbit, set right at the epoch. It depends only on the time, whatever was asked before. */
export class ProperClock {
  private readonly time: ProperTime;
  private readonly state = new Float64Array(6);
  private readonly tdbMinusTtAtEpochS: number;
  private steps: Step[] = [];

  /** @param orbit asked only for times from 0 to `durationS` */
  constructor(
    private readonly orbit: Trajectory,
    centre: Centre,
    private readonly durationS: number,
  ) {
    this.time = new ProperTime(orbit.epoch, centre);
    this.tdbMinusTtAtEpochS = this.time.tdbMinusTtS(0);
  }

  /** Its reading less mission time. */
  leadS(tS: number): number {
    const index = Math.max(0, Math.ceil(Math.min(tS, this.durationS) / STEP_S) - 1);
    const { terms } = this.stepAt(index);
    const sinceS = tS - index * STEP_S;
    return terms[0] + sinceS * (terms[1] + sinceS * (terms[2] + sinceS * terms[3]));
  }

  private stepAt(index: number): Step {
    if (this.steps.length === 0 || index < this.steps[0].index) this.steps = [this.after(-1, 0, this.rateAt(0))];
    for (let last = this.steps[this.steps.length - 1]; last.index < index;) {
      last = this.after(last.index, last.gainS, last.rate);
      if (this.steps.push(last) > KEPT_STEPS) this.steps.shift();
    }
    return this.steps[index - this.steps[0].index];
  }

  /** Simpson's rule. Over so short a step, TDB − TT is a straight line. */
  private after(previous: number, gainS: number, rate: number): Step {
    const index = previous + 1;
    const startS = index * STEP_S;
    const spanS = Math.min(STEP_S, this.durationS - startS);
    const [middle, last] = [this.rateAt(startS + spanS / 2), this.rateAt(startS + spanS)];
    const [slope, bend] = [(4 * middle - 3 * rate - last) / spanS, (2 * (rate - 2 * middle + last)) / spanS ** 2];
    const [firstS, lastS] = [startS, startS + spanS].map((tS) => this.time.tdbMinusTtS(tS));
    return {
      index,
      terms: [gainS + firstS - this.tdbMinusTtAtEpochS, rate + (lastS - firstS) / spanS, slope / 2, bend / 3],
      gainS: gainS + (spanS * (rate + 4 * middle + last)) / 6,
      rate: last,
    };
  }

  private rateAt(tS: number): number {
    return this.time.rateAt(tS, this.orbit.stateAt(tS, this.state));
  }
}

/** Undefined in Earth orbit, where a clock is taken to be steered to TT, and for a board that is said to be. */
export function properClockOf(scenario: Scenario): ProperClock | undefined {
  const centre = farCentreOf(scenario);
  // At the hardware level the detector stands in a laboratory.
  const isFree = centre && scenario.detector.properTime && scenario.level !== 'hardware';
  return isFree ? new ProperClock(truthOf(scenario), centre, scenario.durationS) : undefined;
}
