/** Σ coefficients[k]·xᵏ. */
export function polynomialAt(coefficients: ArrayLike<number>, x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * x + coefficients[k];
  return sum;
}

export function polynomialSlopeAt(coefficients: ArrayLike<number>, x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 1; k--) sum = sum * x + k * coefficients[k];
  return sum;
}

/** Σ derivatives[k]·xᵏ/k!. */
export function taylorAt(derivatives: ArrayLike<number>, x: number): number {
  let sum = 0;
  for (let k = derivatives.length - 1; k >= 0; k--) sum = (sum * x) / (k + 1) + derivatives[k];
  return sum;
}
