import { BODIES, type Body, type Centre } from '../bodies.js';
import { AU_KM, DAY_S, SPEED_OF_LIGHT_KM_S } from '../constants.js';
import { type BodyAxes, bodyAxes } from '../ephemeris/body-axes.js';
import { bundledEphemeris } from '../ephemeris/ephemeris.js';
import { Neighbourhood } from '../ephemeris/neighbourhood.js';
import { earthFixedToGeodetic } from '../frames/geodetic.js';
import { rotate, rotateBack } from '../frames/rotation.js';
import { CubicTable } from '../math/cubic-table.js';
import { type Vec3, type Vec3Like, cross, norm, scale, subtract, vec3 } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { REENTRY_ALTITUDE_KM, airDensityKgM3 } from './atmosphere.js';
import { GravityField } from './gravity-field.js';
import type { Impulse } from './impulse.js';
import { OblateBody } from './oblate-body.js';
import { type ForceSettings, thirdBodiesOf } from './settings.js';
import { sunlitShare } from './shadow.js';
import { type Encounter, ThirdBodies, tidePerS2 } from './third-bodies.js';

/** The nominal solar irradiance of IAU 2015, 1361 W/m², over the speed of light. */
const SOLAR_PRESSURE_AT_1_AU_PA = 1361 / (SPEED_OF_LIGHT_KM_S * 1000);
const M_PER_KM = 1000;

/** Degree n fades as (R/r)ⁿ. Once faded this far, it moves an orbit by millimetres in days and is left out. */
const NEGLIGIBLE_FADE = 1e-8;
/** A degree that has faded this far is too weak to set the length of a step. */
const WEAK_FADE = 1e-3;
/** A coarse model keeps a body whose tide is this share of the centre's: the Moon, from 75,000 km above the Earth. */
const COARSE_TIDE_SHARE = 1e-4;
/** The transition matrix feels the field to this degree. Higher terms average out, or are too weak at a resonant height. */
const GRADIENT_DEGREE = 4;
/** The step of a numerical gradient, as a share of the distance. */
const NUDGE = 1e-5;

/** The force is smooth within a regime, so an integration step should not span two. A body's name means inside it. */
export type Regime = 'sunlit' | 'penumbra' | 'umbra' | Body;

function addScaled(sum: Float64Array, vector: Vec3Like, factor: number): void {
  sum[0] += factor * vector[0];
  sum[1] += factor * vector[1];
  sum[2] += factor * vector[2];
}

/**
 * The acceleration of a spacecraft about a centre, on ICRF axes and in km/s², as `mainField` plus `perturbation`.
 * Its times are those of `dynamicalS`.
 */
export class ForceModel {
  /** Multiplies the tabulated air density. A `Propagator` keeps the value that it finds when it is made. */
  dragScale: number = 1;
  /** Earliest first. A `Propagator` keeps these too. */
  impulses: readonly Impulse[] = [];
  /** An orbit ends at this distance from the centre. */
  floorKm: number;
  readonly gmKm3S2: number;
  private readonly gravity: GravityField;
  private readonly degree: number;
  private readonly axes: BodyAxes;
  private readonly neighbourhood: Neighbourhood;
  private readonly thirdBodies: ThirdBodies;
  /** How far TDB has gained on TT since the epoch. */
  private readonly slip?: CubicTable;
  private readonly harmonics = new Float64Array(3);
  private readonly coarseModels = new Map<string, ForceModel>();
  private isCoarse = false;

  constructor(
    readonly settings: ForceSettings,
    readonly epoch: Instant,
    readonly centre: Centre = 'earth',
  ) {
    this.gravity = GravityField.of(centre, settings.field);
    this.gmKm3S2 = this.gravity.gmKm3S2;
    this.degree = Math.min(settings.gravityDegree, this.gravity.degree);
    this.axes = bodyAxes(centre, epoch);
    this.neighbourhood = new Neighbourhood(epoch, centre);
    this.thirdBodies = new ThirdBodies(thirdBodiesOf(settings, centre), this.neighbourhood);
    this.floorKm = BODIES[centre].radiusKm + (settings.drag ? REENTRY_ALTITUDE_KM : 0);
    if (centre !== 'earth') {
      const aheadS = (tS: number): number => bundledEphemeris().tdbMinusTtS(epoch.plus(tS));
      this.slip = new CubicTable(1, DAY_S, (tS) => [aheadS(tS) - aheadS(0)]);
    }
  }

