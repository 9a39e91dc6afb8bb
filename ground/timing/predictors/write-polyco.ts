import { DAY_S } from '../../../core/constants.js';
import { InputError } from '../../../core/input/input-error.js';
import type { Instant } from '../../../core/time/instant.js';
import { formatUtc, fromUtc, toUtc, utcDayLengthS } from '../../../core/time/utc.js';
import { PhaseFit, USUAL_TERMS } from '../fit.js';
import type { TimingModel } from '../model/timing-model.js';

export interface PolycoRequest {
  readonly start: Instant;
  readonly end: Instant;
  readonly toleranceS: number;
  /** Chosen to meet the tolerance, if left out. */
  readonly spanMinutes?: number;
  readonly coefficients?: number;
}

export interface Polyco {
  readonly text: string;
  readonly spans: number;
  readonly spanMinutes: number;
  readonly coefficients: number;
  /** The greatest difference from the full model. */
  readonly errorS: number;
}

interface Middle {
  readonly tmid: string;
  readonly time: Instant;
}

interface Span {
  readonly tmid: string;
  readonly fit: PhaseFit;
}

/**
 * Each divides a day, so that no span crosses a leap second. Down to 45, TMID is also exact in a double, which spares
 * careless readers an error of 0.3 µs.
 */
const SPANS_MINUTES = [360, 180, 90, 45, 20, 10, 5, 2, 1];
const DAY_MINUTES = 1440;
const MAX_SPANS = 50_000;
const FEWEST_COEFFICIENTS = 3;
const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';

/** @param minutes from the start of `firstDay` to the span's middle */
function middleOf(firstDay: number, minutes: number, spanMinutes: number): Middle {
  const dayAt = (offset: number): number => firstDay + Math.floor((minutes + offset) / DAY_MINUTES);
  const [startDay, mjdDay, endDay] = [-spanMinutes / 2, 0, spanMinutes / 2 - 0.1].map(dayAt);
  if (endDay > startDay && utcDayLengthS(startDay) !== DAY_S) {
    throw new InputError('--span', 'a span would cross a leap second', 'choose one that divides a day');
  }
  // The fit is made about TMID as the file will round it.
  const fraction = ((minutes % DAY_MINUTES) / DAY_MINUTES).toFixed(11);
  return { tmid: mjdDay + fraction.slice(1), time: fromUtc({ mjdDay, secondOfDay: Number(fraction) * DAY_S }) };
}

/** Spans that cover the request, laid out from a UTC midnight. */
function layOut({ start, end }: PolycoRequest, spanMinutes: number): Middle[] {
  const [from, to] = [toUtc(start), toUtc(end)];
  const first = Math.floor(Math.min(DAY_S - 1, from.secondOfDay) / 60 / spanMinutes);
  const endMinutes = (to.mjdDay - from.mjdDay) * DAY_MINUTES + to.secondOfDay / 60;
  // An end on a span's edge gets the next span too, lest a reader's rounding put that moment outside.
  const count = Math.floor(endMinutes / spanMinutes + 1e-9) + 1 - first;
  if (count > MAX_SPANS) {
    throw new InputError('--duration', `it needs more than ${MAX_SPANS} spans of ${spanMinutes} min`, 'shorten it');
  }
  return Array.from({ length: count }, (_, i) => middleOf(from.mjdDay, (first + i + 0.5) * spanMinutes, spanMinutes));
}

/** Stops after the first span that misses the tolerance. */
function fitSpans(model: TimingModel, request: PolycoRequest, spanMinutes: number): Span[] {
  const terms = request.coefficients ?? USUAL_TERMS;
  const spans: Span[] = [];
  for (const { tmid, time } of layOut(request, spanMinutes)) {
    const fit = new PhaseFit(model.smoothAround(time), time, 30 * spanMinutes, terms);
    spans.push({ tmid, fit });
    if (!fit.termsFor(request.toleranceS)) break;
  }
  return spans;
}

