import { BODIES, BODY_NAMES, type Centre } from '../bodies.js';
import { L_B, SPEED_OF_LIGHT_KM_S as C } from '../constants.js';
import { CubicTable } from '../math/cubic-table.js';
import type { Instant } from '../time/instant.js';
import { CENTRE_VELOCITY, TDB_MINUS_TT, centreTrack } from './centre-track.js';
import { bundledEphemeris } from './ephemeris.js';

/** A potential needs positions only to a kilometre. */
const CELL_S = 12 * 3600;
const GMS_KM3_S2 = Float64Array.from(BODY_NAMES, (body) => BODIES[body].gmKm3S2);
const RADII_KM = Float64Array.from(BODY_NAMES, (body) => BODIES[body].radiusKm);

/** Over this long, the rate at the middle gives the gain to a few picoseconds, even in a low lunar orbit. */
const LONGEST_STEP_S = 31;

/** How a perfect clock runs as it moves about a centre. Times are mission seconds. */
export class ProperTime {
  private readonly bodies: CubicTable;
  private readonly centre: CubicTable;
  private readonly epochS: number;

  constructor(epoch: Instant, centre: Centre) {
    this.epochS = epoch.roughTtS;
    this.centre = centreTrack(centre);
    this.bodies = new CubicTable(3 * BODY_NAMES.length, CELL_S, (tS) => {
      const time = epoch.plus(tS);
      return BODY_NAMES.flatMap((body) => [...bundledEphemeris().relativeKm(body, centre, time)]);
    });
  }

  /** dτ/dTDB − 1 = L_B − (U + v²/2)/c², with U summed over all bodies and v barycentric (IAU 2006, resolution B3). */
  rateAt(tS: number, state: ArrayLike<number>): number {
    const bodies = this.bodies.at(tS);
    let potential = 0;
    for (let body = 0, k = 0; body < GMS_KM3_S2.length; body++, k += 3) {
      const x = bodies[k] - state[0];
      const y = bodies[k + 1] - state[1];
      const z = bodies[k + 2] - state[2];
      potential += GMS_KM3_S2[body] / Math.max(RADII_KM[body], Math.sqrt(x * x + y * y + z * z));
    }
    const centre = this.centre.at(this.epochS + tS);
    let speedSquared = 0;
    for (let axis = 0; axis < 3; axis++) speedSquared += (centre[CENTRE_VELOCITY + axis] + state[3 + axis]) ** 2;
    return L_B - (potential + speedSquared / 2) / (C * C);
  }

  /** What it gains on mission time between two times, along a path. */
  gainS(fromS: number, toS: number, stateAt: (tS: number) => ArrayLike<number>): number {
    const steps = Math.ceil(Math.abs(toS - fromS) / LONGEST_STEP_S);
    const stepS = (toS - fromS) / steps;
    let gainS = this.tdbMinusTtS(toS) - this.tdbMinusTtS(fromS);
    for (let step = 0; step < steps; step++) {
      const middleS = fromS + (step + 0.5) * stepS;
      gainS += stepS * this.rateAt(middleS, stateAt(middleS));
    }
    return gainS;
  }

  /** Mission time is TT, so a clock that kept TDB would already gain by this. */
  tdbMinusTtS(tS: number): number {
    return this.centre.at(this.epochS + tS)[TDB_MINUS_TT];
  }
}
