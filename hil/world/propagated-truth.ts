import { BODIES } from '../../core/bodies.js';
import { RAD_PER_DEG } from '../../core/constants.js';
import { ForceModel } from '../../core/forces/force-model.js';
import type { Burn, Impulse } from '../../core/forces/impulse.js';
import { Random } from '../../core/math/random.js';
import { type Vec3, add, cross, scale } from '../../core/math/vec3.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import type { Instant } from '../../core/time/instant.js';
import { faultsOf } from '../scenario/fault-timeline.js';
import { OrbitBelowSurface } from '../scenario/orbit-check.js';
import type { Scenario } from '../scenario/scenario.js';

/** How far a reader may lag the furthest one before the orbit has to be flown again from the epoch. */
const MEMORY_S = 6 * 3600;

/** A burn as the thrusters really fly it: stretched, and turned by a small angle. Every process draws the same error. */
export function executed({ atS, axes, deltaVKmS, sizeError, pointingErrorDeg }: Burn, seed: number): Impulse {
  const random = new Random(seed, `burn ${atS}`);
  const turnRad: Vec3 = scale([random.normal(), random.normal(), random.normal()], pointingErrorDeg * RAD_PER_DEG);
  return { atS, axes, deltaVKmS: add(scale(deltaVKmS, 1 + sizeError * random.normal()), cross(turnRad, deltaVKmS)) };
}

/** An integrated orbit with impulses. It answers for any time, the same way each time, in bounded memory. */
export class PropagatedTruth implements Trajectory {
  readonly epoch: Instant;
  revision = 0;
  private readonly forces: ForceModel;
  private burns: readonly Burn[] = [];
  private propagator?: Propagator;
  private knownFromS = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly startState: Float64Array,
  ) {
    this.epoch = scenario.epoch;
    this.forces = new ForceModel(scenario.forces, scenario.epoch, scenario.centre);
    this.fly(scenario.manoeuvres, 0);
  }

  /** Takes up a plan that was made at `nowS`. A burn that was flown stays, even if the planner has forgotten it. */
  fly(plan: readonly Burn[], nowS: number): void {
    const flown = this.burns.filter(({ atS }) => atS < nowS);
    const burns = (this.burns = [...flown, ...plan.filter(({ atS }) => !flown.some((burn) => burn.atS === atS))]);
    const { faults, seed } = this.scenario;
    const unannounced = faultsOf(faults, 'manoeuvre').map(
      ({ startS, radialKmS, inTrackKmS, crossTrackKmS }): Impulse => ({
        atS: startS,
        axes: 'ric',
        deltaVKmS: [radialKmS, inTrackKmS, crossTrackKmS],
      }),
    );
    const impulses = [...burns.map((burn) => executed(burn, seed)), ...unannounced].sort((a, b) => a.atS - b.atS);
    if (JSON.stringify(impulses) === JSON.stringify(this.forces.impulses)) return;
    this.forces.impulses = impulses;
    this.revision++;
    this.propagator = undefined;
  }

  stateAt(tS: number, out?: Float64Array): Float64Array {
    if (!this.propagator || tS < this.knownFromS) {
      this.propagator = new Propagator(this.forces, 0, this.startState);
      this.knownFromS = 0;
    }
    try {
      while (tS > this.knownFromS + 2 * MEMORY_S) {
        this.knownFromS += MEMORY_S;
        this.propagator.stateAt(this.knownFromS);
        this.propagator.forgetBefore(this.knownFromS);
      }
      return this.propagator.stateAt(tS, out);
    } catch (error) {
      if (!(error instanceof OrbitDecayed)) throw error;
      const problem = `the true orbit meets ${BODIES[error.body].label} ${(error.tS / 3600).toFixed(1)} h after the epoch`;
      throw new OrbitBelowSurface(this.scenario.placeOf(['orbit']), problem, 'raise it, or shorten the run');
    }
  }
}
