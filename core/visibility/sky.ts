import type { Centre } from '../bodies.js';
import { EARTH_RADIUS_KM, RAD_PER_DEG } from '../constants.js';
import { bodyTrack } from '../ephemeris/body-track.js';
import { EarthOrientation } from '../frames/earth-fixed.js';
import { earthFixedToGeodetic } from '../frames/geodetic.js';
import { rotate } from '../frames/rotation.js';
import type { CubicTable } from '../math/cubic-table.js';
import { logLinear } from '../math/log-linear.js';
import { type Vec3, type Vec3Like, dot } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import type { VisibilitySettings } from './settings.js';

export const OBSTRUCTIONS = ['sun', 'moon', 'earth', 'anomaly', 'pole'] as const;
export type Obstruction = (typeof OBSTRUCTIONS)[number];

/** Where each keep-out cone starts in a view's list: three numbers for its axis, then the cosine of its half angle. */
const SUN = 0;
const MOON = 4;
const EARTH = 8;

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
    return this.isInCone(EARTH, direction) ? 'earth' : this.zone;
  }

  private isInCone(at: number, direction: Vec3Like): boolean {
    const { cones } = this;
    return direction[0] * cones[at] + direction[1] * cones[at + 1] + direction[2] * cones[at + 2] > cones[at + 3];
  }
}

const GEOCENTRE = new Float64Array(3);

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

/** What a detector near the Earth can see, against TT seconds since the epoch. */
export class Sky {
  private readonly earth: EarthOrientation;
  private readonly sun: CubicTable;
  private readonly moon: CubicTable;
  private readonly cosSun: number;
  private readonly cosMoon: number;
  private readonly cosLimb: number;
  private readonly sinLimb: number;
  private readonly sinPolarLatitude: number;
  /** Earth-fixed. */
  private readonly dipole: Vec3;
  private readonly beltFactor: (earthRadii: number) => number;

  constructor(
    readonly settings: VisibilitySettings,
    epoch: Instant,
    readonly centre: Centre = 'earth',
  ) {
    const { poles, belts } = settings;
    this.earth = new EarthOrientation(epoch);
    this.sun = bodyTrack('sun', epoch);
    this.moon = bodyTrack('moon', epoch);
    this.cosSun = Math.cos(settings.sunKeepOutDeg * RAD_PER_DEG);
    this.cosMoon = Math.cos(settings.moonKeepOutDeg * RAD_PER_DEG);
    this.cosLimb = Math.cos(settings.earthKeepOutDeg * RAD_PER_DEG);
    this.sinLimb = Math.sin(settings.earthKeepOutDeg * RAD_PER_DEG);
    this.sinPolarLatitude = Math.sin(poles.beyondDeg * RAD_PER_DEG);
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
    const cones = [0, 0, 0, this.cosSun, 0, 0, 0, this.cosMoon, 0, 0, 0, NaN];
    aimCone(cones, SUN, this.sun.at(tS), positionKm);
    aimCone(cones, MOON, this.moon.at(tS), positionKm);
    const radiusKm = aimCone(cones, EARTH, GEOCENTRE, positionKm);
    // The Earth's cone is its angular radius plus the keep-out from the limb.
    const sinEarth = Math.min(1, EARTH_RADIUS_KM / radiusKm);
    cones[EARTH + 3] = Math.sqrt(1 - sinEarth * sinEarth) * this.cosLimb - sinEarth * this.sinLimb;
    return new View(
      cones,
      this.zoneAt(rotate(this.earth.at(tS), positionKm), radiusKm),
      this.beltFactor(radiusKm / EARTH_RADIUS_KM),
    );
  }

  private zoneAt(earthFixedKm: Vec3, radiusKm: number): 'anomaly' | 'pole' | undefined {
    if (this.inAnomaly(earthFixedKm, radiusKm)) return 'anomaly';
    const polar =
      this.settings.poles.enabled && Math.abs(dot(earthFixedKm, this.dipole)) > radiusKm * this.sinPolarLatitude;
    return polar ? 'pole' : undefined;
  }

  private inAnomaly(earthFixedKm: Vec3, radiusKm: number): boolean {
    const box = this.settings.anomaly;
    // Two cheap tests spare most places the geodetic conversion.
    if (!box.enabled || radiusKm > EARTH_RADIUS_KM + box.highestKm || (earthFixedKm[2] > 0 && box.northDeg <= 0))
      return false;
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
