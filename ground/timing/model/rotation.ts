import { type DoubleDouble, dd, ddAdd, ddSubtract } from '../../../core/math/double-double.js';
import type { Vec3Like } from '../../../core/math/vec3.js';
import type { Instant } from '../../../core/time/instant.js';
import { readBinary } from '../binary/binary.js';
import type { BinaryDelay } from '../binary/orbit.js';
import type { ParFile } from '../par/par-file.js';
import { type PhaseTerm, readIfunc, readIrregularities } from './irregularities.js';
import { readPhaseZero } from './phase-zero.js';
import type { SolarSystem } from './solar-system.js';
import { Spin } from './spin.js';
import { type BarycentricScale, readTimeScale, readingIn } from './time-scale.js';

/** What one solution says of the pulsar itself: how far it had turned when it sent a given wavefront. */
export class Rotation {
  readonly frequencyHz: number;
  private readonly timeScale: BarycentricScale;
  private readonly spin: Spin;
  private readonly binary?: BinaryDelay;
  private readonly irregularities: PhaseTerm[];
  /** TEMPO2 looks IFUNC up by the date at the telescope; PINT, like all else, by the date at the pulsar. */
  private readonly bySiteDate?: PhaseTerm;
  private readonly zeroCycles: DoubleDouble;

  constructor(
    readonly par: ParFile,
    private readonly solarSystem: SolarSystem,
  ) {
    this.spin = new Spin(par);
    this.frequencyHz = this.spin.frequencyHz;
    this.timeScale = readTimeScale(par);
    this.binary = readBinary(par, solarSystem.astrometry);
    this.irregularities = readIrregularities(par, this.spin);
    const ifunc = readIfunc(par, this.spin);
    if (ifunc && par.fitter.program === 'PINT') this.irregularities.push(ifunc);
    else this.bySiteDate = ifunc;

    const zero = readPhaseZero(par, solarSystem, this.timeScale);
    const cycles = zero ? this.countAt(zero.time, zero.observerKm, this.bySiteDate?.(par.epoch('TZRMJD'))) : dd(0);
    this.zeroCycles = ddAdd(cycles, dd(par.number('PHOFF')));
  }

  get isBinary(): boolean {
    return this.binary !== undefined;
  }

  /** From phase zero, for the wavefront that passes the barycentre at this TDB reading. */
  cyclesAt(tdb: Instant, observerKm: Vec3Like): DoubleDouble {
    const siteCycles = this.bySiteDate?.(this.solarSystem.utcReadingAtEarth(tdb));
    return ddSubtract(this.countAt(readingIn(this.timeScale, tdb), observerKm, siteCycles), this.zeroCycles);
  }

  /** @param arrival at the solar system's barycentre, in the model's time scale */
  private countAt(arrival: Instant, observerKm: Vec3Like, siteCycles: number = 0): DoubleDouble {
    const emission = this.binary ? arrival.plus(-this.binary(arrival, observerKm)) : arrival;
    let irregularCycles = siteCycles;
    for (const term of this.irregularities) irregularCycles += term(emission);
    return ddAdd(this.spin.cyclesAt(emission), dd(irregularCycles));
  }
}
