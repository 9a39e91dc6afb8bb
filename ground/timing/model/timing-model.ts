import { DAY_S } from '../../../core/constants.js';
import { type Ephemeris, bundledEphemeris } from '../../../core/ephemeris/ephemeris.js';
import { InputError } from '../../../core/input/input-error.js';
import { type DoubleDouble, dd, ddAdd, ddSplit, ddSubtract } from '../../../core/math/double-double.js';
import type { Vec3, Vec3Like } from '../../../core/math/vec3.js';
import { canonicalPulsarName } from '../../../core/pulsar/names.js';
import type { Phase } from '../../../core/pulsar/phase.js';
import { type Instant, J2000_MJD } from '../../../core/time/instant.js';
import { formatUtc } from '../../../core/time/utc.js';
import { readBinary } from '../binary/binary.js';
import type { BinaryDelay } from '../binary/orbit.js';
import type { ModelFile } from '../model-file.js';
import { ParFile } from '../par/par-file.js';
import { Astrometry } from './astrometry.js';
import { type FitQuality, readFitQuality } from './fit-quality.js';
import { type PhaseTerm, readIrregularities } from './irregularities.js';
import { readPhaseZero } from './phase-zero.js';
import { ORIGIN, SolarSystem, readShapiroBodies } from './solar-system.js';
import { Spin } from './spin.js';
import { type BarycentricScale, readTimeScale, readingIn } from './time-scale.js';

/** Beyond this a double cannot count whole turns. */
const MAX_TURNS = 2 ** 52;

function readName(par: ParFile): string | undefined {
  const words = par.fields('PSR')?.slice(0, 2) ?? [];
  const name = /^PSR$/i.test(words[0]) ? words[1] : words[0];
  return name === undefined ? undefined : canonicalPulsarName(name);
}

/** A par file's full model of X-ray pulse phase, term for term as in Edwards, Hobbs and Manchester (2006). */
export class TimingModel {
  readonly path: string;
  /** From the PSR line. */
  readonly name?: string;
  /** The unit vector towards the pulsar at POSEPOCH. */
  readonly direction: Vec3;
  /** F0. */
  readonly frequencyHz: number;
  readonly solarSystem: SolarSystem;
  /** What the user should know about how the file was read. */
  readonly warnings: readonly string[];
  /** What the file says of its own errors. */
  readonly quality: FitQuality;
  private readonly timeScale: BarycentricScale;
  private readonly spin: Spin;
  private readonly astrometry: Astrometry;
  private readonly binary?: BinaryDelay;
  private readonly irregularities: PhaseTerm[];
  private readonly zeroCycles: DoubleDouble;
  private readonly fittedMjd: { readonly start: number; readonly finish: number };

  constructor(file: ModelFile, ephemeris: Ephemeris = bundledEphemeris()) {
    const par = new ParFile(file);
    this.path = file.path;
    this.name = readName(par);
    this.spin = new Spin(par);
    this.frequencyHz = this.spin.frequencyHz;
    this.timeScale = readTimeScale(par);
    this.astrometry = new Astrometry(par, this.spin.epoch);
    this.direction = this.astrometry.direction;
    this.solarSystem = new SolarSystem(this.astrometry, readShapiroBodies(par), ephemeris);
    this.binary = readBinary(par, this.astrometry);
    this.irregularities = readIrregularities(par, this.spin);
    this.fittedMjd = { start: par.number('START'), finish: par.number('FINISH') || Infinity };

    const zero = readPhaseZero(par, this.solarSystem, this.timeScale);
    this.zeroCycles = ddAdd(zero ? this.cyclesAt(zero.time, zero.observerKm) : dd(0), dd(par.number('PHOFF')));
    const fittedWith = par.word('EPHEM')?.slice(0, 40) ?? ephemeris.name;
    if (!fittedWith.includes(ephemeris.name)) {
      const cure = 'phases may be off by microseconds; give that kernel with --ephemeris';
      par.warnings.push(`${file.path}: EPHEM is ${fittedWith}, but ${ephemeris.name} is in use, so ${cure}`);
    }
    par.refuseUnused();
    this.quality = readFitQuality(par, this.frequencyHz, this.direction);
    this.warnings = par.warnings;
  }

  /** For an observer at a GCRF position, or at the geocentre. */
  phaseAt(time: Instant, positionKm?: Vec3Like): Phase {
    const { tdb, observerKm } = this.solarSystem.arrival(time, positionKm);
    return this.phaseOfArrival(tdb, observerKm);
  }

  /** For a barycentred event, whose time is a TDB reading. It is taken to have been seen from the Earth. */
  phaseAtBarycentre(tdb: Instant): Phase {
    // Annual-orbital parallax depends on where the observer was, though not to within the light time.
    const { ephemeris } = this.solarSystem;
    return this.phaseOfArrival(tdb, this.binary && ephemeris.covers(tdb) ? ephemeris.positionKm('earth', tdb) : ORIGIN);
  }

  /** The TDB reading when a wavefront passes the barycentre, less the TT reading when it passes the observer. */
  barycentricDelayS(time: Instant, positionKm?: Vec3Like): number {
    return this.solarSystem.arrival(time, positionKm).tdb.secondsSince(time);
  }

  /** The unit vector towards the pulsar, after proper motion. */
  directionAt(time: Instant): Vec3 {
    return this.astrometry.directionAt(time);
  }

  /** A warning if the model is used outside the dates that it was fitted to. */
  warningsFor(start: Instant, end: Instant): string[] {
    const [firstMjd, lastMjd] = [start, end].map((time) => time.roughTtS / DAY_S + J2000_MJD);
    const { start: startMjd, finish: finishMjd } = this.fittedMjd;
    const overruns = [
      { days: startMjd - firstMjd, edge: `before START (MJD ${startMjd.toFixed(1)})` },
      { days: lastMjd - finishMjd, edge: `after FINISH (MJD ${finishMjd.toFixed(1)})` },
    ];
    return overruns
      .filter(({ days }) => days > 0)
      .map(({ days, edge }) => `${this.path}: used up to ${days.toFixed(1)} days ${edge}, where its phase may drift`);
  }

  private phaseOfArrival(tdb: Instant, observerKm: Vec3Like): Phase {
    const cycles = ddSubtract(this.cyclesAt(readingIn(this.timeScale, tdb), observerKm), this.zeroCycles);
    if (!(Math.abs(cycles.hi) < MAX_TURNS)) {
      const date = Number.isFinite(tdb.seconds) ? ` at ${formatUtc(tdb, 0)}` : '';
      throw new InputError(this.path, `the model gives no usable phase${date}`, 'check the size of its derivatives');
    }
    const { whole, fraction } = ddSplit(cycles);
    return { turns: whole, fraction };
  }

  /** @param arrival at the solar system's barycentre, in the model's time scale */
  private cyclesAt(arrival: Instant, observerKm: Vec3Like): DoubleDouble {
    const emission = this.binary ? arrival.plus(-this.binary(arrival, observerKm)) : arrival;
    let irregularCycles = 0;
    for (const term of this.irregularities) irregularCycles += term(emission);
    return ddAdd(this.spin.cyclesAt(emission), dd(irregularCycles));
  }
}
