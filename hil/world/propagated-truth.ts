import { ForceModel } from '../../core/forces/force-model.js';
import type { ForceSettings } from '../../core/forces/settings.js';
import { ricAxes } from '../../core/frames/ric.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import type { Instant } from '../../core/time/instant.js';
import type { FaultOf } from '../scenario/fault-settings.js';
import { OrbitBelowSurface } from '../scenario/orbit-check.js';

/** How far a reader may lag the furthest one before the orbit has to be flown again from the epoch. */
const MEMORY_S = 6 * 3600;

/** A coast from the epoch or from a manoeuvre. */
interface Leg {
  readonly startS: number;
  readonly startState: Float64Array;
  propagator: Propagator;
  knownFromS: number;
}

function afterImpulse(
  state: Float64Array,
  { radialKmS, inTrackKmS, crossTrackKmS }: FaultOf<'manoeuvre'>,
): Float64Array {
  const [radial, inTrack, crossTrack] = ricAxes(state);
  return state.map((value, i) =>
    i < 3 ? value : value + radialKmS * radial[i - 3] + inTrackKmS * inTrack[i - 3] + crossTrackKmS * crossTrack[i - 3],
  );
}

/** An integrated orbit with impulses. It answers for any time, the same way each time, in bounded memory. */
export class PropagatedTruth implements Trajectory {
  private readonly forces: ForceModel;
  private readonly legs: Leg[];

  /** @param manoeuvres earliest first */
  constructor(
    readonly epoch: Instant,
    startState: Float64Array,
    forces: ForceSettings,
    private readonly manoeuvres: readonly FaultOf<'manoeuvre'>[],
    private readonly place: string,
  ) {
    this.forces = new ForceModel(forces, epoch);
    this.legs = [this.leg(0, startState)];
  }

  stateAt(tS: number, out?: Float64Array): Float64Array {
    let index = 0;
    for (; index < this.manoeuvres.length && this.manoeuvres[index].startS <= tS; index++) {
      const manoeuvre = this.manoeuvres[index];
      const { startS } = manoeuvre;
      this.legs[index + 1] ??= this.leg(startS, afterImpulse(this.coast(this.legs[index], startS), manoeuvre));
    }
    return this.coast(this.legs[index], tS, out);
  }

  private leg(startS: number, startState: Float64Array): Leg {
    return { startS, startState, propagator: new Propagator(this.forces, startS, startState), knownFromS: startS };
  }

  private coast(leg: Leg, tS: number, out?: Float64Array): Float64Array {
    if (tS < leg.knownFromS) Object.assign(leg, this.leg(leg.startS, leg.startState));
    try {
      while (tS > leg.knownFromS + 2 * MEMORY_S) {
        leg.knownFromS += MEMORY_S;
        leg.propagator.stateAt(leg.knownFromS);
        leg.propagator.forgetBefore(leg.knownFromS);
      }
      return leg.propagator.stateAt(tS, out);
    } catch (error) {
      if (!(error instanceof OrbitDecayed)) throw error;
      const problem = `the true orbit meets the Earth ${(error.tS / 3600).toFixed(1)} h after the epoch`;
      throw new OrbitBelowSurface(this.place, problem, 'raise it, or shorten the run');
    }
  }
}
