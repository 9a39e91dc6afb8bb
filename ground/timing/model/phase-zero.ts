// Phase zero is the pulse of frequency TZRFRQ that reached the site TZRSITE at TZRMJD.
import { SPEED_OF_LIGHT_KM_S } from '../../../core/constants.js';
import { EARTH_ROTATION_RAD_S, gcrfToEarthFixed } from '../../../core/frames/earth-fixed.js';
import { rotateBack } from '../../../core/frames/rotation.js';
import { quote } from '../../../core/input/input-error.js';
import { type Vec3Like, cross, dot } from '../../../core/math/vec3.js';
import type { Instant } from '../../../core/time/instant.js';
import { fromMjd } from '../../../core/time/time-scales.js';
import type { ParFile } from '../par/par-file.js';
import { dispersionDelayS, dispersionMeasure } from './dispersion.js';
import { type Site, findSite } from './sites.js';
import { ORIGIN, type SolarSystem } from './solar-system.js';
import { type BarycentricScale, readingIn } from './time-scale.js';

export interface PhaseZero {
  /** When an X-ray of that pulse passed the barycentre, in the model's time scale. */
  readonly time: Instant;
  readonly observerKm: Vec3Like;
}

const CALIBRATE = 'find the offset with xnav calibrate';

function readSite(par: ParFile): Site {
  const code = par.fields('TZRSITE')?.[0] ?? '@';
  const site = findSite(code);
  if (site) return site;
  const cure = `check the code, or write coe, which moves phase zero by up to 21 ms, and ${CALIBRATE}`;
  throw par.error('TZRSITE', `the site ${quote(code)} is not known`, cure);
}

/** Then the model depends on where the ephemeris puts the barycentre, and not only on the Earth's path about it. */
export function hasBarycentricZero(par: ParFile): boolean {
  return par.number('TZRMJD') === 0 || readSite(par).kind === 'barycentre';
}

/** @param doppler the observer's speed towards the pulsar, over c */
function asXray(par: ParFile, radioArrival: Instant, doppler: number): Instant {
  // 0 stands for infinity, which PINT spells out.
  const frequencyMhz = /^INF/.test(par.word('TZRFRQ') ?? '') ? 0 : par.number('TZRFRQ', [0, 1e20]);
  if (frequencyMhz === 0) return radioArrival;
  if (frequencyMhz < 1) throw par.error('TZRFRQ', `${frequencyMhz} MHz is too low`, 'give it in MHz, or 0 for X-rays');
  return radioArrival.plus(-dispersionDelayS(dispersionMeasure(par, radioArrival), frequencyMhz * (1 - doppler)));
}

function fromEarth(
  par: ParFile,
  site: Site,
  time: Instant,
  solarSystem: SolarSystem,
  scale: BarycentricScale,
): PhaseZero {
  const rotation = gcrfToEarthFixed(time);
  const earthFixedKm = site.kind === 'radio' ? site.earthFixedKm : ORIGIN;
  const spinKmS = rotateBack(rotation, cross([0, 0, EARTH_ROTATION_RAD_S], earthFixedKm));
  const doppler = solarSystem.approach(time) + dot(spinKmS, solarSystem.astrometry.direction) / SPEED_OF_LIGHT_KM_S;
  const { tdb, observerKm } = solarSystem.arrival(time, rotateBack(rotation, earthFixedKm));
  return { time: asXray(par, readingIn(scale, tdb), doppler), observerKm };
}

/** Undefined, with a warning, if the file does not fix phase zero or the ephemeris does not reach it. */
export function readPhaseZero(par: ParFile, solarSystem: SolarSystem, scale: BarycentricScale): PhaseZero | undefined {
  par.pass('TZRSITE', 'TZRFRQ');
  if (par.number('TZRMJD') === 0) {
    par.warnings.push(`${par.path}: there is no TZRMJD, so phase zero is put at PEPOCH; ${CALIBRATE}`);
    return undefined;
  }
  const site = readSite(par);
  if (site.kind === 'barycentre') return { time: asXray(par, par.epoch('TZRMJD'), 0), observerKm: ORIGIN };
  const time = fromMjd(par.mjd('TZRMJD'), 'UTC');
  const usable = solarSystem.covering(time);
  if (!usable) {
    par.warnings.push(`${par.path}: the ephemeris does not reach TZRMJD, so phase zero is put at PEPOCH; ${CALIBRATE}`);
    return undefined;
  }
  if (usable !== solarSystem) {
    par.warnings.push(`${par.path}: ${solarSystem.ephemeris.name} does not reach TZRMJD, so DE405 places phase zero`);
  }
  if (site.kind === 'radio') {
    const effect = 'so phase zero may be off by microseconds';
    par.warnings.push(`${par.path}: TZRSITE is ${site.name}, and site clock corrections are not applied, ${effect}`);
  }
  return fromEarth(par, site, time, usable, scale);
}
