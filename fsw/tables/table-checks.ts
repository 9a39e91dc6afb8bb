import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { messageOf } from '../../core/input/input-error.js';
import { angleRad, norm } from '../../core/math/vec3.js';
import { PhaseTable } from '../../core/pulsar/phase-table.js';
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
/** 300 m. Good polynomials meet within a few nanoseconds. */
const MAX_STEP_S = 1e-6;
/** 40 m at geostationary radius. */
const MAX_TURN_RAD = 1e-6;
/** Aberration changes the length of the apparent direction by far less. */
const DIRECTION_LENGTH_TOLERANCE = 1e-3;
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

function isSegment({ middle, halfSpanS, turns, coefficients, direction, directionRate }: PhaseSegment): boolean {
  return (
    Math.abs(middle.seconds + middle.fraction) + halfSpanS < MAX_TIME_S &&
    halfSpanS > 0 &&
    Number.isInteger(turns) &&
    coefficients.length <= MAX_COEFFICIENTS &&
    coefficients.every(Number.isFinite) &&
    coefficients[1] > 0 &&
    direction.length === 3 &&
    Math.abs(norm(direction) - 1) < DIRECTION_LENGTH_TOLERANCE &&
    directionRate.length === 3 &&
    norm(directionRate) * halfSpanS < DIRECTION_LENGTH_TOLERANCE
  );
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
export function readTable(bytes: Uint8Array): TimingTable {
  const table = decode(bytes);
  const { format, pulsar, origin, version, pulsedRateCps, backgroundRateCps, dwellS, segments } = table;
  refuseUnless(format === TABLE_FORMAT, `the table has format ${format}, and this release reads ${TABLE_FORMAT}`);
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
  refuseUnless(segments.length > 0, 'malformed: there are no segments');
  const bad = segments.findIndex((segment) => !isSegment(segment));
  refuseUnless(bad < 0, `malformed: segment ${bad + 1} has an impossible span, polynomial or direction`);
  return table;
}

function checkJoin(earlier: PhaseSegment, later: PhaseSegment, where: string): void {
  const apartS = instantOf(later.middle).secondsSince(instantOf(earlier.middle));
  const gapS = apartS - earlier.halfSpanS - later.halfSpanS;
  refuseUnless(apartS > Math.abs(earlier.halfSpanS - later.halfSpanS), `discontinuous: ${where} are out of order`);
  const join = instantOf(earlier.middle).plus(earlier.halfSpanS + gapS / 2);
  const [left, right] = [new PhaseTable([earlier]), new PhaseTable([later])];
  const meet = left.covers(join) && right.covers(join);
  refuseUnless(meet, `discontinuous: a gap of ${gapS.toFixed(3)} s lies between ${where}`);
  const stepS = Math.abs(phaseDifference(right.phaseAt(join), left.phaseAt(join)) / left.frequencyHz(join));
  refuseUnless(stepS <= MAX_STEP_S, `discontinuous: the phase steps by ${describeShift(stepS)} between ${where}`);
  const turnRad = angleRad(left.directionAt(join), right.directionAt(join));
  refuseUnless(turnRad <= MAX_TURN_RAD, `discontinuous: the direction jumps between ${where}`);
}

export function checkContinuity(segments: readonly PhaseSegment[]): void {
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
