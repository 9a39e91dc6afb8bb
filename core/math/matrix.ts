/** Small dense matrices are row-major `Float64Array`s; their sizes travel as arguments. */
import { copyOf, zeros } from './zeros.js';

export function identity(size: number): Float64Array {
  return diagonal(new Array<number>(size).fill(1));
}

export function diagonal(entries: ArrayLike<number>): Float64Array {
  const size = entries.length;
  const out = zeros(size * size);
  for (let i = 0; i < size; i++) out[i * size + i] = entries[i];
  return out;
}

/** A·B, where A has `inner` columns and B has `inner` rows. */
export function multiply(a: ArrayLike<number>, b: ArrayLike<number>, inner: number): Float64Array {
  const rows = a.length / inner;
  const columns = b.length / inner;
  const out = zeros(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const entry = a[i * inner + k];
      if (entry === 0) continue;
      for (let j = 0; j < columns; j++) out[i * columns + j] += entry * b[k * columns + j];
    }
  }
  return out;
}

export function transpose(a: ArrayLike<number>, columns: number): Float64Array {
  const rows = a.length / columns;
  const out = zeros(a.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  return out;
}

/** A·P·Aᵀ for a symmetric P of the given size; the result is exactly symmetric. */
export function sandwich(a: ArrayLike<number>, p: ArrayLike<number>, size: number): Float64Array {
  const rows = a.length / size;
  const left = multiply(a, p, size);
  const out = zeros(rows * rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += left[i * size + k] * a[j * size + k];
      out[i * rows + j] = out[j * rows + i] = sum;
    }
  }
  return out;
}

/** The lower-triangular L with L·Lᵀ = P; undefined unless P is positive definite. */
export function cholesky(p: ArrayLike<number>, size: number): Float64Array | undefined {
  const lower = zeros(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = p[i * size + j];
      for (let k = 0; k < j; k++) sum -= lower[i * size + k] * lower[j * size + k];
      if (i === j && !(sum > 0)) return undefined;
      lower[i * size + j] = i === j ? Math.sqrt(sum) : sum / lower[j * size + j];
    }
  }
  return lower;
}

/** Solves P·x = b; undefined unless P is positive definite. */
export function solveSymmetric(p: ArrayLike<number>, b: ArrayLike<number>): Float64Array | undefined {
  const size = b.length;
  const lower = cholesky(p, size);
  if (!lower) return undefined;
  const x = copyOf(b);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i * size + k] * x[k];
    x[i] /= lower[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) x[i] -= lower[k * size + i] * x[k];
    x[i] /= lower[i * size + i];
  }
  return x;
}
