import { basename } from 'node:path';
import { DAY_S } from '../../../core/constants.js';
import { InputError, quote } from '../../../core/input/input-error.js';
import { polynomialSlopeAt } from '../../../core/math/polynomial.js';
import { canonicalPulsarName, samePulsar } from '../../../core/pulsar/names.js';
import { type PhasePolynomial, PiecewisePhase, SLIVER_S, timeIn } from '../../../core/pulsar/phase-table.js';
import { type Phase, phaseDifference, wrapCycles } from '../../../core/pulsar/phase.js';
import type { Instant } from '../../../core/time/instant.js';
import { formatUtc, fromUtc, utcDayLengthS } from '../../../core/time/utc.js';
import { type ModelFile, contentLines } from '../model-file.js';
import { findSite } from '../model/sites.js';
import type { SolarSystem } from '../model/solar-system.js';
import type { TimingModel } from '../model/timing-model.js';
import { type RadioPolynomial, siteDispersionS } from './radio-polynomial.js';
import { readChebyshev } from './read-chebyshev.js';
import { readPolyco } from './read-polyco.js';

const POOR_FIT_S = 1e-7;
const OUT_OF_STEP_S = 1e-6;
const MAX_DISPERSION_S = 1000;
/** The fastest binary pulsars move at 0.002 c. */
const MAX_DOPPLER = 0.01;
const GREATEST_EARTH_DOPPLER = 1e-4;

/** Every span of a TEMPO polyco or a TEMPO2 Chebyshev predictor, for whatever site. */
export function parsePredictor(file: ModelFile): RadioPolynomial[] {
  const lines = contentLines(file);
  const polynomials = lines.some(({ text }) => /^ChebyModel/i.test(text)) ? readChebyshev(lines) : readPolyco(lines);
  if (polynomials.length > 0) return polynomials;
  throw new InputError(file.path, 'it holds no polyco block or Chebyshev segment', 'check that it is the right file');
}

function checkUsable({ place, site: code, middle, halfSpanS, coefficients, dispersionS }: RadioPolynomial): void {
  const site = findSite(code);
  if (site?.kind !== 'geocentre') {
    const problem = `this is for site ${quote(code)} (${site?.name ?? 'a radio telescope'}), not for the geocentre`;
    throw new InputError(place, problem, 'make it again for site coe, or give the par file');
  }
  const doppler = (dtS: number): number => Math.abs(polynomialSlopeAt(coefficients, dtS) / coefficients[1] - 1);
  const isSpinning = coefficients[1] > 0 && doppler(-halfSpanS) < MAX_DOPPLER && doppler(halfSpanS) < MAX_DOPPLER;
  if (!isSpinning || !(Math.abs(dispersionS) < MAX_DISPERSION_S) || middle.mjdDay < 15_000 || middle.mjdDay > 1e5) {
    throw new InputError(
      place,
      'its date, spin frequency or radio frequency is not plausible',
      'check that the file is whole',
    );
  }
}

/** How far the span runs on both sides of a leap second: above 0 it straddles one, and at 0 it ends or starts there. */
function leapOverlapS({ middle, halfSpanS }: RadioPolynomial): number {
  const reachDays = Math.ceil(halfSpanS / DAY_S);
  for (let day = -reachDays - 1; day <= reachDays; day++) {
    const midnightS = (day + 1) * DAY_S - middle.secondOfDay;
    if (utcDayLengthS(middle.mjdDay + day) !== DAY_S) return halfSpanS - Math.abs(midnightS);
  }
  return -Infinity;
}

/** The dispersion delay at a span's middle, and its rate, with the Earth's motion towards a pulsar of known position. */
function dispersionOf(radio: RadioPolynomial, solarSystem?: SolarSystem): { delayS: number; rate: number } {
  const { undopplered, halfSpanS } = radio;
  const ends = [-halfSpanS, halfSpanS].map((offsetS) => fromUtc(radio.middle).plus(offsetS));
  if (!undopplered?.delayS || !solarSystem || !ends.every((time) => solarSystem.ephemeris.covers(time))) {
    return { delayS: radio.dispersionS, rate: 0 };
  }
  const [firstS, lastS] = ends.map((time) => siteDispersionS(undopplered.delayS, solarSystem.approach(time)));
  return { delayS: (firstS + lastS) / 2, rate: (lastS - firstS) / (2 * halfSpanS) };
}

/** X-rays arrive earlier than radio pulses by the dispersion delay. A span that meets a leap second takes it in. */
function forXrays(radio: RadioPolynomial, solarSystem?: SolarSystem): PhasePolynomial {
  const { delayS, rate } = dispersionOf(radio, solarSystem);
  const coefficients = radio.coefficients.map((coefficient, power) => coefficient * (1 + rate) ** power);
  const halfSpanS = radio.halfSpanS + (leapOverlapS(radio) > -SLIVER_S ? 1 : 0);
  return { middle: fromUtc(radio.middle).plus(-delayS), halfSpanS, turns: radio.turns, coefficients };
}

