import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { InputError } from '../../core/input/input-error.js';
import { add, scale, subtract } from '../../core/math/vec3.js';
import { type PhasePolynomial, type TableSegment, timeIn } from '../../core/pulsar/phase-table.js';
import { phaseDifference } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import type { TimingTable } from '../../proto/messages.js';
import { TABLE_FORMAT } from '../../proto/table-limits.js';
import { PhaseFit } from './fit.js';
import type { SolarSystem } from './model/solar-system.js';
import type { TimingModel } from './model/timing-model.js';
import type { Pulsar } from './pulsar.js';
import { modelUncertainty } from './uncertainty.js';

const TOLERANCE_S = 1e-9;
/** Over this long, the apparent direction is a straight line to 0.1 ns at geostationary radius. */
const LONGEST_SPAN_S = 6 * 3600;
/** Enough for a whole orbit of a six-hour binary. */
const MAX_TERMS = 15;
const SHORTEST_SPAN_S = 2;
const MAX_SEGMENTS = 20_000;

/** No polynomial follows a step in phase, as at a glitch. A line across it keeps the table continuous. */
function bridge(model: TimingModel, middle: Instant, halfSpanS: number): PhasePolynomial {
  const [first, last] = [-halfSpanS, halfSpanS].map((offsetS) => model.phaseAt(middle.plus(offsetS)));
  const rise = phaseDifference(last, first);
  return { middle, halfSpanS, turns: first.turns, coefficients: [first.fraction + rise / 2, rise / (2 * halfSpanS)] };
}

/** Geocentric polynomials for all of [start, end], halving any span that one polynomial cannot follow. */
function fitPolynomials(model: TimingModel, start: Instant, end: Instant): PhasePolynomial[] {
  const polynomials: PhasePolynomial[] = [];
  const cover = (middle: Instant, halfSpanS: number): void => {
    if (polynomials.length >= MAX_SEGMENTS) {
      const problem = `the table would need more than ${MAX_SEGMENTS} polynomials`;
      throw new InputError(model.path, problem, 'make a shorter table, or check the binary parameters');
    }
    const fit = new PhaseFit((time) => model.phaseAt(time), middle, halfSpanS, MAX_TERMS);
    const terms = fit.termsFor(TOLERANCE_S);
    if (terms) polynomials.push(fit.polynomial(terms));
    else if (2 * halfSpanS <= SHORTEST_SPAN_S) polynomials.push(bridge(model, middle, halfSpanS));
    else for (const side of [-0.5, 0.5]) cover(middle.plus(side * halfSpanS), halfSpanS / 2);
  };
  const durationS = Math.max(SHORTEST_SPAN_S, end.secondsSince(start));
  const count = Math.ceil(durationS / LONGEST_SPAN_S);
  for (let i = 0; i < count; i++) cover(start.plus(((i + 0.5) * durationS) / count), durationS / count / 2);
  return polynomials;
}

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
 */
export function buildTable(pulsar: Pulsar, start: Instant, end: Instant, version: number): TimingTable {
  const { model, predictor } = pulsar;
  const polynomials = predictor?.within(start, end) ?? fitPolynomials(model, start, end);
  const uncertainty = modelUncertainty(pulsar, start);
  return {
    format: TABLE_FORMAT,
    pulsar: pulsar.name,
    version,
    origin: predictor ? basename(predictor.path) : originOf(model),
    profile: pulsar.profile,
    pulsedRateCps: pulsar.pulsedRateCps,
    backgroundRateCps: pulsar.backgroundRateCps,
    dwellS: pulsar.dwellS,
    segments: polynomials.map((polynomial) => withDirection(polynomial, model.solarSystem)),
    ...(uncertainty && { uncertainty }),
    modelId: modelIdOf(pulsar),
  };
}
