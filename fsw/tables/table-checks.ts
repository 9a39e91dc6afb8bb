import type { Centre } from '../../core/bodies.js';
import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { bundledEphemeris } from '../../core/ephemeris/ephemeris.js';
import { messageOf } from '../../core/input/input-error.js';
import { polynomialSlopeAt } from '../../core/math/polynomial.js';
import { angleRad, norm } from '../../core/math/vec3.js';
import { type BarycentricPhases, BarycentricTable, LEAST_REACH_KM } from '../../core/pulsar/barycentric-table.js';
import { type PhasePolynomial, PhaseTable, PiecewisePhase } from '../../core/pulsar/phase-table.js';
import { phaseDifference } from '../../core/pulsar/phase.js';
import { largestShiftS, pulseShifts } from '../../core/pulsar/table-change.js';
import { offsetCovariance } from '../../core/pulsar/wander.js';
import type { Instant } from '../../core/time/instant.js';
import { decodeTable } from '../../proto/codec.js';
import { type ModelUncertainty, type PhaseSegment, type TimingTable, instantOf } from '../../proto/messages.js';
import { MAX_ORIGIN_LENGTH, MAX_TIME_S, TABLE_FORMAT } from '../../proto/table-limits.js';
import { Refusal, refuseUnless } from '../refusal.js';
import type { OnboardTable } from './onboard-table.js';

const MAX_NAME_LENGTH = 64;
const MAX_COEFFICIENTS = 64;
/** No star spins at a hundredth of this. */
const MAX_SPIN_HZ = 1e6;
/** Within one polynomial, as a share. The tightest binaries move theirs by well under 1%. */
const MAX_SPIN_CHANGE = 0.5;
/** 300 m. Good polynomials meet within a few nanoseconds. */
const MAX_STEP_S = 1e-6;
/** 40 m at geostationary radius. */
const MAX_TURN_RAD = 1e-6;
/** Aberration changes the length of the apparent direction by far less. */
const DIRECTION_LENGTH_TOLERANCE = 1e-3;
/** Twice the parallax delay, as a length. It must fit within the second that a table has to spare. */
const MAX_PARALLAX_KM = 300_000;
const JUMP_POINTS = 16;
/** A new model may differ from the active one by this many times the error that the active one states. */
const JUMP_SIGMAS = 4;
/** Far beyond any pulsar's, in seconds or radians, and small enough to be squared and summed. */
const MAX_UNCERTAINTY = 1e6;

function isPositive(value: number): boolean {
  return value > 0 && Number.isFinite(value);
}

function describeShift(seconds: number): string {
  return `${(seconds * 1e6).toFixed(1)} µs (${(seconds * SPEED_OF_LIGHT_KM_S).toFixed(1)} km)`;
}

/** Joins would show a wild number, but a table may have only one polynomial. */
function isSpin(coefficients: readonly number[], halfSpanS: number): boolean {
  const [cycles, spinHz] = coefficients;
  const isSteady = (share: number): boolean =>
    Math.abs(polynomialSlopeAt(coefficients, share * halfSpanS) - spinHz) < MAX_SPIN_CHANGE * spinHz;
  return Math.abs(cycles) < Number.MAX_SAFE_INTEGER && spinHz < MAX_SPIN_HZ && [-1, -0.5, 0.5, 1].every(isSteady);
}

function isPolynomial({ middle, halfSpanS, turns, coefficients }: PhasePolynomial): boolean {
  return (
    Math.abs(middle.seconds + middle.fraction) + halfSpanS < MAX_TIME_S &&
    halfSpanS > 0 &&
    Number.isInteger(turns) &&
    coefficients.length <= MAX_COEFFICIENTS &&
    coefficients.every(Number.isFinite) &&
    isSpin(coefficients, halfSpanS)
  );
}

/** @param reachS how far from its own time it is used */
function isDirection(
  { direction, directionRate }: Pick<PhaseSegment, 'direction' | 'directionRate'>,
  reachS: number,
): boolean {
  return (
    direction.length === 3 &&
    Math.abs(norm(direction) - 1) < DIRECTION_LENGTH_TOLERANCE &&
    directionRate.length === 3 &&
    norm(directionRate) * reachS < DIRECTION_LENGTH_TOLERANCE
  );
}

function checkGeocentric(segments: readonly PhaseSegment[], centre: Centre): void {
  refuseUnless(centre !== 'sun', 'the table is geocentric, which holds only out to the Moon; upload a barycentric one');
  refuseUnless(segments.length > 0, 'malformed: there are no segments');
  const bad = segments.findIndex((segment) => !isPolynomial(segment) || !isDirection(segment, segment.halfSpanS));
  refuseUnless(bad < 0, `malformed: segment ${bad + 1} has an impossible span, polynomial or direction`);
}

function checkBarycentric(model: BarycentricPhases): void {
  const { polynomials, reachKm, inverseDistancePerKm, epoch } = model;
  refuseUnless(polynomials.length > 0, 'malformed: there are no segments');
  const bad = polynomials.findIndex((polynomial) => !isPolynomial(polynomial));
  refuseUnless(bad < 0, `malformed: segment ${bad + 1} has an impossible span or polynomial`);
  refuseUnless(reachKm >= LEAST_REACH_KM && reachKm < Infinity, 'malformed: it does not reach as far as the Earth');
  const { start, end } = new BarycentricTable(model);
  refuseUnless(end.secondsSince(start) > 0, 'malformed: it is shorter than the light time across its reach');
  refuseUnless(
    [start, end].every((time) => bundledEphemeris().covers(time)),
    'it goes beyond the ephemeris on board',
  );
  const farthestS = Math.max(...[start, end].map((time) => Math.abs(time.secondsSince(instantOf(epoch)))));
  const isPlaced = isDirection(model, farthestS) && Math.abs(inverseDistancePerKm) * reachKm ** 2 < MAX_PARALLAX_KM;
  refuseUnless(isPlaced, "malformed: the pulsar's direction or distance is impossible");
}

