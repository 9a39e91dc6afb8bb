import type { Centre } from '../../../core/bodies.js';
import type { EphemerisChoice } from '../../../core/ephemeris/kernels.js';
import { InputError } from '../../../core/input/input-error.js';
import { ddSplit } from '../../../core/math/double-double.js';
import type { Vec3, Vec3Like } from '../../../core/math/vec3.js';
import { canonicalPulsarName } from '../../../core/pulsar/names.js';
import type { Phase } from '../../../core/pulsar/phase.js';
import type { Instant } from '../../../core/time/instant.js';
import { formatUtc } from '../../../core/time/utc.js';
import type { ModelFile } from '../model-file.js';
import { readMonthlyTable } from '../par/monthly-table.js';
import { ParFile } from '../par/par-file.js';
import { Astrometry } from './astrometry.js';
import { type FitQuality, readFitQuality } from './fit-quality.js';
import { type Mismatch, chooseKernel } from './kernel-choice.js';
import { type BarycentricArrival, ORIGIN, SolarSystem, readShapiroBodies } from './solar-system.js';
import { type Solution, datesOutside, mjdOf, monthlySolutions, solutionOf } from './solutions.js';

/** Beyond this a double cannot count whole turns. */
const MAX_TURNS = 2 ** 52;

function readName(par: ParFile): string | undefined {
  const words = par.fields('PSR')?.slice(0, 2) ?? [];
  const name = /^PSR$/i.test(words[0]) ? words[1] : words[0];
  return name === undefined ? undefined : canonicalPulsarName(name);
}

/**
 * The full model of X-ray pulse phase, term for term as in Edwards, Hobbs and Manchester (2006), from a par file or
 * from Jodrell Bank's monthly table.
 */
export class TimingModel {
  readonly path: string;
  /** From the PSR line. */
  readonly name?: string;
  /** The unit vector towards the pulsar at POSEPOCH. */
  readonly direction: Vec3;
  /** F0; of a monthly table, the newest. */
  readonly frequencyHz: number;
  readonly solarSystem: SolarSystem;
  /** Set if it was fitted with another ephemeris than the one in use. */
  readonly mismatch?: Mismatch;
  /** What the user should know about how the file was read. */
  readonly warnings: readonly string[];
  /** What the file says of its own errors. */
  readonly quality: FitQuality;
  private readonly solutions: readonly Solution[];

  /** @param ephemeris by default, the nearest to the file's own among the user's kernels */
  constructor(
    readonly file: ModelFile,
    ephemeris?: EphemerisChoice,
  ) {
    const rows = readMonthlyTable(file);
    const par = new ParFile(rows?.at(-1)?.par ?? file);
    this.path = file.path;
    this.name = readName(par);
    const astrometry = new Astrometry(par);
    this.direction = astrometry.direction;
    const kernel = chooseKernel(par, this.direction, ephemeris);
    this.mismatch = kernel.mismatch;
    this.solarSystem = new SolarSystem(astrometry, readShapiroBodies(par), kernel.ephemeris, kernel.shiftKm);
    this.solutions = rows ? monthlySolutions(rows, this.solarSystem) : [solutionOf(par, this.solarSystem)];
    if (this.solutions.length === 0) {
      throw new InputError(file.path, 'the ephemeris reaches none of its rows', 'give rows from 1995 to 2040');
    }
    if (!rows) par.refuseUnused();
    const [oldest, newest] = [0, this.solutions.length - 1].map((index) => this.solutions[index].rotation);
    this.frequencyHz = newest.frequencyHz;
    const qualityOf = ({ par: each }: typeof newest): FitQuality =>
      readFitQuality(each, this.frequencyHz, this.direction);
    this.quality = { ...qualityOf(newest), start: qualityOf(oldest).start };
    this.warnings = par.warnings;
  }

  /** For an observer at the geocentre, at a GCRF position, or beyond the Earth at a position from `farCentre`. */
  phaseAt(time: Instant, positionKm?: Vec3Like, farCentre?: Centre): Phase {
    return this.phaseOf(this.solarSystem.arrival(time, positionKm, farCentre));
  }

  /** For a barycentred event, whose time is a TDB reading. It is taken to have been seen from the Earth. */
  phaseAtBarycentre(tdb: Instant): Phase {
    // Annual-orbital parallax depends on where the observer was, though not to within the light time.
    const { ephemeris } = this.solarSystem;
    const needsEarth = this.solutions[0].rotation.isBinary && ephemeris.covers(tdb);
    return this.phaseOf({ tdb, observerKm: needsEarth ? ephemeris.positionKm('earth', tdb) : ORIGIN });
  }

  phaseOf({ tdb, observerKm }: BarycentricArrival, { rotation, turns }: Solution = this.solutionAt(tdb)): Phase {
    const cycles = rotation.cyclesAt(tdb, observerKm);
    if (!(Math.abs(cycles.hi) < MAX_TURNS)) {
      const date = Number.isFinite(tdb.seconds) ? ` at ${formatUtc(tdb, 0)}` : '';
      throw new InputError(this.path, `the model gives no usable phase${date}`, 'check the size of its derivatives');
    }
    const { whole, fraction } = ddSplit(cycles);
    return { turns: whole + turns, fraction };
  }

  /** Geocentric phase that keeps to the row of a monthly table that holds at `middle`, with no step to the next. */
  smoothAround(middle: Instant): (time: Instant) => Phase {
    const solution = this.solutionAt(middle);
    return (time) => this.phaseOf(this.solarSystem.arrival(time), solution);
  }

  /** The TDB reading when a wavefront passes the barycentre, less the TT reading when it passes the observer. */
  barycentricDelayS(time: Instant, positionKm?: Vec3Like, farCentre?: Centre): number {
    return this.solarSystem.arrival(time, positionKm, farCentre).tdb.secondsSince(time);
  }

  /** The unit vector towards the pulsar, after proper motion. */
  directionAt(time: Instant): Vec3 {
    return this.solarSystem.astrometry.directionAt(time);
  }

  /** A warning if the model is used outside the dates that it was fitted to. */
  warningsFor(start: Instant, end: Instant): string[] {
    return datesOutside(this.solutions, this.path, start, end);
  }

  private solutionAt(time: Instant): Solution {
    const { solutions } = this;
    const mjd = mjdOf(time);
    return solutions.findLast(({ fromMjd }) => fromMjd <= mjd) ?? solutions[0];
  }
}
