import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { add, scale, subtract } from '../../core/math/vec3.js';
import { type PhasePolynomial, type TableSegment, timeIn } from '../../core/pulsar/phase-table.js';
import type { Instant } from '../../core/time/instant.js';
import type { TimingTable } from '../../proto/messages.js';
import { TABLE_FORMAT } from '../../proto/table-limits.js';
import { type Vantage, barycentricPhases } from './barycentric.js';
import { fitPolynomials } from './fit.js';
import type { SolarSystem } from './model/solar-system.js';
import type { TimingModel } from './model/timing-model.js';
import type { Pulsar } from './pulsar.js';
import { modelUncertainty } from './uncertainty.js';

/** Over this long, the apparent direction is a straight line to 0.1 ns at geostationary radius. */
const LONGEST_SPAN_S = 6 * 3600;

function withDirection(polynomial: PhasePolynomial, solarSystem: SolarSystem): TableSegment {
  // The two Chebyshev nodes give the line with the least worst error.
  const offsetS = polynomial.halfSpanS * Math.SQRT1_2;
  const [early, late] = [-offsetS, offsetS].map((dtS) => solarSystem.apparentDirection(timeIn(polynomial, dtS)));
  return {
    ...polynomial,
    middle: { seconds: polynomial.middle.seconds, fraction: polynomial.middle.fraction },
    direction: scale(add(early, late), 0.5),
    directionRate: scale(subtract(late, early), 0.5 / offsetS),
  };
}

function geocentricSegments({ model, predictor }: Pulsar, start: Instant, end: Instant): TableSegment[] {
  const polynomials =
    predictor?.within(start, end) ??
    fitPolynomials((time) => model.phaseAt(time), start, end, LONGEST_SPAN_S, model.path);
  return polynomials.map((polynomial) => withDirection(polynomial, model.solarSystem));
}

function originOf({ path, solarSystem, mismatch }: TimingModel): string {
  const doubt = mismatch ? `, fitted on ${mismatch.fittedWith}: about ${mismatch.likelyKm} km off` : '';
  return `${basename(path).slice(0, 100)} on ${solarSystem.ephemeris.name.slice(0, 60)}${doubt}`;
}

/** Names a pulsar's model by the content of its files. */
export function modelIdOf({ name, sources: { par, polyco, profile } }: Pulsar): string {
  const content = JSON.stringify([name, par.text, polyco?.text, profile?.text]);
  return createHash('sha256').update(content).digest('hex').slice(0, 16);
}

/**
 * What the flight software needs for one pulsar. From a par file it covers all of [start, end]; from a polyco or
 * predictor, as much as that covers without a gap.
 * @param vantage for a flight beyond the Earth, which is given polynomials for the barycentre
 */
export function buildTable(
  pulsar: Pulsar,
  start: Instant,
  end: Instant,
  version: number,
  vantage?: Vantage,
): TimingTable {
  const { model, predictor } = pulsar;
  // A predictor would lose its ends to the light time, and as it stands it holds out to the Moon.
  const isBarycentric = vantage && !(predictor && vantage.centre === 'moon');
  const uncertainty = modelUncertainty(pulsar, start);
  return {
    format: isBarycentric ? TABLE_FORMAT.barycentric : TABLE_FORMAT.geocentric,
    pulsar: pulsar.name,
    version,
    origin: predictor ? basename(predictor.path) : originOf(model),
    profile: pulsar.profile,
    pulsedRateCps: pulsar.pulsedRateCps,
    backgroundRateCps: pulsar.backgroundRateCps,
    dwellS: pulsar.dwellS,
    segments: isBarycentric ? [] : geocentricSegments(pulsar, start, end),
    ...(isBarycentric && { barycentric: barycentricPhases(pulsar, start, end, vantage) }),
    ...(uncertainty && { uncertainty }),
    modelId: modelIdOf(pulsar),
  };
}
