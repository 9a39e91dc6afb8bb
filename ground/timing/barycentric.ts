// Polynomials for the barycentre, from which the flight software works out the delays itself.
import type { Centre } from '../../core/bodies.js';
import { AU_KM, DAY_S, SPEED_OF_LIGHT_KM_S as C } from '../../core/constants.js';
import { barycentricKm } from '../../core/ephemeris/centre-track.js';
import { InputError } from '../../core/input/input-error.js';
import { CubicTable } from '../../core/math/cubic-table.js';
import { type Vec3Like, norm, scale, subtract } from '../../core/math/vec3.js';
import {
  BarycentricDelay,
  type BarycentricPhases,
  LEAST_REACH_KM,
  SPARE_S,
  type SkyPosition,
} from '../../core/pulsar/barycentric-table.js';
import { PiecewisePhase } from '../../core/pulsar/phase-table.js';
import type { Instant } from '../../core/time/instant.js';
import { type PhaseFunction, fitPolynomials } from './fit.js';
import type { TimingModel } from './model/timing-model.js';
import type { Pulsar } from './pulsar.js';

/** Roughly where the spacecraft is to fly. A tenth of an AU is near enough. */
export interface Vantage {
  readonly centre: Centre;
  readonly positionKmAt: (time: Instant) => Vec3Like;
}

const AT_THE_EARTH: Vantage = { centre: 'earth', positionKmAt: () => [0, 0, 0] };
/** A lost spacecraft may be anywhere among the planets, and a par file's table is cheaply made to serve them all. */
const PLANETS_KM = 50 * AU_KM;
const REACH_FACTOR = 1.25;
/** Over this long, a double holds the fastest pulsar's phase to a few hundredths of a nanosecond. */
const LONGEST_SPAN_S = 2 * DAY_S;
const LEFTOVER_CELL_S = 2 * DAY_S;
/** From a day's proper motion, doubles give its rate well enough for a table of years. */
const MOTION_STEP_S = DAY_S;

function skyPositionOf(model: TimingModel, epoch: Instant): SkyPosition {
  const [before, after] = [-MOTION_STEP_S, MOTION_STEP_S].map((offsetS) => model.directionAt(epoch.plus(offsetS)));
  return {
    epoch: { seconds: epoch.seconds, fraction: epoch.fraction },
    direction: model.directionAt(epoch),
    directionRate: scale(subtract(after, before), 0.5 / MOTION_STEP_S),
    inverseDistancePerKm: model.solarSystem.astrometry.inverseDistancePerKm,
  };
}

/**
 * Some of a model cannot be worked out on board: its own kernel's barycentre, the planets' Shapiro delays, and how a
 * binary's orbit looks from the spacecraft. All change slowly along the flight, so the polynomials take them in.
 */
function phaseAtOnboardArrival(
  { model, predictor }: Pulsar,
  sky: SkyPosition,
  vantage: Vantage,
  from: Instant,
): PhaseFunction {
  const { centre, positionKmAt } = vantage;
  const { solarSystem } = model;
  const onboard = new BarycentricDelay(sky, centre);
  const leftovers = new CubicTable(4, LEFTOVER_CELL_S, (sinceS) => {
    const passing = from.plus(sinceS);
    const positionKm = positionKmAt(passing);
    const time = passing.plus(-onboard.delayS(passing, positionKm));
    const { tdb, observerKm } = solarSystem.arrival(time, positionKm, centre);
    return [...Array.from(observerKm), tdb.secondsSince(time) - onboard.delayS(time, positionKm)];
  });
  return (onboardTdb) => {
    const observerKm = leftovers.at(onboardTdb.secondsSince(from));
    const tdb = onboardTdb.plus(observerKm[3]);
    return predictor ? predictor.phaseAt(solarSystem.timeOfArrival(tdb)) : model.phaseOf({ tdb, observerKm });
  };
}

/** Valid for all of [start, end]; from a predictor, for as much as is left of it after the light time at each end. */
export function barycentricPhases(
  pulsar: Pulsar,
  start: Instant,
  end: Instant,
  vantage: Vantage = AT_THE_EARTH,
): BarycentricPhases {
  const { model, predictor } = pulsar;
  const middle = start.plus(end.secondsSince(start) / 2);
  const rangesKm = [start, middle, end].map((time) =>
    norm(barycentricKm(vantage.centre, time, vantage.positionKmAt(time))),
  );
  const reachKm = Math.max(predictor ? LEAST_REACH_KM : PLANETS_KM, REACH_FACTOR * Math.max(...rangesKm));
  const marginS = reachKm / C + SPARE_S;
  let [first, last] = [start.plus(-marginS), end.plus(marginS)];
  if (predictor) {
    const earthS = LEAST_REACH_KM / C;
    const known = new PiecewisePhase(predictor.within(first.plus(-earthS), last.plus(earthS)));
    const [from, to] = [known.start.plus(SPARE_S), known.end.plus(-SPARE_S)].map(
      (time) => model.solarSystem.arrival(time).tdb,
    );
    if (from.secondsSince(first) > 0) first = from;
    if (to.secondsSince(last) < 0) last = to;
    if (last.secondsSince(first) <= 2 * marginS) {
      const problem = `it is too short for a spacecraft ${(marginS / 60).toFixed(0)} light minutes from the barycentre`;
      throw new InputError(predictor.path, problem, 'make a longer one, or give the par file');
    }
  }
  const sky = skyPositionOf(model, middle);
  const phaseAt = phaseAtOnboardArrival(pulsar, sky, vantage, first);
  return {
    ...sky,
    reachKm,
    polynomials: fitPolynomials(phaseAt, first, last, LONGEST_SPAN_S, (predictor ?? model).path),
  };
}
