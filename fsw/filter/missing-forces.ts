import { BODIES, BODY_NAMES, type Body, type Centre } from '../../core/bodies.js';
import { AU_KM, DAY_S } from '../../core/constants.js';
import { Neighbourhood } from '../../core/ephemeris/neighbourhood.js';
import { airDensityKgM3 } from '../../core/forces/atmosphere.js';
import { BUNDLED_DEGREE, type ForceSettings, thirdBodiesOf } from '../../core/forces/settings.js';
import { ThirdBodies } from '../../core/forces/third-bodies.js';
import { dot, norm, vec3 } from '../../core/math/vec3.js';
import type { Instant } from '../../core/time/instant.js';

/** The bodies whose pull a real orbit would show. */
const FELT: Record<Centre, readonly Body[]> = { earth: ['sun', 'moon'], moon: ['sun', 'earth'], sun: BODY_NAMES };
/** Stand-ins for an ordinary spacecraft: Cd·A/m in m²/kg, and the push of sunlight at 1 AU on 0.02 m²/kg. */
const DRAG_M2_KG = 0.015;
const SUNLIGHT_KM_S2 = 1.2e-10;
/** No force is taken to hold its direction for longer. Drag holds it all the way round. */
const LONGEST_S = DAY_S;
/** Kaula's rule: the normalised coefficients of degree n are about this over n². The Earth's J₂ stands apart. */
const KAULA: Record<Centre, number> = { earth: 1e-5, moon: 2.5e-4, sun: 0 };
const EARTH_C20 = 4.84e-4;
const DEGREES_SUMMED = 20;
/** Most of a harmonic's pull cancels from one ripple to the next. */
const RIPPLE_SHARE = 0.1;

/**
 * The forces that act on any real orbit and that the filter's model leaves out, as white acceleration. One of size a,
 * which holds its direction for a time T, counts as a density of a²·T.
 */
export class MissingForces {
  private readonly bodies: ThirdBodies;
  private readonly degree: number;

  constructor(
    private readonly forces: ForceSettings,
    epoch: Instant,
    private readonly centre: Centre,
  ) {
    const modelled = [centre, ...thirdBodiesOf(forces, centre)];
    const missing = FELT[centre].filter((body) => !modelled.includes(body));
    this.bodies = new ThirdBodies(missing, new Neighbourhood(epoch, centre));
    this.degree = Math.max(1, Math.min(forces.gravityDegree, forces.field?.degree ?? BUNDLED_DEGREE[centre]));
  }

  /** In km²/s³. */
  densityAt(tS: number, state: Float64Array): number {
    const radiusKm = norm(state);
    const radianS = Math.min(LONGEST_S, Math.sqrt(radiusKm ** 3 / BODIES[this.centre].gmKm3S2));
    const pull = new Float64Array(3);
    this.bodies.addAcceleration(pull, tS, state);
    const sunlight = this.forces.solarPressure
      ? 0
      : SUNLIGHT_KM_S2 * (this.centre === 'sun' ? AU_KM / radiusKm : 1) ** 2;
    return (dot(pull, pull) + sunlight ** 2 + this.ripples(radiusKm)) * radianS + this.drag(state) ** 2 * LONGEST_S;
  }

  /** Σ a²/n over the degrees beyond the model's, each of which holds for 1/n of a radian. */
  private ripples(radiusKm: number): number {
    const { gmKm3S2, radiusKm: surfaceKm } = BODIES[this.centre];
    let sum = 0;
    for (let n = this.degree + 1; n <= this.degree + DEGREES_SUMMED; n++) {
      const isOblateness = n === 2 && this.centre === 'earth';
      const size = isOblateness ? EARTH_C20 : (Math.sqrt(2 * n + 1) * KAULA[this.centre]) / n ** 2;
      const acceleration = (gmKm3S2 / radiusKm ** 2) * (surfaceKm / radiusKm) ** n * (n + 1) * size;
      sum += acceleration ** 2 * (isOblateness ? 1 : RIPPLE_SHARE / n);
    }
    return sum;
  }

  private drag(state: Float64Array): number {
    if (this.forces.drag || this.centre !== 'earth') return 0;
    const velocity = vec3(state, 3);
    // kg/m³ × m²/kg × km²/s² is 1000 km/s².
    return 500 * airDensityKgM3(norm(state) - BODIES.earth.radiusKm) * DRAG_M2_KG * dot(velocity, velocity);
  }
}
