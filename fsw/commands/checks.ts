import { frameName } from '../../core/bodies.js';
import { DAY_S } from '../../core/constants.js';
import { thirdBodiesOf } from '../../core/forces/settings.js';
import { quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import { norm } from '../../core/math/vec3.js';
import { GREATEST_SPEED_KM_S, isWideState, scaleProblem, surfaceProblem } from '../../core/orbit/state-check.js';
import type { Instant } from '../../core/time/instant.js';
import { formatUtc } from '../../core/time/utc.js';
import {
  type Acquire,
  type FollowSchedule,
  type SetParameter,
  type SetState,
  instantOf,
} from '../../proto/messages.js';
import { type Origin, originAround } from '../acquisition/origin.js';
import { type FilterSnapshot, type Knowledge, initialSnapshot } from '../filter/orbit-filter.js';
import { Refusal, refuseUnless } from '../refusal.js';
import type { Leg } from '../scheduler/scheduler.js';
import { type FlightConfig, type ParameterName, centreOf, parameterSchemas } from '../settings.js';
import type { Roster } from '../targets/roster.js';
import type { Target } from '../targets/target.js';

const MOST_OBSERVATIONS = 10_000;
const LARGEST_SIGMA_KM = 1e7;
const LARGEST_SIGMA_KM_S = 1e4;

export const PARAMETER_NAMES = Object.keys(parameterSchemas) as ParameterName[];

export interface CheckPorts {
  readonly config: FlightConfig;
  readonly epoch: Instant;
  readonly roster: Pick<Roster, 'find'>;
}

/** Each function here reads a command's arguments, and throws a `Refusal` before anything has been changed. */
export function targetOf({ roster }: CheckPorts, pulsar: string): Target {
  const target = roster.find(pulsar);
  refuseUnless(target, `no active table names ${quote(pulsar)}; upload one first`);
  return target;
}

export function filterOf({ config, epoch }: CheckPorts, command: SetState, nowS: number): FilterSnapshot {
  const { time, positionKm, velocityKmS, sigmaKm, sigmaKmS } = command;
  const state = [...positionKm, ...velocityKmS];
  refuseUnless(
    positionKm.length === 3 && state.length === 6 && state.every(Number.isFinite),
    'give three numbers each for position and velocity',
  );
  refuseUnless(
    sigmaKm > 0 && sigmaKm <= LARGEST_SIGMA_KM && sigmaKmS > 0 && sigmaKmS <= LARGEST_SIGMA_KM_S,
    `each sigma must be above 0 and at most ${LARGEST_SIGMA_KM} km or ${LARGEST_SIGMA_KM_S} km/s`,
  );
  const centre = centreOf(config);
  const hasBurns = config.burns?.some(({ atS }) => atS > nowS - DAY_S) ?? false;
  const problem =
    scaleProblem(state, centre) ??
    surfaceProblem(state, centre, thirdBodiesOf(config.forces, centre).length > 0, hasBurns || isWideState(command));
  refuseUnless(!problem, `${problem}; check that the state is in ${frameName(centre)}, in km and km/s`);
  const atS = time ? instantOf(time).secondsSince(epoch) : nowS;
  refuseUnless(atS <= nowS && atS >= nowS - DAY_S, 'the state must be for a time in the last day');
  return initialSnapshot(config, { state, sigmaKm, sigmaKmS }, atS);
}

export function searchOriginOf({ config }: CheckPorts, { radiusKm, speedKmS }: Acquire, knowledge?: Knowledge): Origin {
  refuseUnless(config.settings.estimator === 'default', "the thesis's estimator has no search");
  refuseUnless(knowledge, 'there is no estimate to search around; set the state, with a wide sigma');
  const mostKm = Math.min(LARGEST_SIGMA_KM, norm(knowledge.state));
  refuseUnless(radiusKm > 0 && radiusKm <= mostKm, `the radius must be above 0 and at most ${Math.floor(mostKm)} km`);
  refuseUnless(
    speedKmS === undefined || (speedKmS > 0 && speedKmS <= GREATEST_SPEED_KM_S),
    `the speed must be above 0 and at most ${GREATEST_SPEED_KM_S} km/s`,
  );
  // An error of this length, in any direction, has such a σ on each axis.
  return originAround(knowledge, radiusKm / Math.sqrt(3), speedKmS && speedKmS / Math.sqrt(3));
}

export function legsOf(ports: CheckPorts, { observations }: FollowSchedule, nowS: number): Leg[] {
  refuseUnless(observations.length <= MOST_OBSERVATIONS, `a schedule holds at most ${MOST_OBSERVATIONS} observations`);
  const legs = observations.map(({ pulsar, start, end }) => ({
    pulsar: targetOf(ports, pulsar).name,
    startS: instantOf(start).secondsSince(ports.epoch),
    endS: instantOf(end).secondsSince(ports.epoch),
  }));
  legs.forEach(({ pulsar, startS, endS }, i) => {
    const lastS = targetOf(ports, pulsar).table.endS;
    if (endS > lastS) {
      const end = `${formatUtc(ports.epoch.plus(lastS), 0)}Z`;
      throw new Refusal(`observation ${i + 1} outlasts the table of ${pulsar}, which ends at ${end}; check its date`);
    }
    refuseUnless(endS > startS, `observation ${i + 1} does not end after it starts`);
    refuseUnless(i === 0 || startS >= legs[i - 1].endS, `observation ${i + 1} starts before the one ahead of it ends`);
  });
  refuseUnless(
    legs.some(({ endS }) => endS > nowS),
    'no observation lies ahead',
  );
  return legs;
}

export function parameterOf({ config }: CheckPorts, { name, value }: SetParameter): ParameterName {
  const known = PARAMETER_NAMES.find((parameter) => parameter === name);
  refuseUnless(known, `there is no parameter ${quote(name)}; ${suggest(name, PARAMETER_NAMES)}`);
  const { minValue, maxValue } = parameterSchemas[known].unwrap();
  refuseUnless(parameterSchemas[known].safeParse(value).success, `${name} must be from ${minValue} to ${maxValue}`);
  const changed = { ...config.settings, [known]: value };
  refuseUnless(changed.minKev < changed.maxKev, 'that would leave the energy band empty');
  return known;
}
