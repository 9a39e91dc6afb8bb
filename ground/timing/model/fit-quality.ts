// What a par file says of its own errors. None of it changes a phase, so a line that cannot be read counts as absent.
import { DAY_S, RAD_PER_DEG, TWO_PI } from '../../../core/constants.js';
import { parseNumber } from '../../../core/input/text.js';
import { dd } from '../../../core/math/double-double.js';
import type { Vec3 } from '../../../core/math/vec3.js';
import { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';
import { JULIAN_YEAR_S, RAD_PER_MAS } from './units.js';

/** TEMPO's RNAMP, in µs·yr^½, over the dimensionless amplitude of TNRedAmp. */
const RNAMP_PER_AMPLITUDE = (365.24 * DAY_S * 1e6) / (TWO_PI * Math.sqrt(3));
const OBLIQUITY_RAD = 23.4393 * RAD_PER_DEG;

/** Timing noise with the spectrum A²/(12π²)·(f·yr)^−index, in yr³. */
export interface RedNoise {
  readonly amplitude: number;
  readonly index: number;
}

/** On the sky, towards rising ecliptic longitude and latitude. */
export type SkySigmasRad = readonly [longitude: number, latitude: number];

export interface FitQuality {
  readonly start?: Instant;
  readonly finish?: Instant;
  readonly redNoise?: RedNoise;
  /** |F1/F0|. */
  readonly spinDownPerS: number;
  /** Missing if the file states no uncertainty of its position. */
  readonly positionSigmasAt?: (time: Instant) => SkySigmasRad;
}

function valueOf(par: ParFile, name: string): number | undefined {
  return parseNumber(par.fields(name)?.[0] ?? '');
}

/** A value is followed by a fit flag, an uncertainty, or both. */
function sigmaOf(par: ParFile, name: string): number | undefined {
  const [, second = '', third] = par.fields(name) ?? [];
  const sigma = parseNumber(third ?? (/^[012]$/.test(second) ? '' : second));
  return sigma !== undefined && sigma > 0 ? sigma : undefined;
}

/** Programs print a date that was never set as 0. */
function dateOf(par: ParFile, name: string): Instant | undefined {
  const mjd = valueOf(par, name) ?? 0;
  return mjd >= 15_000 && mjd <= 100_000 ? Instant.fromTtMjd(dd(mjd)) : undefined;
}

function readRedNoise(par: ParFile): RedNoise | undefined {
  const logAmplitude = valueOf(par, 'TNREDAMP') ?? 0;
  const [amplitude, index = 4] =
    logAmplitude < 0
      ? [10 ** logAmplitude, valueOf(par, 'TNREDGAM')]
      : [(valueOf(par, 'RNAMP') ?? 0) / RNAMP_PER_AMPLITUDE, valueOf(par, 'RNIDX')];
  return amplitude > 0 && amplitude < 1e-5 && Math.abs(index) <= 10 ? { amplitude, index: Math.abs(index) } : undefined;
}

function readSpinDownPerS(par: ParFile, frequencyHz: number): number {
  const ratePerS = par.has('F1') ? (valueOf(par, 'F1') ?? 0) / frequencyHz : par.rate('P1', 1e-15) * frequencyHz;
  return Math.abs(ratePerS);
}

/** Turns independent errors in right ascension and declination to ecliptic axes, less the correlation that it makes. */
function toEcliptic([eastRad, northRad]: SkySigmasRad, [x, y, z]: Vec3): SkySigmasRad {
  const [sin, cos] = [Math.sin(OBLIQUITY_RAD), Math.cos(OBLIQUITY_RAD)];
  const turnRad = Math.atan2(sin * x, cos * (1 - z * z) + sin * y * z);
  const [along, across] = [Math.cos(turnRad), Math.sin(turnRad)];
  return [Math.hypot(along * eastRad, across * northRad), Math.hypot(across * eastRad, along * northRad)];
}

function readPositionSigmas(par: ParFile, direction: Vec3): FitQuality['positionSigmasAt'] {
  const isEcliptic = sigmaOf(par, 'ELONG') !== undefined;
  const axes = isEcliptic ? ['ELONG', 'ELAT', 'PMELONG', 'PMELAT'] : ['RAJ', 'DECJ', 'PMRA', 'PMDEC'];
  const [east, north, eastMotion = 0, northMotion = 0] = axes.map((name) => sigmaOf(par, name));
  if (east === undefined || north === undefined) return undefined;
  // Ecliptic uncertainties are in degrees, and the others in the seconds of their own notation.
  const [eastDeg, northDeg] = isEcliptic
    ? [east * Math.cos((valueOf(par, 'ELAT') ?? 0) * RAD_PER_DEG), north]
    : [(15 * east * Math.hypot(direction[0], direction[1])) / 3600, north / 3600];
  const epoch = dateOf(par, 'POSEPOCH') ?? dateOf(par, 'PEPOCH');
  return (time) => {
    const years = epoch ? time.secondsSince(epoch) / JULIAN_YEAR_S : 0;
    const carried = (sigmaDeg: number, masPerYear: number): number =>
      Math.hypot(sigmaDeg * RAD_PER_DEG, masPerYear * RAD_PER_MAS * years);
    const sigmas = [carried(eastDeg, eastMotion), carried(northDeg, northMotion)] as const;
    return isEcliptic ? sigmas : toEcliptic(sigmas, direction);
  };
}

export function readFitQuality(par: ParFile, frequencyHz: number, direction: Vec3): FitQuality {
  return {
    start: dateOf(par, 'START'),
    finish: dateOf(par, 'FINISH'),
    redNoise: readRedNoise(par),
    spinDownPerS: readSpinDownPerS(par, frequencyHz),
    positionSigmasAt: readPositionSigmas(par, direction),
  };
}
