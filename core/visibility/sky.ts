import { BODIES, type Body, type Centre } from '../bodies.js';
import { EARTH_RADIUS_KM, RAD_PER_DEG } from '../constants.js';
import { Neighbourhood, type Track } from '../ephemeris/neighbourhood.js';
import { EarthOrientation } from '../frames/earth-fixed.js';
import { earthFixedToGeodetic } from '../frames/geodetic.js';
import { rotate } from '../frames/rotation.js';
import { logLinear } from '../math/log-linear.js';
import { type Vec3, type Vec3Like, dot, subtract } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { LIMB_KEEP_OUT_DEG, type VisibilitySettings } from './settings.js';

export const OBSTRUCTIONS = ['sun', 'moon', 'earth', 'anomaly', 'pole', 'planet'] as const;
export type Obstruction = (typeof OBSTRUCTIONS)[number];

/** Where each keep-out cone starts in a view's list: three numbers for its axis, then the cosine of its half angle. */
const SUN = 0;
const MOON = 4;
const EARTH = 8;
/** No place is near two planets. */
const PLANET = 12;

/** The sky from one place at one time. A run makes tens of thousands, so its cones share one flat list. */
export class View {
  constructor(
    private readonly cones: readonly number[],
    /** The zone, if any, in which the detector is blind. */
    private readonly zone: 'anomaly' | 'pole' | undefined,
    /** What the radiation belts multiply the background rate by. */
    readonly backgroundFactor: number,
  ) {}

  get sunDirection(): Vec3 {
    return [this.cones[SUN], this.cones[SUN + 1], this.cones[SUN + 2]];
  }

  /** The first of `OBSTRUCTIONS` that hides a unit direction; undefined if it is visible. */
  obstruction(direction: Vec3Like): Obstruction | undefined {
    if (this.isInCone(SUN, direction)) return 'sun';
    if (this.isInCone(MOON, direction)) return 'moon';
    if (this.isInCone(EARTH, direction)) return 'earth';
    return this.zone ?? (this.isInCone(PLANET, direction) ? 'planet' : undefined);
  }

  private isInCone(at: number, direction: Vec3Like): boolean {
    const { cones } = this;
    return direction[0] * cones[at] + direction[1] * cones[at + 1] + direction[2] * cones[at + 2] > cones[at + 3];
  }
}

/** The magnetosphere ends about here, and with it the polar zones and the belts. */
const MAGNETOSPHERE_RADII = 15;
/** Precession takes the Earth's pole this far from the frame's in 900 years. */
const POLE_DRIFT_DEG = 5;
/** The cosine of a cone that holds nothing. */
const NO_CONE = 2;

/** Writes the unit vector from a position to a body, and returns their distance. */
function aimCone(cones: number[], at: number, bodyKm: Float64Array, positionKm: Vec3Like): number {
  const x = bodyKm[0] - positionKm[0];
  const y = bodyKm[1] - positionKm[1];
  const z = bodyKm[2] - positionKm[2];
  const distanceKm = Math.sqrt(x * x + y * y + z * z);
  cones[at] = x / distanceKm;
  cones[at + 1] = y / distanceKm;
  cones[at + 2] = z / distanceKm;
  return distanceKm;
}

interface Angle {
  readonly cos: number;
  readonly sin: number;
}

function angleOf(degrees: number): Angle {
  return { cos: Math.cos(degrees * RAD_PER_DEG), sin: Math.sin(degrees * RAD_PER_DEG) };
}

/** The cosine of a body's angular radius plus a keep-out from its limb. */
function cosBeyondLimb(sinRadius: number, keepOut: Angle): number {
  return Math.sqrt(1 - sinRadius * sinRadius) * keepOut.cos - sinRadius * keepOut.sin;
}

/** What a detector can see from a position about the centre, against TT seconds since the epoch. */
export class Sky {
  private readonly earthAxes: EarthOrientation;
  private readonly neighbourhood: Neighbourhood;
  private readonly sun: Track;
  private readonly moon: Track;
  private readonly earth: Track;
  private readonly cosSun: number;
  private readonly cosMoon: number;
  private readonly earthLimb: Angle;
  private readonly limb: Angle;
  private readonly magnetosphereKm: number;
  private readonly anomalyTopKm: number;
  private readonly sinPolarLatitude: number;
  /** Of the declination below which no polar zone reaches. */
  private readonly sinNeverPolar: number;
  /** Earth-fixed. */
  private readonly dipole: Vec3;
  private readonly beltFactor: (earthRadii: number) => number;