function isUncertainty(uncertainty: ModelUncertainty): boolean {
  const { phaseZeroSigmaS, wanderS, longitudeSigmaRad, latitudeSigmaRad, fittedUntil } = uncertainty;
  const sigmas = [phaseZeroSigmaS, wanderS, longitudeSigmaRad, latitudeSigmaRad];
  const isDated = Math.abs(fittedUntil.seconds + fittedUntil.fraction) < MAX_TIME_S;
  return isDated && sigmas.every((sigma) => sigma >= 0 && sigma < MAX_UNCERTAINTY);
}

function decode(bytes: Uint8Array): TimingTable {
  try {
    return decodeTable(bytes);
  } catch (error) {
    throw new Refusal(`corrupt: ${messageOf(error)}`);
  }
}

/** Decodes a table, and checks that every number in it can be computed with. */
export function readTable(bytes: Uint8Array, centre: Centre = 'earth'): TimingTable {
  const table = decode(bytes);
  const { format, pulsar, origin, version, pulsedRateCps, backgroundRateCps, dwellS, segments, barycentric } = table;
  const formats: number[] = Object.values(TABLE_FORMAT);
  refuseUnless(
    formats.includes(format),
    `the table has format ${format}, and this release reads ${formats.join(' and ')}`,
  );
  const isAsNamed = format === TABLE_FORMAT.barycentric ? barycentric && segments.length === 0 : !barycentric;
  refuseUnless(isAsNamed, `malformed: its polynomials are not those of format ${format}`);
  refuseUnless(pulsar !== '' && pulsar.length <= MAX_NAME_LENGTH, 'malformed: the name is empty or too long');
  refuseUnless(origin.length <= MAX_ORIGIN_LENGTH, 'malformed: the origin is too long');
  refuseUnless(version > 0, 'malformed: versions count from 1');
  const hasRates = isPositive(pulsedRateCps) && (backgroundRateCps === 0 || isPositive(backgroundRateCps));
  refuseUnless(hasRates && isPositive(dwellS), 'malformed: a count rate or the dwell is not positive');
  refuseUnless((table.modelId ?? '').length <= MAX_ORIGIN_LENGTH, "malformed: the model's name is too long");
  refuseUnless(
    !table.uncertainty || isUncertainty(table.uncertainty),
    "malformed: the model's uncertainty is impossible",
  );
  if (barycentric) checkBarycentric(barycentric);
  else checkGeocentric(segments, centre);
  return table;
}

function checkJoin(
  earlier: PhaseSegment | PhasePolynomial,
  later: PhaseSegment | PhasePolynomial,
  where: string,
): void {
  const apartS = instantOf(later.middle).secondsSince(instantOf(earlier.middle));
  const gapS = apartS - earlier.halfSpanS - later.halfSpanS;
  refuseUnless(apartS > Math.abs(earlier.halfSpanS - later.halfSpanS), `discontinuous: ${where} are out of order`);
  const join = instantOf(earlier.middle).plus(earlier.halfSpanS + gapS / 2);
  const [left, right] = [new PiecewisePhase([earlier]), new PiecewisePhase([later])];
  const meet = left.covers(join) && right.covers(join);
  refuseUnless(meet, `discontinuous: a gap of ${gapS.toFixed(3)} s lies between ${where}`);
  const stepS = Math.abs(phaseDifference(right.phaseAt(join), left.phaseAt(join)) / left.frequencyHz(join));
  refuseUnless(stepS <= MAX_STEP_S, `discontinuous: the phase steps by ${describeShift(stepS)} between ${where}`);
  if (!('direction' in earlier && 'direction' in later)) return;
  const turnRad = angleRad(new PhaseTable([earlier]).directionAt(join), new PhaseTable([later]).directionAt(join));
  refuseUnless(turnRad <= MAX_TURN_RAD, `discontinuous: the direction jumps between ${where}`);
}

export function checkContinuity(segments: readonly PhasePolynomial[]): void {
  for (let i = 1; i < segments.length; i++) {
    checkJoin(segments[i - 1], segments[i], `segments ${i} and ${i + 1}`);
  }
}

/** Compares the two from now on, for as long as both are valid. */
export function checkJump(active: OnboardTable, next: OnboardTable, now: Instant, maxJumpS: number): void {
  const jumpS = largestShiftS(pulseShifts(active, next, now, JUMP_POINTS));
  const statedS = active.uncertainty ? Math.sqrt(offsetCovariance(active.uncertainty, now).offset) : 0;
  const limitS = Math.max(maxJumpS, JUMP_SIGMAS * statedS);
  refuseUnless(
    jumpS <= limitS,
    `phase jump: the pulse moves by ${describeShift(jumpS)} from version ${active.version}, ` +
      `above the limit of ${describeShift(limitS)}; allow the jump if it is meant`,
  );
}
