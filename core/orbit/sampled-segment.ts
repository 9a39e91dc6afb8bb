import { median } from '../math/statistics.js';
import { type Vec3Like, norm, subtract } from '../math/vec3.js';
import { type Span, extendSpans } from '../time/span.js';

/** One row of an orbit file, on ICRF axes. */
export interface OrbitRow {
  readonly tS: number;
  readonly positionKm: Vec3Like;
  readonly velocityKmS?: Vec3Like;
  /** How long after its time the file means this row to serve, as Fermi's do until their STOP. */
  readonly holdsS?: number;
}

/** Files round their times to this: closer rows are repeats, and a time this far past a row counts as on it. */
const SAME_TIME_S = 1e-3;
/** Two rows at one time whose velocities differ by more than this mark a manoeuvre. */
const MANOEUVRE_KM_S = 1e-4;
/** An interval this many times the usual one is a gap. */
const GAP_RATIO = 4.5;
const USUAL_SPACING_ROWS = 8;
/** Rows further apart than this orbital angle would leave errors of tens of metres and more. */
const WIDEST_INTERVAL_RAD = 0.8;
/** A neighbour nearer than this share of the interval is passed over: it would magnify the file's rounding. */
const CROWDED_SHARE = 0.3;
/** Positions and velocities that fix the polynomial, whose degree is therefore 7. */
const CONDITIONS = 8;
/** Past the last row fewer are used, since each one more doubles the effect of the file's rounding. */
const CONDITIONS_BEYOND = { least: 4, most: 5 };
/** A row serves for no more than this orbital angle after it, nor for more than twice the interval before it. */
const LONGEST_HOLD_RAD = 0.07;

/** Sorts rows, drops repeats, and cuts where the velocity jumps, since no polynomial should cross a manoeuvre. */
export function smoothRuns(rows: readonly OrbitRow[]): OrbitRow[][] {
  const runs: OrbitRow[][] = [];
  let last: OrbitRow | undefined;
  for (const row of rows.toSorted((a, b) => a.tS - b.tS)) {
    const repeats = last !== undefined && row.tS - last.tS < SAME_TIME_S / 2;
    const jumps =
      repeats &&
      last?.velocityKmS &&
      row.velocityKmS &&
      norm(subtract(row.velocityKmS, last.velocityKmS)) > MANOEUVRE_KM_S;
    if (repeats && !jumps) continue;
    if (!last || jumps) runs.push([]);
    runs[runs.length - 1].push(row);
    last = row;
  }
  return runs;
}

/** Newton's form of the polynomial through rows; a row with a velocity counts twice (Hermite interpolation). */
class RowPolynomial {
  private readonly timesS: number[];
  private readonly differences: number[][];

  constructor(rows: readonly OrbitRow[]) {
    const knots = rows.flatMap((row) => (row.velocityKmS ? [row, row] : [row]));
    this.timesS = knots.map((row) => row.tS);
    this.differences = [0, 1, 2].map((axis) => {
      const table = knots.map((row) => row.positionKm[axis]);
      for (let order = 1; order < knots.length; order++) {
        for (let i = knots.length - 1; i >= order; i--) {
          const slope = knots[i] === knots[i - order] ? knots[i].velocityKmS?.[axis] : undefined;
          table[i] = slope ?? (table[i] - table[i - 1]) / (knots[i].tS - knots[i - order].tS);
        }
      }
      return table;
    });
  }

  stateAt(tS: number, out: Float64Array): Float64Array {
    for (let axis = 0; axis < 3; axis++) {
      const table = this.differences[axis];
      let value = 0;
      let slope = 0;
      for (let i = table.length - 1; i >= 0; i--) {
        const sinceS = tS - this.timesS[i];
        slope = slope * sinceS + value;
        value = value * sinceS + table[i];
      }
      out[axis] = value;
      out[axis + 3] = slope;
    }
    return out;
  }
}

/** Interpolates one smooth run of rows, and knows where it must not. */
export class SampledSegment {
  readonly startS: number;
  readonly endS: number;
  private readonly intervalsS: Float64Array;
  private readonly usualIntervalS: number;
  private current?: { readonly fromS: number; readonly toS: number; readonly polynomial: RowPolynomial };

  /** @param rows one run from `smoothRuns`. Those outside the usable times only steady the interpolation. */
  constructor(
    readonly rows: readonly OrbitRow[],
    private readonly gmKm3S2: number,
    usableFromS: number = -Infinity,
    usableToS: number = Infinity,
  ) {
    this.startS = Math.max(usableFromS, rows[0].tS);
    this.intervalsS = Float64Array.from(rows.slice(1), (row, i) => row.tS - rows[i].tS);
    this.usualIntervalS = median(this.intervalsS);
    this.endS = Math.min(usableToS, rows[rows.length - 1].tS + (this.holdAfter(rows.length - 1)?.lengthS ?? 0));
  }

  spans(tS: number): boolean {
    return tS >= this.startS - SAME_TIME_S && tS <= this.endS + SAME_TIME_S;
  }

