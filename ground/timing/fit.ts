import { chebyshevAt, chebyshevNodes, chebyshevSeries, chebyshevToPowers } from '../../core/math/chebyshev.js';
import type { PhasePolynomial } from '../../core/pulsar/phase-table.js';
import type { Phase } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';

export type PhaseFunction = (time: Instant) => Phase;

/** As in TEMPO's and TEMPO2's polycos. */
export const USUAL_TERMS = 12;
/** Terms computed beyond those kept, to measure what is being left out. */
const SPARE_TERMS = 3;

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
