import type { Body, Centre } from '../../../core/bodies.js';
import { AU_KM, DAY_S, SOLAR_MASS_S, SPEED_OF_LIGHT_KM_S as C } from '../../../core/constants.js';
import { type Ephemeris, bundledEphemeris } from '../../../core/ephemeris/ephemeris.js';
import { type Vec3, type Vec3Like, add, dot, norm, scale, subtract, vec3 } from '../../../core/math/vec3.js';
import { Instant, J2000_MJD } from '../../../core/time/instant.js';
import { toUtc } from '../../../core/time/utc.js';
import type { ParFile } from '../par/par-file.js';
import type { Astrometry } from './astrometry.js';

/** A body, and the Sun's mass over its own (IAU 2009). */
type MassiveBody = readonly [Body, number];

const SUN: MassiveBody[] = [['sun', 1]];
const PLANETS: MassiveBody[] = [
  ['venus', 408_523.719],
  ['jupiter', 1047.348644],
  ['saturn', 3497.9018],
  ['uranus', 22_902.98],
  ['neptune', 19_412.26],
];

export const ORIGIN: Vec3 = [0, 0, 0];

/** A wavefront passing the solar system's barycentre. */
export interface BarycentricArrival {
  /** A TDB reading. */
  readonly tdb: Instant;
  /** Where it was seen, from the barycentre. */
  readonly observerKm: Vec3Like;
}

export function readShapiroBodies(par: ParFile): MassiveBody[] {
  // Left unsaid, TEMPO2 counts the planets; TEMPO and PINT do not.
  const planets = par.flag('PLANET_SHAPIRO') ?? par.fitter.mode === 'native';
  if (par.flag('NO_SS_SHAPIRO')) return [];
  return planets ? [...SUN, ...PLANETS] : SUN;
}

/** The way from an observer to the barycentre (Edwards, Hobbs and Manchester 2006, section 2.5). */
export class SolarSystem {
  private readonly origin = new Float64Array(6);
  private readonly body = new Float64Array(3);

  constructor(
    readonly astrometry: Astrometry,
    private readonly bodies: readonly MassiveBody[],
    readonly ephemeris: Ephemeris,
    /** Added to the kernel's positions, for a model that knows another barycentre. */
    private readonly shiftKm: Vec3 = ORIGIN,
  ) {}

  /** This, or failing that the same on the bundled ephemeris: users' kernels are often cut to the mission's dates. */
  covering(time: Instant): SolarSystem | undefined {
    if (this.ephemeris.covers(time)) return this;
    return bundledEphemeris().covers(time)
      ? new SolarSystem(this.astrometry, this.bodies, bundledEphemeris())
      : undefined;
  }

  /**
   * t_SSB = t + (TDB − TT) + v·x/c² + r·n/c − (r² − (r·n)²)/(2cd) + Σ 2(GM/c³)·ln((|s| − s·n)/AU).
   * @param farCentre beyond the Earth, the centre of the position; t then only labels a TDB, and there is no v·x/c².
   *   Without it the position is in GCRF, and t is that frame's own time.
   */
  arrival(time: Instant, positionKm: Vec3Like = ORIGIN, farCentre?: Centre): BarycentricArrival {
    const origin = this.ephemeris.state(farCentre ?? 'earth', time, this.origin);
    const n = this.astrometry.directionAt(time);
    const inKernelKm = add(origin, positionKm);
    const r = add(inKernelKm, this.shiftKm);
    const alongKm = dot(r, n);
    const simultaneityS = farCentre ? 0 : dot(vec3(origin, 3), positionKm) / (C * C);
    const einsteinS = this.ephemeris.tdbMinusTtS(time) + simultaneityS;
    const curvatureKm = 0.5 * (dot(r, r) - alongKm * alongKm) * this.astrometry.inverseDistancePerKm;
    let shapiroS = 0;
    for (const [body, massRatio] of this.bodies) {
      const s = subtract(this.ephemeris.positionKm(body, time, this.body), inKernelKm);
      shapiroS += ((2 * SOLAR_MASS_S) / massRatio) * Math.log((norm(s) - dot(s, n)) / AU_KM);
    }
    return { tdb: time.plus(einsteinS + (alongKm - curvatureKm) / C + shapiroS), observerKm: r };
  }

  /** The inverse of `arrival`: the TT at which the wavefront meets an observer who follows `positionAt`. */
  timeOfArrival(tdb: Instant, positionAt?: (time: Instant) => Vec3Like): Instant {
    // Each pass shrinks the error by v/c. The orbit is asked only once the time is right to within its light time.
    let time = tdb;
    for (let pass = 0; pass < 5; pass++) {
      time = time.plus(tdb.secondsSince(this.arrival(time, pass < 2 ? ORIGIN : positionAt?.(time)).tdb));
    }
    return time;
  }

  /** What a UTC clock on the Earth read, to a few milliseconds, as the wavefront of this TDB reading passed it. */
  utcReadingAtEarth(tdb: Instant): Instant {
    const ephemeris = this.covering(tdb)?.ephemeris;
    let time = tdb;
    for (let pass = 0; ephemeris?.covers(time) && pass < 2; pass++) {
      time = tdb.plus(-dot(ephemeris.positionKm('earth', time, this.body), this.astrometry.direction) / C);
    }
    const { mjdDay, secondOfDay } = toUtc(time);
    return Instant.fromTt((mjdDay - J2000_MJD) * DAY_S, secondOfDay);
  }

  /** n·v/c for the Earth: positive while it approaches the pulsar. */
  approach(time: Instant): number {
    return dot(this.astrometry.directionAt(time), vec3(this.ephemeris.state('earth', time, this.origin), 3)) / C;
  }

  /**
   * The n′ of φ(t, x) = φ₀(t + n′·x/c), which is c·(∂t_SSB/∂x)/(∂t_SSB/∂t) at the geocentre. To first order it is
   * n + v/c − (n·v/c)·n; parallax and the Sun's bending of light add a few nanoseconds at geostationary radius.
   */
  apparentDirection(time: Instant): Vec3 {
    const earth = this.ephemeris.state('earth', time, this.origin);
    const n = this.astrometry.directionAt(time);
    const across = (vector: Vec3Like): Vec3 => subtract(vector, scale(n, dot(vector, n)));
    let gradient = subtract(n, scale(across(earth), this.astrometry.inverseDistancePerKm));
    if (this.bodies.length > 0) {
      const s = subtract(this.ephemeris.positionKm('sun', time, this.body), earth);
      const bending = (2 * SOLAR_MASS_S * C) / (norm(s) - dot(s, n));
      gradient = add(gradient, scale(subtract(n, scale(s, 1 / norm(s))), bending));
    }
    const beta = scale(vec3(earth, 3), 1 / C);
    return scale(add(gradient, beta), 1 / (1 + dot(gradient, beta)));
  }
}
