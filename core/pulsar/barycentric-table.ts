// The onboard timing model for flight beyond the Earth: polynomials for the barycentre, and the delays on the way there.
import type { Centre } from '../bodies.js';
import { AU_KM, SPEED_OF_LIGHT_KM_S as C, SOLAR_MASS_S } from '../constants.js';
import { CENTRE_VELOCITY, SUN_FROM_CENTRE, TDB_MINUS_TT, centreTrack } from '../ephemeris/centre-track.js';
import type { CubicTable } from '../math/cubic-table.js';
import { type Vec3, type Vec3Like, dot, norm, scale, vec3 } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { type OnboardPhases, type PhasePolynomial, PiecewisePhase } from './phase-table.js';
import type { Phase } from './phase.js';

/** Where a pulsar is. */
export interface SkyPosition {
  readonly epoch: PhasePolynomial['middle'];
  /** The unit vector from the barycentre at the epoch, and its rate of change in 1/s. */
  readonly direction: readonly number[];
  readonly directionRate: readonly number[];
  readonly inverseDistancePerKm: number;
}

export interface BarycentricPhases extends SkyPosition {
  /** Against the TDB at which a wavefront passes DE405's barycentre. */
  readonly polynomials: readonly PhasePolynomial[];
  /** The greatest distance from the barycentre at which the table is used. */
  readonly reachKm: number;
}

const ORIGIN: Vec3 = [0, 0, 0];
/** No centre is ever further than this from the barycentre. */
const FARTHEST_KM = { earth: 1.03 * AU_KM, moon: 1.03 * AU_KM, sun: 0.011 * AU_KM };
/** |s| − s·n at the Sun's limb, from 100 AU. Nothing nearer is ever seen, and this keeps the logarithm finite. */
const LEAST_SHAPIRO_KM = 10;
/** The Earth's mean rate of TDB − TT is 0; this span gives the rate of the moment. */
const EINSTEIN_STEP_S = 1;

/** Beyond the light time, this much is left at each end of a table, for TDB − TT and the lesser delays. */
export const SPARE_S = 1;

/** The way from an observer to the barycentre (Edwards, Hobbs and Manchester 2006, section 2.5), with no planets. */
export class BarycentricDelay {
  /** Of the latest call: the direction n, and c·∂(delay)/∂x. */
  private readonly n = new Float64Array(3);
  private readonly slope = new Float64Array(3);
  private readonly track: CubicTable;
  private readonly epochS: number;

  constructor(
    private readonly sky: SkyPosition,
    centre: Centre,
  ) {
    this.track = centreTrack(centre);
    this.epochS = sky.epoch.seconds + sky.epoch.fraction;
  }

  directionAt(time: Instant): Vec3 {
    return vec3(this.turnTo(time.roughTtS));
  }

  /** t_SSB − t = (TDB − TT) + r·n/c − (r² − (r·n)²)/(2cd) + 2(GM/c³)·ln((|s| − s·n)/AU), with s towards the Sun. */
  delayS(time: Instant, positionKm: Vec3Like): number {
    const ttS = time.roughTtS;
    const n = this.turnTo(ttS);
    const track = this.track.at(ttS);
    let [alongKm, rangeKm2, sunAlongKm, sunRangeKm2] = [0, 0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const r = track[axis] + positionKm[axis];
      const s = track[SUN_FROM_CENTRE + axis] - positionKm[axis];
      alongKm += r * n[axis];
      rangeKm2 += r * r;
      sunAlongKm += s * n[axis];
      sunRangeKm2 += s * s;
    }
    const { inverseDistancePerKm } = this.sky;
    const sunRangeKm = Math.sqrt(sunRangeKm2) || 1;
    const detourKm = Math.max(LEAST_SHAPIRO_KM, sunRangeKm - sunAlongKm);
    const bending = (2 * SOLAR_MASS_S * C) / detourKm;
    for (let axis = 0; axis < 3; axis++) {
      const acrossKm = track[axis] + positionKm[axis] - alongKm * n[axis];
      const sunward = (track[SUN_FROM_CENTRE + axis] - positionKm[axis]) / sunRangeKm;
      this.slope[axis] = n[axis] - acrossKm * inverseDistancePerKm + bending * (n[axis] - sunward);
    }
    const curvatureKm = 0.5 * (rangeKm2 - alongKm * alongKm) * inverseDistancePerKm;
    return track[TDB_MINUS_TT] + (alongKm - curvatureKm) / C + 2 * SOLAR_MASS_S * Math.log(detourKm / AU_KM);
  }

