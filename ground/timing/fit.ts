import { InputError } from '../../core/input/input-error.js';
import { chebyshevAt, chebyshevNodes, chebyshevSeries, chebyshevToPowers } from '../../core/math/chebyshev.js';
import type { PhasePolynomial } from '../../core/pulsar/phase-table.js';
import { type Phase, phaseDifference } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';

export type PhaseFunction = (time: Instant) => Phase;

/** As in TEMPO's and TEMPO2's polycos. */
export const USUAL_TERMS = 12;
/** Terms computed beyond those kept, to measure what is being left out. */
const SPARE_TERMS = 3;

const TABLE_TOLERANCE_S = 1e-9;
/** Enough for a whole orbit of a six-hour binary. */
const TABLE_TERMS = 15;
const SHORTEST_SPAN_S = 2;
const MAX_POLYNOMIALS = 20_000;

/** Pulse phase over one span as a Chebyshev series, which can be cut to any length with a known error. */
export class PhaseFit {
  private readonly turns: number;
  private readonly series: number[];
  /** The nodes stop short of the ends, where a glitch could hide. */
  private readonly endErrorS: number;
  private readonly frequencyHz: number;

  constructor(
    phaseAt: PhaseFunction,
    readonly middle: Instant,
    readonly halfSpanS: number,
    private readonly maxTerms: number = USUAL_TERMS,
  ) {
    const phases = [-1, 1, ...chebyshevNodes(maxTerms + SPARE_TERMS)].map((x) => phaseAt(middle.plus(x * halfSpanS)));
    this.turns = Math.round((phases[0].turns + phases[1].turns) / 2);
    const [first, last, ...cycles] = phases.map(({ turns, fraction }) => turns - this.turns + fraction);
    this.series = chebyshevSeries(cycles);
    this.frequencyHz = Math.abs(last - first) / (2 * halfSpanS);
    const misses = [first - chebyshevAt(this.series, -1), last - chebyshevAt(this.series, 1)];
    this.endErrorS = Math.max(...misses.map(Math.abs)) / this.frequencyHz;
  }

  /** The greatest error of the polynomial with this many terms. */
  errorS(terms: number): number {
    const droppedCycles = this.series.slice(terms).reduce((sum, term) => sum + Math.abs(term), 0);
    return this.endErrorS + droppedCycles / this.frequencyHz;
  }

  /** The fewest terms that are good enough; undefined if the span is too long for any. */
  termsFor(toleranceS: number): number | undefined {
    for (let terms = 2; terms <= this.maxTerms; terms++) if (this.errorS(terms) <= toleranceS) return terms;
    return undefined;
  }

  polynomial(terms: number): PhasePolynomial {
    const { middle, halfSpanS, turns } = this;
    return { middle, halfSpanS, turns, coefficients: chebyshevToPowers(this.series.slice(0, terms), halfSpanS) };
  }
}

/** No polynomial follows a step in phase, as at a glitch. A line across it keeps the table continuous. */
function bridge(phaseAt: PhaseFunction, middle: Instant, halfSpanS: number): PhasePolynomial {
  const [first, last] = [-halfSpanS, halfSpanS].map((offsetS) => phaseAt(middle.plus(offsetS)));
  const rise = phaseDifference(last, first);
  return { middle, halfSpanS, turns: first.turns, coefficients: [first.fraction + rise / 2, rise / (2 * halfSpanS)] };
}

/** A table's polynomials for all of [start, end], halving any span that one polynomial cannot follow. */
export function fitPolynomials(
  phaseAt: PhaseFunction,
  start: Instant,
  end: Instant,
  longestSpanS: number,
  place: string,
): PhasePolynomial[] {
  const polynomials: PhasePolynomial[] = [];
  const cover = (middle: Instant, halfSpanS: number): void => {
    if (polynomials.length >= MAX_POLYNOMIALS) {
      const problem = `the table would need more than ${MAX_POLYNOMIALS} polynomials`;
      throw new InputError(place, problem, 'make a shorter table, or check the binary parameters');
    }
    const fit = new PhaseFit(phaseAt, middle, halfSpanS, TABLE_TERMS);
    const terms = fit.termsFor(TABLE_TOLERANCE_S);
    if (terms) polynomials.push(fit.polynomial(terms));
    else if (2 * halfSpanS <= SHORTEST_SPAN_S) polynomials.push(bridge(phaseAt, middle, halfSpanS));
    else for (const side of [-0.5, 0.5]) cover(middle.plus(side * halfSpanS), halfSpanS / 2);
  };
  const durationS = Math.max(SHORTEST_SPAN_S, end.secondsSince(start));
  const count = Math.ceil(durationS / longestSpanS);
  for (let i = 0; i < count; i++) cover(start.plus(((i + 0.5) * durationS) / count), durationS / count / 2);
  return polynomials;
}