  /** Undefined in a gap. */
  stateAt(tS: number, out: Float64Array): Float64Array | undefined {
    if (this.current && tS >= this.current.fromS && tS < this.current.toS)
      return this.current.polynomial.stateAt(tS, out);
    const { rows } = this;
    const i = this.rowBefore(tS);
    if (this.isBridged(i)) {
      this.current = { fromS: rows[i].tS, toS: rows[i + 1].tS, polynomial: this.polynomialOver(i) };
      return this.current.polynomial.stateAt(tS, out);
    }
    const hold = tS >= rows[i].tS ? this.holdAfter(i) : undefined;
    if (hold && tS <= rows[i].tS + hold.lengthS + SAME_TIME_S) return new RowPolynomial(hold.rows).stateAt(tS, out);
    const onRow = [i, i + 1].find((k) => k < rows.length && Math.abs(rows[k].tS - tS) <= SAME_TIME_S);
    if (onRow === undefined) return undefined;
    const beside = [onRow - 1, onRow].find((k) => this.isBridged(k));
    if (beside !== undefined) return this.polynomialOver(beside).stateAt(tS, out);
    return rows[onRow].velocityKmS && new RowPolynomial([rows[onRow]]).stateAt(tS, out);
  }

  /** The times that have a state, but for those of lone rows. */
  coveredSpans(): Span[] {
    const spans: Span[] = [];
    this.rows.forEach(({ tS }, i) => {
      const toS = this.isBridged(i) ? this.rows[i + 1].tS : tS + (this.holdAfter(i)?.lengthS ?? 0);
      const [startS, endS] = [Math.max(tS, this.startS), Math.min(toS, this.endS)];
      if (endS > startS) extendSpans(spans, startS, endS);
    });
    return spans.map(({ startS, endS }) => ({ startS: startS - SAME_TIME_S / 2, endS: endS + SAME_TIME_S / 2 }));
  }

  /** The times of the rows on either side of `tS`. */
  rowsAround(tS: number): [fromS: number, toS: number] {
    const i = this.rowBefore(tS);
    return [this.rows[i].tS, this.rows[Math.min(i + 1, this.rows.length - 1)].tS];
  }

  private rowBefore(tS: number): number {
    let low = 0;
    for (let high = this.rows.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.rows[middle].tS <= tS) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Whether the interval after row `i` may be interpolated. A file may change its spacing, as around a burn. */
  private isBridged(i: number): boolean {
    const { intervalsS } = this;
    if (i < 0 || i >= intervalsS.length) return false;
    if (intervalsS[i] * Math.max(this.rateRadS(i), this.rateRadS(i + 1)) > WIDEST_INTERVAL_RAD) return false;
    const leastUsualS = intervalsS[i] / GAP_RATIO;
    return (
      this.usualIntervalS >= leastUsualS ||
      median(intervalsS.subarray(Math.max(0, i - USUAL_SPACING_ROWS), i)) >= leastUsualS ||
      median(intervalsS.subarray(i + 1, i + 1 + USUAL_SPACING_ROWS)) >= leastUsualS
    );
  }

  /** That of a circular orbit through row `i`. */
  private rateRadS(i: number): number {
    return Math.sqrt(this.gmKm3S2 / norm(this.rows[i].positionKm) ** 3);
  }

  /** How long row `i` serves where a gap or the end follows it, and the rows to extrapolate from. */
  private holdAfter(i: number): { lengthS: number; rows: OrbitRow[] } | undefined {
    const { holdsS, velocityKmS } = this.rows[i];
    if (!holdsS) return undefined;
    const perRow = velocityKmS ? 2 : 1;
    const rows: OrbitRow[] = [];
    let k: number | undefined = i;
    for (
      ;
      k !== undefined && perRow * rows.length < CONDITIONS_BEYOND.most;
      k = this.neighbour(k, -1, CROWDED_SHARE * holdsS)
    )
      rows.push(this.rows[k]);
    if (perRow * rows.length < CONDITIONS_BEYOND.least) return undefined;
    return { lengthS: Math.min(holdsS, 2 * (rows[0].tS - rows[1].tS), LONGEST_HOLD_RAD / this.rateRadS(i)), rows };
  }

  private polynomialOver(i: number): RowPolynomial {
    const chosen = [this.rows[i], this.rows[i + 1]];
    const wanted = chosen[0].velocityKmS ? CONDITIONS / 2 : CONDITIONS;
    const leastApartS = CROWDED_SHARE * this.intervalsS[i];
    const ends: (number | undefined)[] = [i, i + 1];
    for (let side = 0; chosen.length < wanted && (ends[0] ?? ends[1]) !== undefined; side = 1 - side) {
      const from = ends[side];
      const next = from === undefined ? undefined : this.neighbour(from, side === 0 ? -1 : 1, leastApartS);
      if (next !== undefined) chosen.push(this.rows[next]);
      ends[side] = next;
    }
    return new RowPolynomial(chosen);
  }

  private neighbour(from: number, direction: -1 | 1, leastApartS: number): number | undefined {
    for (let k = from + direction; this.isBridged(Math.min(k, k - direction)); k += direction) {
      if (Math.abs(this.rows[k].tS - this.rows[from].tS) >= leastApartS) return k;
    }
    return undefined;
  }
}