  /** Mission seconds in the time of the equations of motion: TT about the Earth, and TDB elsewhere. */
  dynamicalS(tS: number): number {
    return this.slip ? tS + this.slip.at(tS)[0] : tS;
  }

  /** The point mass and J₂, about the pole as it stands at `tS`. The Earth's moves by under 0.1″ a day. */
  mainField(tS: number): OblateBody {
    const { gravity } = this;
    return this.degree >= 2
      ? new OblateBody(gravity, gravity.j2, vec3(this.axes.at(tS), 6))
      : new OblateBody(gravity, 0, [0, 0, 1]);
  }

  /** Everything that `mainField` leaves out. */
  perturbation(tS: number, state: Float64Array, dragScale: number, out: Float64Array): Float64Array {
    out.fill(0);
    this.addHarmonics(out, tS, state);
    this.thirdBodies.addAcceleration(out, this.missionS(tS), state);
    if (this.settings.drag) addScaled(out, this.nominalDrag(tS, state), dragScale);
    this.addSolarPressure(out, tS, state);
    return out;
  }

  /** Adds the third bodies' ∂a/∂r to the 3×3 matrix that starts at `sum[at]`. */
  addTidalGradient(sum: Float64Array, at: number, tS: number, positionKm: Vec3Like): void {
    if (this.thirdBodies.bodies.length > 0) this.thirdBodies.addGradient(sum, at, this.missionS(tS), positionKm);
  }

  /**
   * ∂a/∂r of the low terms that `mainField` leaves out, 3×3; false if there are none. They are weak, but add up: over
   * weeks in a low orbit, and over months in one that keeps step with the body's turning.
   */
  harmonicGradient(tS: number, positionKm: Vec3Like, out: Float64Array): boolean {
    const degree = Math.min(GRADIENT_DEGREE, this.degree);
    if (degree < 2 || this.isCoarse) return false;
    const toBodyFixed = this.axes.at(tS);
    const pullAt = (placeKm: Vec3Like): Vec3 =>
      rotateBack(toBodyFixed, this.gravity.beyondJ2(rotate(toBodyFixed, placeKm), degree, this.harmonics));
    const nudgeKm = NUDGE * norm(positionKm);
    const here = pullAt(positionKm);
    for (let j = 0; j < 3; j++) {
      const placeKm = [positionKm[0], positionKm[1], positionKm[2]];
      placeKm[j] += nudgeKm;
      const there = pullAt(placeKm);
      for (let i = 0; i < 3; i++) out[3 * i + j] = (there[i] - here[i]) / nudgeKm;
    }
    return true;
  }

  /** Drag at a scale of 1: −½·ρ·Cd·A/m·|w|·w, where w is the velocity through air that turns with the Earth. */
  nominalDrag(tS: number, state: Float64Array): Vec3Like {
    const { drag } = this.settings;
    if (!drag) return [0, 0, 0];
    const toEarthFixed = this.axes.at(tS);
    const densityKgM3 = airDensityKgM3(earthFixedToGeodetic(rotate(toEarthFixed, state)).altitudeKm);
    const windKmS = subtract(vec3(state, 3), scale(cross(vec3(toEarthFixed, 6), state), this.axes.spinRadS));
    return scale(windKmS, (-0.5 * densityKgM3 * drag.cd * drag.areaM2 * M_PER_KM * norm(windKmS)) / drag.massKg);
  }

  /** @param nearest the one third body that the spacecraft could be inside */
  regime(tS: number, positionKm: Vec3Like, nearest?: Body): Regime {
    if (!(norm(positionKm) > this.floorKm)) return this.centre;
    if (nearest && norm(this.fromBodyKm(nearest, tS, positionKm)) < BODIES[nearest].radiusKm) return nearest;
    const share = this.settings.solarPressure ? this.sunlight(tS, positionKm) : 1;
    return share === 1 ? 'sunlit' : share === 0 ? 'umbra' : 'penumbra';
  }

  /** The angular frequency of the finest ripple in the gravity field that matters to a spacecraft in this state. */
  rippleRadS(state: Float64Array): number {
    const radiusKm = norm(state);
    return this.degreeAbove(WEAK_FADE, radiusKm) * (norm(vec3(state, 3)) / radiusKm + this.axes.spinRadS);
  }

