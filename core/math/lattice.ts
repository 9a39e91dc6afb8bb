import { TWO_PI } from '../constants.js';
import { multiply } from './matrix.js';

export interface LatticePoint {
  /** A whole number for each of the lattice's `combinations`. */
  readonly values: readonly number[];
  /** The Gaussian's density there. */
  readonly logDensity: number;
}

/** Lovász's constant. */
const SWAP_BELOW = 0.9;
const MOST_SWAPS = 5000;
/** √(2πe): a Gaussian has the entropy of a box this many σ wide. */
const BOX_SIGMAS = 4.133;

/**
 * The whole-number vectors that a Gaussian makes likely. Its axes are first replaced by whole-number combinations that
 * are nearly independent (Lenstra, Lenstra and Lovász 1982; in satellite navigation, Teunissen 1995).
 */
export class Lattice {
  /** Each row is a combination of the Gaussian's axes. Together they are whole exactly when the axes are. */
  readonly combinations: number[][];
  private readonly size: number;
  private readonly means: number[];

  /** @param lower the covariance's Cholesky factor, which is taken over */
  constructor(
    mean: readonly number[],
    private readonly lower: Float64Array,
  ) {
    this.size = mean.length;
    this.combinations = mean.map((_, i) => mean.map((__, j) => (i === j ? 1 : 0)));
    for (let i = 1, swaps = 0; i < this.size && swaps < MOST_SWAPS;) {
      this.shorten(i);
      if (!this.swapIfBetter(i)) i++;
      else [i, swaps] = [Math.max(1, i - 1), swaps + 1];
    }
    this.means = [...multiply(this.combinations.flat(), mean, this.size)];
  }

  /** About how many points are likely. */
  get count(): number {
    return this.means.reduce((count, _, i) => count * Math.max(1, BOX_SIGMAS * this.sigma(i)), 1);
  }

  /**
   * Every point whose density is within `logReach` of the greatest, the likeliest first, by Schnorr and Euchner's
   * search. Undefined if that takes more than `mostSteps`.
   */
  likeliest(logReach: number, mostSteps: number): LatticePoint[] | undefined {
    const { size, lower, means } = this;
    const values = new Array<number>(size);
    const deviates = new Float64Array(size);
    const found: { values: number[]; misfit: number }[] = [];
    let limit = Infinity;
    let steps = 0;
    const descend = (i: number, misfit: number): void => {
      if (i === size) {
        found.push({ values: [...values], misfit });
        limit = Math.min(limit, misfit + logReach);
        return;
      }
      let centre = means[i];
      for (let j = 0; j < i; j++) centre += lower[i * size + j] * deviates[j];
      const nearest = Math.round(centre);
      const side = centre >= nearest ? 1 : -1;
      for (let k = 0; ++steps <= mostSteps; k++) {
        values[i] = nearest + side * (k % 2 === 1 ? (k + 1) / 2 : -k / 2);
        deviates[i] = (values[i] - centre) / this.sigma(i);
        const total = misfit + deviates[i] ** 2 / 2;
        if (!(total <= limit)) return;
        descend(i + 1, total);
      }
    };
    descend(0, 0);
    if (steps > mostSteps) return undefined;
    const logPeak = means.reduce((sum, _, i) => sum - Math.log(Math.sqrt(TWO_PI) * this.sigma(i)), 0);
    return found
      .filter(({ misfit }) => misfit <= limit)
      .sort((a, b) => a.misfit - b.misfit)
      .map((point) => ({ values: point.values, logDensity: logPeak - point.misfit }));
  }

  /** Of one combination, given those before it. */
  private sigma(i: number): number {
    return this.lower[i * (this.size + 1)];
  }

  /** Takes whole multiples of the earlier combinations from this one. */
  private shorten(i: number): void {
    const { size, lower, combinations } = this;
    for (let j = i - 1; j >= 0; j--) {
      const multiple = Math.round(lower[i * size + j] / lower[j * size + j]);
      if (multiple === 0) continue;
      for (let k = 0; k < size; k++) {
        lower[i * size + k] -= multiple * lower[j * size + k];
        combinations[i][k] -= multiple * combinations[j][k];
      }
    }
  }

  /** Puts a combination ahead of the one before it if it is the better known, and turns the root triangular again. */
  private swapIfBetter(i: number): boolean {
    const { size, lower, combinations } = this;
    const [a, b] = [lower[i * size + i - 1], lower[i * size + i]];
    const length = Math.hypot(a, b);
    if (!(length ** 2 < SWAP_BELOW * this.sigma(i - 1) ** 2)) return false;
    [combinations[i - 1], combinations[i]] = [combinations[i], combinations[i - 1]];
    const earlier = lower.slice((i - 1) * size, i * size);
    lower.copyWithin((i - 1) * size, i * size, (i + 1) * size).set(earlier, i * size);
    for (let at = (i - 1) * size + i; at < size * size; at += size) {
      const [x, y] = [lower[at - 1], lower[at]];
      lower[at - 1] = (a * x + b * y) / length;
      lower[at] = (b * x - a * y) / length;
    }
    return true;
  }
}