function fixed(value: number, width: number, decimals: number): string {
  return value.toFixed(decimals).padStart(width);
}

/** Name, date, time, TMID, DM, the Earth's speed away from the pulsar in 10⁻⁴ c, and log₁₀ of the error in periods. */
function firstLine(name: string, { tmid, fit }: Span, model: TimingModel, terms: number): string {
  const [year, month, day, ...clock] = formatUtc(fit.middle, 2).split(/[-T:]/);
  const date = `${Number(day)}-${MONTHS.substring(3 * Number(month) - 3, 3 * Number(month))}-${year.slice(2)}`;
  const logError = Math.max(-9.999, Math.log10(fit.errorS(terms) * model.frequencyHz));
  const doppler = -1e4 * model.solarSystem.approach(fit.middle);
  const label = (name.length > 10 ? name.replace(/^J/, '') : name).replace(/[^\w+.-]/g, '_').slice(0, 10);
  const numbers = `${fixed(Number(clock.join('')), 11, 2)}${tmid.padStart(20)}${fixed(0, 21, 6)}`;
  return `${label.padEnd(10)} ${date.padStart(9)}${numbers} ${fixed(doppler, 6, 3)}${fixed(logError, 7, 3)}`;
}

/** RPHASE is a whole number, with the fraction in c₁: read into a double, twelve digits leave no room for decimals. */
function phaseLines({ fit }: Span, model: TimingModel, terms: number): string[] {
  const { turns, coefficients } = fit.polynomial(terms);
  const f0 = fixed(model.frequencyHz, 18, 12);
  const [constant, linear, ...higher] = coefficients;
  const whole = Math.round(constant);
  const perMinute = [constant - whole, linear - Number(f0), ...higher].map((value, power) => value * 60 ** power);
  const fields = perMinute.map((value) =>
    value
      .toExponential(17)
      .replace(/e([+-])(\d)$/, 'e$10$2')
      .padStart(25),
  );
  const rphase = fixed(turns + whole, 20, 6).slice(0, 20);
  const lines = [`${rphase}${f0}  coe${fixed(fit.halfSpanS / 30, 5, 0)}${fixed(terms, 5, 0)}${fixed(0, 10, 3)}`];
  for (let i = 0; i < fields.length; i += 3) lines.push(fields.slice(i, i + 3).join(''));
  return lines;
}

/** A geocentric polyco at infinite frequency, in TEMPO's columns, with the longest span and then fewest terms that do. */
export function writePolyco(model: TimingModel, name: string, request: PolycoRequest): Polyco {
  const { toleranceS } = request;
  let problem = '';
  for (const spanMinutes of request.spanMinutes ? [request.spanMinutes] : SPANS_MINUTES) {
    const spans = fitSpans(model, request, spanMinutes);
    const needed = spans.reduce((most, { fit }) => Math.max(most, fit.termsFor(toleranceS) ?? Infinity), 0);
    if (needed < Infinity) {
      const coefficients = request.coefficients ?? Math.max(FEWEST_COEFFICIENTS, needed);
      const lines = spans.flatMap((span) => [
        firstLine(name, span, model, coefficients),
        ...phaseLines(span, model, coefficients),
      ]);
      const errorS = spans.reduce((most, { fit }) => Math.max(most, fit.errorS(coefficients)), 0);
      return { text: `${lines.join('\n')}\n`, spans: spans.length, spanMinutes, coefficients, errorS };
    }
    const { fit } = spans[spans.length - 1];
    const errorNs = (1e9 * fit.errorS(request.coefficients ?? USUAL_TERMS)).toPrecision(2);
    problem = `spans of ${spanMinutes} min are ${Number(errorNs)} ns off near ${formatUtc(fit.middle, 0)}Z`;
  }
  throw new InputError(
    model.path,
    problem,
    'allow more with --error, change --span or --coefficients, or stop short of a glitch',
  );
}