  constructor(
    readonly settings: VisibilitySettings,
    epoch: Instant,
    centre: Centre = 'earth',
  ) {
    const { anomaly, poles, belts } = settings;
    this.earthAxes = new EarthOrientation(epoch);
    this.neighbourhood = new Neighbourhood(epoch, centre);
    this.sun = this.neighbourhood.track('sun');
    this.moon = this.neighbourhood.track('moon');
    this.earth = this.neighbourhood.track('earth');
    this.cosSun = Math.cos(settings.sunKeepOutDeg * RAD_PER_DEG);
    this.cosMoon = Math.cos(settings.moonKeepOutDeg * RAD_PER_DEG);
    this.earthLimb = angleOf(settings.earthKeepOutDeg);
    this.limb = angleOf(settings.limbKeepOutDeg ?? LIMB_KEEP_OUT_DEG);
    const listedRadii = Math.max(...belts.factors.map(([radii]) => radii), 1 + anomaly.highestKm / EARTH_RADIUS_KM);
    this.magnetosphereKm = EARTH_RADIUS_KM * Math.max(MAGNETOSPHERE_RADII, listedRadii);
    this.sinPolarLatitude = Math.sin(poles.beyondDeg * RAD_PER_DEG);
    const tiltDeg = 90 - Math.abs(poles.dipoleLatitudeDeg);
    this.sinNeverPolar = Math.sin(Math.max(0, poles.beyondDeg - tiltDeg - POLE_DRIFT_DEG) * RAD_PER_DEG);
    this.anomalyTopKm = EARTH_RADIUS_KM + anomaly.highestKm;
    const latitude = poles.dipoleLatitudeDeg * RAD_PER_DEG;
    const longitude = poles.dipoleLongitudeDeg * RAD_PER_DEG;
    this.dipole = [
      Math.cos(latitude) * Math.cos(longitude),
      Math.cos(latitude) * Math.sin(longitude),
      Math.sin(latitude),
    ];
    this.beltFactor = belts.enabled ? logLinear(belts.factors) : () => 1;
  }

  viewFrom(tS: number, positionKm: Vec3Like): View {
    const cones = [0, 0, 0, NO_CONE, 0, 0, 0, NO_CONE, 0, 0, 0, NO_CONE, 0, 0, 0, NO_CONE];
    cones[SUN + 3] = Math.min(this.cosSun, this.cosDisc('sun', aimCone(cones, SUN, this.sun.at(tS), positionKm)));
    let earthKm = Infinity;
    for (const body of this.neighbourhood.near(tS, positionKm)) {
      if (body === 'earth') {
        earthKm = aimCone(cones, EARTH, this.earth.at(tS), positionKm);
        cones[EARTH + 3] = cosBeyondLimb(Math.min(1, EARTH_RADIUS_KM / earthKm), this.earthLimb);
      } else if (body === 'moon') {
        const cosDisc = this.cosDisc(body, aimCone(cones, MOON, this.moon.at(tS), positionKm));
        cones[MOON + 3] = Math.min(this.cosMoon, cosDisc);
      } else {
        const bodyKm = this.neighbourhood.track(body).at(tS);
        cones[PLANET + 3] = this.cosDisc(body, aimCone(cones, PLANET, bodyKm, positionKm));
      }
    }
    if (earthKm > this.magnetosphereKm) return new View(cones, undefined, 1);
    // Above the anomaly and near the equator there is no zone, however the Earth is turned.
    const isClear = earthKm > this.anomalyTopKm && Math.abs(cones[EARTH + 2]) < this.sinNeverPolar;
    const zone = isClear ? undefined : this.zoneAt(tS, positionKm, earthKm);
    return new View(cones, zone, this.beltFactor(earthKm / EARTH_RADIUS_KM));
  }

  /** The cone of a body's disc and the keep-out from its limb, which at most doubles it. */
  private cosDisc(body: Body, distanceKm: number): number {
    const sin = Math.min(1, BODIES[body].radiusKm / distanceKm);
    return sin < this.limb.sin ? 1 - 2 * sin * sin : cosBeyondLimb(sin, this.limb);
  }

  private zoneAt(tS: number, positionKm: Vec3Like, radiusKm: number): 'anomaly' | 'pole' | undefined {
    const earthFixedKm = rotate(this.earthAxes.at(tS), subtract(positionKm, this.earth.at(tS)));
    if (this.inAnomaly(earthFixedKm, radiusKm)) return 'anomaly';
    const polar =
      this.settings.poles.enabled && Math.abs(dot(earthFixedKm, this.dipole)) > radiusKm * this.sinPolarLatitude;
    return polar ? 'pole' : undefined;
  }

  private inAnomaly(earthFixedKm: Vec3, radiusKm: number): boolean {
    const box = this.settings.anomaly;
    // Two cheap tests spare most places the geodetic conversion.
    if (!box.enabled || radiusKm > this.anomalyTopKm || (earthFixedKm[2] > 0 && box.northDeg <= 0)) return false;
    const { latitudeDeg, longitudeDeg, altitudeKm } = earthFixedToGeodetic(earthFixedKm);
    return (
      altitudeKm >= box.lowestKm &&
      altitudeKm <= box.highestKm &&
      latitudeDeg >= box.southDeg &&
      latitudeDeg <= box.northDeg &&
      longitudeDeg >= box.westDeg &&
      longitudeDeg <= box.eastDeg
    );
  }
}
