/** The zeros of T_count, falling from near 1 to near −1: interpolation there is close to the best possible fit. */
export function chebyshevNodes(count: number): number[] {
  return Array.from({ length: count }, (_, j) => Math.cos((Math.PI * (j + 0.5)) / count));
}

const knownNodes: (readonly number[])[] = [];

/** The series Σ cₖ·Tₖ(x) that takes these values at `chebyshevNodes`. */
export function chebyshevSeries(values: readonly number[]): number[] {
  const series = new Array<number>(values.length).fill(0);
  (knownNodes[values.length] ??= chebyshevNodes(values.length)).forEach((x, j) => {
    let before = x;
    let term = 1;
    for (let k = 0; k < series.length; k++) {
      series[k] += ((k === 0 ? 1 : 2) * values[j] * term) / values.length;
      const next = 2 * x * term - before;
      before = term;
      term = next;
    }
  });
  return series;
}

/** Σ cₖ·Tₖ(x) over `count` entries from `first`, by Clenshaw's recurrence. */
export function chebyshevAt(series: ArrayLike<number>, x: number, first = 0, count = series.length): number {
  let next = 0;
  let afterNext = 0;
  for (let k = count - 1; k >= 1; k--) {
    const current = series[first + k] + 2 * x * next - afterNext;
    afterNext = next;
    next = current;
  }
  return series[first] + x * next - afterNext;
}

/** The derivative of `chebyshevAt`, from Tₖ′ = k·Uₖ₋₁. */
export function chebyshevSlopeAt(series: ArrayLike<number>, x: number, first = 0, count = series.length): number {
  let next = 0;
  let afterNext = 0;
  for (let k = count - 1; k >= 1; k--) {
    const current = k * series[first + k] + 2 * x * next - afterNext;
    afterNext = next;
    next = current;
  }
  return next;
}

/** The coefficients of powers of t for Σ cₖ·Tₖ(t/halfSpan). */
export function chebyshevToPowers(series: readonly number[], halfSpan: number): number[] {
  const powers = new Array<number>(series.length).fill(0);
  for (let k = 0; k < series.length; k++) {
    // Tₖ leads with 2ᵏ⁻¹·xᵏ, and each lower term follows from the one above (Abramowitz and Stegun 22.3.6).
    let factor = k === 0 ? 1 : 2 ** (k - 1);
    for (let power = k, m = 1; power >= 0; power -= 2, m++) {
      powers[power] += series[k] * factor;
      factor *= (-power * (power - 1)) / (4 * m * (k - m));
    }
  }
  return powers.map((coefficient, power) => coefficient / halfSpan ** power);
}
