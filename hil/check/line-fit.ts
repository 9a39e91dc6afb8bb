import { mean } from '../../core/math/statistics.js';

export interface Line {
  readonly intercept: number;
  readonly slope: number;
}

export interface FittedLine extends Line {
  readonly slopeSigma: number;
  /** The standard deviation of the points about the line. */
  readonly scatter: number;
}

/** Least squares. The errors are NaN with fewer than three points. */
export function fitLine(x: readonly number[], y: readonly number[]): FittedLine {
  const [meanX, meanY] = [mean(x), mean(y)];
  const spread = x.reduce((sum, value) => sum + (value - meanX) ** 2, 0);
  const slope = x.reduce((sum, value, i) => sum + (value - meanX) * (y[i] - meanY), 0) / spread;
  const squares = x.reduce((sum, value, i) => sum + (y[i] - meanY - slope * (value - meanX)) ** 2, 0);
  const scatter = x.length > 2 ? Math.sqrt(squares / (x.length - 2)) : NaN;
  return { intercept: meanY - slope * meanX, slope, slopeSigma: scatter / Math.sqrt(spread), scatter };
}