  /** The nearest third body, if there is any, with the spacecraft's speed past it. */
  nearest(tS: number, state: Float64Array): (Encounter & { readonly speedKmS: number }) | undefined {
    let nearest: Encounter | undefined;
    for (const each of this.thirdBodies.encounters(tS, state))
      if (!nearest || each.rangeKm < nearest.rangeKm) nearest = each;
    if (!nearest) return undefined;
    const { body, gmKm3S2, rangeKm } = nearest;
    const track = this.neighbourhood.track(body);
    const velocityKmS = subtract(vec3(track.at(tS + 1)), track.at(tS));
    return { body, gmKm3S2, rangeKm, speedKmS: norm(subtract(vec3(state, 3), velocityKmS)) };
  }

  /** The body with the strongest tide at a place: the centre, or a third body in a flyby. */
  dominant(tS: number, positionKm: Vec3Like): Encounter {
    let dominant = this.centreFrom(positionKm);
    for (const each of this.thirdBodies.encounters(tS, positionKm))
      if (tidePerS2(each) > tidePerS2(dominant)) dominant = each;
    return dominant;
  }

  /** Enough for plans and covariances over the next hours: gravity to degree 2, the bodies that matter, and impulses. */
  coarse(tS: number, positionKm: Vec3Like): ForceModel {
    const leastTide = COARSE_TIDE_SHARE * tidePerS2(this.centreFrom(positionKm));
    const bodies = this.thirdBodies
      .encounters(tS, positionKm)
      .filter((each) => tidePerS2(each) > leastTide)
      .map(({ body }) => body);
    const settings = { gravityDegree: Math.min(2, this.degree), sunAndMoon: false, bodies, field: this.settings.field };
    const model = this.coarseModels.get(bodies.join()) ?? new ForceModel(settings, this.epoch, this.centre);
    this.coarseModels.set(bodies.join(), model);
    model.isCoarse = true;
    model.impulses = this.impulses;
    model.floorKm = Math.min(this.floorKm, BODIES[this.centre].radiusKm);
    return model;
  }

  /** The inverse of `dynamicalS`. Only a third body's pull can tell the two apart. */
  private missionS(tS: number): number {
    return this.slip ? tS - this.slip.at(tS)[0] : tS;
  }

  private centreFrom(positionKm: Vec3Like): Encounter {
    return { body: this.centre, gmKm3S2: this.gmKm3S2, rangeKm: norm(positionKm) };
  }

  private fromBodyKm(body: Body, tS: number, positionKm: Vec3Like): Vec3Like {
    return subtract(positionKm, this.neighbourhood.track(body).at(tS));
  }

  private degreeAbove(fade: number, radiusKm: number): number {
    const fadePerDegree = Math.max(0, Math.log(radiusKm / this.gravity.radiusKm));
    return Math.min(this.degree, Math.ceil(-Math.log(fade) / fadePerDegree));
  }

  private addHarmonics(sum: Float64Array, tS: number, positionKm: Vec3Like): void {
    if (this.degree < 2) return;
    const degree = this.degreeAbove(NEGLIGIBLE_FADE, norm(positionKm));
    if (degree < 2) return;
    const toBodyFixed = this.axes.at(tS);
    this.gravity.beyondJ2(rotate(toBodyFixed, positionKm), degree, this.harmonics);
    addScaled(sum, rotateBack(toBodyFixed, this.harmonics), 1);
  }

  /** The share of the Sun's disc in view. Where two bodies cross it at once, the deeper shadow counts. */
  private sunlight(tS: number, positionKm: Vec3Like): number {
    const { neighbourhood } = this;
    const sunKm = neighbourhood.track('sun').at(tS);
    let share = 1;
    for (const body of neighbourhood.near(tS, positionKm)) {
      const bodyKm = neighbourhood.track(body).at(tS);
      share = Math.min(share, sunlitShare(subtract(positionKm, bodyKm), subtract(sunKm, bodyKm), body));
    }
    return share;
  }

  private addSolarPressure(sum: Float64Array, tS: number, positionKm: Vec3Like): void {
    if (!this.settings.solarPressure) return;
    const { massKg, areaM2, cr } = this.settings.solarPressure;
    const fromSunKm = this.fromBodyKm('sun', tS, positionKm);
    const at1AuKmS2 = (SOLAR_PRESSURE_AT_1_AU_PA * cr * areaM2) / massKg / M_PER_KM;
    addScaled(sum, fromSunKm, (this.sunlight(tS, positionKm) * at1AuKmS2 * AU_KM ** 2) / norm(fromSunKm) ** 3);
  }
}