function choosePulsar(polynomials: RadioPolynomial[], path: string, wanted?: string): RadioPolynomial[] {
  const first = polynomials[0].pulsar;
  const other = polynomials.find(({ pulsar }) => pulsar !== first && !samePulsar(pulsar, first));
  if (!other) return polynomials;
  const chosen = polynomials.filter(({ pulsar }) => wanted !== undefined && samePulsar(pulsar, wanted));
  if (chosen.length > 0) return chosen;
  const problem = `it holds several pulsars, such as ${quote(first)} and ${quote(other.pulsar)}`;
  throw new InputError(path, problem, 'name one of them, or split the file');
}

function describeFlaws(polynomials: RadioPolynomial[], hasPosition: boolean): string[] {
  const atRest = polynomials.every(({ undopplered }) => undopplered?.approach === 0);
  const doubtS = atRest && !hasPosition ? GREATEST_EARTH_DOPPLER * polynomials[0].dispersionS : 0;
  const dispersed = polynomials.find(({ dispersionS }) => Math.abs(dispersionS) > POOR_FIT_S);
  const poor = polynomials.find(({ rmsCycles = 0, coefficients }) => rmsCycles / coefficients[1] > POOR_FIT_S);
  const straddling = polynomials.find((polynomial) => leapOverlapS(polynomial) > SLIVER_S);
  return [
    dispersed &&
      `${dispersed.place}: made for a radio frequency; its dispersion is taken out, but use 0 MHz if you can`,
    doubtS > POOR_FIT_S
      ? `${polynomials[0].place}: its Doppler field is 0, so its phase may be ${(doubtS * 1e6).toFixed(1)} µs off; add --par FILE`
      : undefined,
    poor && `${poor.place}: the file reports an error above ${POOR_FIT_S * 1e9} ns; make it with a shorter span`,
    straddling && `${straddling.place}: left out, since a polynomial in UTC cannot cross a leap second`,
  ].filter((flaw) => flaw !== undefined);
}

/** Geocentric X-ray phase from a TEMPO polyco or a TEMPO2 Chebyshev predictor. */
export class Predictor {
  readonly path: string;
  readonly name: string;
  private readonly phases: PiecewisePhase;
  readonly warnings: readonly string[];
  /** The par file that goes with it, if there is one. */
  readonly model?: TimingModel;

  /**
   * @param pulsar chooses among several in one file
   * @param modelOf gives the pulsar's position, for the name in the file
   */
  constructor(file: ModelFile, pulsar?: string, modelOf?: (name: string) => TimingModel | undefined) {
    const polynomials = choosePulsar(parsePredictor(file), file.path, pulsar);
    polynomials.forEach(checkUsable);
    const usable = polynomials.filter((polynomial) => leapOverlapS(polynomial) <= SLIVER_S);
    if (usable.length === 0) throw new InputError(file.path, 'every span crosses a leap second', 'use the par file');
    this.path = file.path;
    this.name = canonicalPulsarName(polynomials[0].pulsar);
    this.model = modelOf?.(this.name);
    this.phases = new PiecewisePhase(usable.map((radio) => forXrays(radio, this.model?.solarSystem)));
    this.warnings = describeFlaws(polynomials, this.model !== undefined);
  }

  /** The polynomials that reach into [start, end], up to the first gap. Of repeated ones, the first is kept. */
  within(start: Instant, end: Instant): PhasePolynomial[] {
    const run: PhasePolynomial[] = [];
    let reached = start;
    for (const segment of this.phases.segments) {
      const [from, to] = [timeIn(segment, -segment.halfSpanS), timeIn(segment, segment.halfSpanS)];
      if (to.secondsSince(reached) <= (run.length > 0 ? SLIVER_S : 0)) continue;
      if (from.secondsSince(end) >= 0 || (run.length > 0 && from.secondsSince(reached) > SLIVER_S)) break;
      run.push(segment);
      reached = to;
    }
    if (run.length === 0) throw this.notCovering(start);
    return run;
  }

  /** A warning if the predictor starts out of step with the par file beside it, whose phase zero the profile shares. */
  warningsBeside(model: TimingModel): string[] {
    const time = timeIn(this.phases.segments[0], 0);
    if (!model.solarSystem.ephemeris.covers(time)) return [];
    const apartS = Math.abs(wrapCycles(phaseDifference(this.phaseAt(time), model.phaseAt(time)))) / model.frequencyHz;
    const problem = `its phase is ${(apartS * 1e6).toFixed(1)} µs from that of ${basename(model.path)}`;
    return apartS < OUT_OF_STEP_S ? [] : [`${this.path}: ${problem}; give the par file and profile that go with it`];
  }

  phaseAt(time: Instant): Phase {
    if (this.phases.covers(time)) return this.phases.phaseAt(time);
    throw this.notCovering(time);
  }

  private notCovering(time: Instant): InputError {
    const [start, end, wanted] = [this.phases.start, this.phases.end, time].map((moment) => `${formatUtc(moment, 0)}Z`);
    const problem = `it has nothing for ${wanted} (its spans lie between ${start} and ${end})`;
    return new InputError(this.path, problem, 'make one for these dates, or give the par file');
  }
}