  /** The delay, with its gradient in s/km. */
  withGradient(time: Instant, positionKm: Vec3Like): { delayS: number; gradient: Vec3 } {
    return { delayS: this.delayS(time, positionKm), gradient: scale(this.slope, 1 / C) };
  }

  /** The delay, with its rate of change along a path. Without a velocity the observer moves with the centre. */
  withRate(time: Instant, state: ArrayLike<number>): { delayS: number; rate: number } {
    const delayS = this.delayS(time, state);
    const laterS = this.track.at(time.roughTtS + EINSTEIN_STEP_S)[TDB_MINUS_TT];
    const track = this.track.at(time.roughTtS);
    let speedKmS = 0;
    for (let axis = 0; axis < 3; axis++) {
      speedKmS += this.slope[axis] * (track[CENTRE_VELOCITY + axis] + (state[3 + axis] ?? 0));
      speedKmS += this.sky.directionRate[axis] * (track[axis] + state[axis]);
    }
    return { delayS, rate: speedKmS / C + (laterS - track[TDB_MINUS_TT]) / EINSTEIN_STEP_S };
  }

  private turnTo(ttS: number): Float64Array {
    const { n } = this;
    const { direction, directionRate } = this.sky;
    for (let axis = 0; axis < 3; axis++) n[axis] = direction[axis] + directionRate[axis] * (ttS - this.epochS);
    const length = Math.sqrt(dot(n, n));
    for (let axis = 0; axis < 3; axis++) n[axis] /= length;
    return n;
  }
}

/** φ(t, x) = φ_SSB(t + delay(t, x)). Wherever the observer is, t only labels a TDB, as it would at the geocentre. */
export class BarycentricTable implements OnboardPhases {
  /** The polynomials reach further, by the light time of `reachKm`. */
  readonly start: Instant;
  readonly end: Instant;
  private readonly polynomials: PiecewisePhase;
  private readonly fromCentre: BarycentricDelay;
  private readonly fromEarth: BarycentricDelay;
  private readonly reachKm: number;

  constructor(phases: BarycentricPhases, centre: Centre = 'earth') {
    this.polynomials = new PiecewisePhase(phases.polynomials);
    this.fromCentre = new BarycentricDelay(phases, centre);
    this.fromEarth = new BarycentricDelay(phases, 'earth');
    this.reachKm = phases.reachKm - FARTHEST_KM[centre];
    const marginS = phases.reachKm / C + SPARE_S;
    this.start = this.polynomials.start.plus(marginS);
    this.end = this.polynomials.end.plus(-marginS);
  }

  covers(time: Instant): boolean {
    return time.secondsSince(this.start) >= -SPARE_S / 100 && time.secondsSince(this.end) <= SPARE_S / 100;
  }

  reaches(positionKm: Vec3Like): boolean {
    return norm(positionKm) <= this.reachKm;
  }

  phaseAt(time: Instant, positionKm?: Vec3Like): Phase {
    const delayS = positionKm ? this.fromCentre.delayS(time, positionKm) : this.fromEarth.delayS(time, ORIGIN);
    return this.polynomials.phaseAt(time.plus(delayS));
  }

  frequencyHz(time: Instant, state?: ArrayLike<number>): number {
    const { delayS, rate } = state ? this.fromCentre.withRate(time, state) : this.fromEarth.withRate(time, ORIGIN);
    return (1 + rate) * this.polynomials.frequencyHz(time.plus(delayS));
  }

  gradientAt(time: Instant, positionKm: Vec3Like): Vec3 {
    const { delayS, gradient } = this.fromCentre.withGradient(time, positionKm);
    return scale(gradient, this.polynomials.frequencyHz(time.plus(delayS)));
  }

  directionAt(time: Instant): Vec3 {
    return this.fromCentre.directionAt(time);
  }
}

/** A table must serve the Earth too, where tables are compared. */
export const LEAST_REACH_KM = FARTHEST_KM.earth;
