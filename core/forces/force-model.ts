import type { Centre } from '../bodies.js';
import { AU_KM, EARTH_RADIUS_KM, SPEED_OF_LIGHT_KM_S } from '../constants.js';
import { bodyTrack } from '../ephemeris/body-track.js';
import { EARTH_ROTATION_RAD_S, EarthOrientation } from '../frames/earth-fixed.js';
import { earthFixedToGeodetic } from '../frames/geodetic.js';
import { rotate, rotateBack } from '../frames/rotation.js';
import type { CubicTable } from '../math/cubic-table.js';
import { type Vec3Like, cross, norm, scale, subtract, vec3 } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { REENTRY_ALTITUDE_KM, airDensityKgM3 } from './atmosphere.js';
import { EGM96_RADIUS_KM, Egm96 } from './egm96.js';
import { OblateEarth } from './oblate-earth.js';
import type { ForceSettings } from './settings.js';
import { sunlitShare } from './shadow.js';

/** DE405. */
const SUN_GM_KM3_S2 = 132_712_440_018;
const MOON_GM_KM3_S2 = 4902.8006;
/** The nominal solar irradiance of IAU 2015, 1361 W/m², over the speed of light. */
const SOLAR_PRESSURE_AT_1_AU_PA = 1361 / (SPEED_OF_LIGHT_KM_S * 1000);
const M_PER_KM = 1000;

/** Degree n fades as (R/r)ⁿ. Once faded this far, it moves an orbit by millimetres in days and is left out. */
const NEGLIGIBLE_FADE = 1e-8;
/** A degree that has faded this far is too weak to set the length of a step. */
const WEAK_FADE = 1e-3;

/** The force is smooth within a regime, so an integration step should not span two. */
export type Regime = 'sunlit' | 'penumbra' | 'umbra' | 'down';

function addScaled(sum: Float64Array, vector: Vec3Like, factor: number): void {
  sum[0] += factor * vector[0];
  sum[1] += factor * vector[1];
  sum[2] += factor * vector[2];
}

/** A third body's pull on the spacecraft, less its pull on the Earth. */
function addTide(sum: Float64Array, positionKm: Vec3Like, bodyKm: Vec3Like, gmKm3S2: number): void {
  const toBodyKm = subtract(bodyKm, positionKm);
  addScaled(sum, toBodyKm, gmKm3S2 / norm(toBodyKm) ** 3);
  addScaled(sum, bodyKm, -gmKm3S2 / norm(bodyKm) ** 3);
}

/** The acceleration of a spacecraft, in GCRF and km/s², as `mainField` plus `perturbation`. */
export class ForceModel {
  /** Multiplies the tabulated air density. A `Propagator` keeps the value that it finds when it is made. */
  dragScale: number = 1;
  private readonly gravity = Egm96.bundled();
  private readonly earth: EarthOrientation;
  private readonly sun: CubicTable;
  private readonly moon: CubicTable;
  private readonly floorKm: number;
  private readonly harmonics = new Float64Array(3);

  constructor(
    readonly settings: ForceSettings,
    readonly epoch: Instant,
    readonly centre: Centre = 'earth',
  ) {
    this.earth = new EarthOrientation(epoch);
    this.sun = bodyTrack('sun', epoch);
    this.moon = bodyTrack('moon', epoch);
    this.floorKm = EARTH_RADIUS_KM + (settings.drag ? REENTRY_ALTITUDE_KM : 0);
  }

  /** The point mass and J₂, about the pole as it stands at `tS`. The pole moves by under 0.1″ a day. */
  mainField(tS: number): OblateEarth {
    return new OblateEarth(this.settings.gravityDegree >= 2 ? this.gravity.j2 : 0, vec3(this.earth.at(tS), 6));
  }

  /** Everything that `mainField` leaves out. */
  perturbation(tS: number, state: Float64Array, dragScale: number, out: Float64Array): Float64Array {
    const { sunAndMoon, drag } = this.settings;
    out.fill(0);
    this.addHarmonics(out, tS, state);
    if (sunAndMoon) {
      addTide(out, state, this.sun.at(tS), SUN_GM_KM3_S2);
      addTide(out, state, this.moon.at(tS), MOON_GM_KM3_S2);
    }
    if (drag) addScaled(out, this.nominalDrag(tS, state), dragScale);
    this.addSolarPressure(out, tS, state);
    return out;
  }

  /** Drag at a scale of 1: −½·ρ·Cd·A/m·|w|·w, where w is the velocity through air that turns with the Earth. */
  nominalDrag(tS: number, state: Float64Array): Vec3Like {
    const { drag } = this.settings;
    if (!drag) return [0, 0, 0];
    const toEarthFixed = this.earth.at(tS);
    const densityKgM3 = airDensityKgM3(earthFixedToGeodetic(rotate(toEarthFixed, state)).altitudeKm);
    const windKmS = subtract(vec3(state, 3), scale(cross(vec3(toEarthFixed, 6), state), EARTH_ROTATION_RAD_S));
    return scale(windKmS, (-0.5 * densityKgM3 * drag.cd * drag.areaM2 * M_PER_KM * norm(windKmS)) / drag.massKg);
  }

  regime(tS: number, positionKm: Vec3Like): Regime {
    if (!(norm(positionKm) > this.floorKm)) return 'down';
    const share = this.settings.solarPressure ? sunlitShare(positionKm, this.sun.at(tS)) : 1;
    return share === 1 ? 'sunlit' : share === 0 ? 'umbra' : 'penumbra';
  }

  /** The angular frequency of the finest ripple in the gravity field that matters to a spacecraft in this state. */
  rippleRadS(state: Float64Array): number {
    const radiusKm = norm(state);
    return this.degreeAbove(WEAK_FADE, radiusKm) * (norm(vec3(state, 3)) / radiusKm + EARTH_ROTATION_RAD_S);
  }

  private degreeAbove(fade: number, radiusKm: number): number {
    const fadePerDegree = Math.max(0, Math.log(radiusKm / EGM96_RADIUS_KM));
    return Math.min(this.settings.gravityDegree, Math.ceil(-Math.log(fade) / fadePerDegree));
  }

  private addHarmonics(sum: Float64Array, tS: number, positionKm: Vec3Like): void {
    const degree = this.degreeAbove(NEGLIGIBLE_FADE, norm(positionKm));
    if (degree < 2) return;
    const toEarthFixed = this.earth.at(tS);
    this.gravity.beyondJ2(rotate(toEarthFixed, positionKm), degree, this.harmonics);
    addScaled(sum, rotateBack(toEarthFixed, this.harmonics), 1);
  }

  private addSolarPressure(sum: Float64Array, tS: number, positionKm: Vec3Like): void {
    if (!this.settings.solarPressure) return;
    const { massKg, areaM2, cr } = this.settings.solarPressure;
    const sunKm = this.sun.at(tS);
    const fromSunKm = subtract(positionKm, sunKm);
    const at1AuKmS2 = (SOLAR_PRESSURE_AT_1_AU_PA * cr * areaM2) / massKg / M_PER_KM;
    addScaled(sum, fromSunKm, (sunlitShare(positionKm, sunKm) * at1AuKmS2 * AU_KM ** 2) / norm(fromSunKm) ** 3);
  }
}
