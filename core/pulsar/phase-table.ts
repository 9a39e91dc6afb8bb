import { SPEED_OF_LIGHT_KM_S } from '../constants.js';
import { polynomialAt, polynomialSlopeAt } from '../math/polynomial.js';
import { type Vec3, type Vec3Like, scale } from '../math/vec3.js';
import { Instant } from '../time/instant.js';
import { formatUtc } from '../time/utc.js';
import { type Phase, phaseOf } from './phase.js';

/** Phase = turns + Σ coefficients[k]·dtᵏ, for dt = t − middle in TT seconds, within `halfSpanS`. */
export interface PhasePolynomial {
  readonly middle: { readonly seconds: number; readonly fraction: number };
  readonly halfSpanS: number;
  readonly turns: number;
  readonly coefficients: readonly number[];
}

/** A polynomial for the geocentre, with the apparent direction n′ at its middle and that vector's rate in 1/s. */
export interface TableSegment extends PhasePolynomial {
  readonly direction: readonly number[];
  readonly directionRate: readonly number[];
}

/** The onboard timing model, of either kind. Positions are from the flight's centre; with none, it is at the geocentre. */
export interface OnboardPhases {
  readonly start: Instant;
  readonly end: Instant;
  covers(time: Instant): boolean;
  /** Whether it holds so far from the centre. */
  reaches(positionKm: Vec3Like): boolean;
  phaseAt(time: Instant, positionKm?: Vec3Like): Phase;
  frequencyHz(time: Instant, state?: ArrayLike<number>): number;
  /** ∂φ/∂x, in cycles a kilometre. */
  gradientAt(time: Instant, positionKm: Vec3Like): Vec3;
  /** Towards the pulsar. Its length is within 10⁻⁴ of 1. */
  directionAt(time: Instant): Vec3;
}

/** Polycos round their middles, which leaves slivers between spans. */
export const SLIVER_S = 0.01;
/** The light time from beyond the Moon. */
const LIGHT_TIME_S = 2;

function secondsFromMiddle({ middle }: PhasePolynomial, time: PhasePolynomial['middle']): number {
  return time.seconds - middle.seconds + (time.fraction - middle.fraction);
}

/** The instant `offsetS` from a polynomial's middle. */
export function timeIn({ middle }: PhasePolynomial, offsetS: number): Instant {
  return Instant.fromTt(middle.seconds, middle.fraction).plus(offsetS);
}

/** Polynomials in order of time. Where spans overlap, the nearest middle wins, as in TEMPO. */
export class PiecewisePhase<Piece extends PhasePolynomial = PhasePolynomial> {
  readonly segments: readonly Piece[];
  readonly start: Instant;
  readonly end: Instant;
  private index = 0;

  constructor(segments: readonly Piece[]) {
    if (segments.length === 0) throw new RangeError('a phase table needs a segment');
    this.segments = segments.toSorted((a, b) => secondsFromMiddle(b, a.middle));
    const [first, last] = [this.segments[0], this.segments[segments.length - 1]];
    this.start = timeIn(first, -first.halfSpanS);
    this.end = timeIn(last, last.halfSpanS);
  }

  /** False before the start, after the end and in any gap. */
  covers(time: Instant): boolean {
    return this.find(time, SLIVER_S) !== undefined;
  }

  /** At the place that the polynomials are for. */
  phaseAt(time: Instant): Phase {
    const segment = this.segmentAt(time);
    return phaseOf(segment.turns, polynomialAt(segment.coefficients, secondsFromMiddle(segment, time)));
  }

  frequencyHz(time: Instant): number {
    const segment = this.segmentAt(time);
    return polynomialSlopeAt(segment.coefficients, secondsFromMiddle(segment, time));
  }

  protected segmentAt(time: Instant): Piece {
    const segment = this.find(time, SLIVER_S) ?? this.find(time, LIGHT_TIME_S);
    if (!segment) throw new RangeError(`the phase table does not cover ${formatUtc(time)}Z`);
    return segment;
  }

  /** Walks from the last answer, since times mostly come in order. */
  private find(time: Instant, slackS: number): Piece | undefined {
    const { segments } = this;
    let i = this.index;
    while (i > 0 && secondsFromMiddle(segments[i], time) < 0) i--;
    while (i + 1 < segments.length && secondsFromMiddle(segments[i + 1], time) >= 0) i++;
    this.index = i;
    const before = segments[i];
    const after = segments[Math.min(i + 1, segments.length - 1)];
    const sinceS = Math.abs(secondsFromMiddle(before, time));
    const untilS = Math.abs(secondsFromMiddle(after, time));
    const inBefore = sinceS <= before.halfSpanS + slackS;
    if (untilS <= after.halfSpanS + slackS && (untilS < sinceS || !inBefore)) return after;
    return inBefore ? before : undefined;
  }
}

/** n′·v/c, for the vector v at `offset`. */
function alongSight(segment: TableSegment, dtS: number, vector: Vec3Like, offset: number): number {
  let sum = 0;
  for (let i = 0; i < 3; i++) sum += (segment.direction[i] + segment.directionRate[i] * dtS) * vector[offset + i];
  return sum / SPEED_OF_LIGHT_KM_S;
}

/** The onboard timing model near the Earth: φ(t, x) = φ₀(t + n′·x/c). It throws a `RangeError` rather than extrapolate. */
export class PhaseTable extends PiecewisePhase<TableSegment> implements OnboardPhases {
  reaches(): boolean {
    return true;
  }

  /** At a GCRF position, or at the geocentre. */
  override phaseAt(time: Instant, positionKm?: Vec3Like): Phase {
    const segment = this.segmentAt(time);
    const dtS = secondsFromMiddle(segment, time);
    const leadS = positionKm ? alongSight(segment, dtS, positionKm, 0) : 0;
    return phaseOf(segment.turns, polynomialAt(segment.coefficients, dtS + leadS));
  }

  /** The pulse frequency seen from a GCRF state, or from the geocentre. */
  override frequencyHz(time: Instant, state?: ArrayLike<number>): number {
    const segment = this.segmentAt(time);
    const dtS = secondsFromMiddle(segment, time);
    if (!state) return polynomialSlopeAt(segment.coefficients, dtS);
    const doppler = 1 + alongSight(segment, dtS, state, 3);
    return doppler * polynomialSlopeAt(segment.coefficients, dtS + alongSight(segment, dtS, state, 0));
  }

  /** f·n′/c. */
  gradientAt(time: Instant, positionKm: Vec3Like): Vec3 {
    const frequencyHz = this.frequencyHz(time, [positionKm[0], positionKm[1], positionKm[2], 0, 0, 0]);
    return scale(this.directionAt(time), frequencyHz / SPEED_OF_LIGHT_KM_S);
  }

  /** The apparent direction n′. */
  directionAt(time: Instant): Vec3 {
    const segment = this.segmentAt(time);
    const dtS = secondsFromMiddle(segment, time);
    const { direction: n, directionRate: rate } = segment;
    return [n[0] + rate[0] * dtS, n[1] + rate[1] * dtS, n[2] + rate[2] * dtS];
  }
}
