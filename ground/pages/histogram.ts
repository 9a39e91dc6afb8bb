import type { Values } from './spec.js';

/** Counts in equal bins, as the x and y of a `bars` or `steps` series. Values outside the range are left out. */
export function histogram(values: Values, min: number, max: number, bins: number): { x: number[]; y: number[] } {
  const width = (max - min) / bins;
  const y = new Array<number>(bins).fill(0);
  for (let i = 0; i < values.length; i++)
    if (values[i] >= min && values[i] <= max) y[Math.min(bins - 1, Math.floor((values[i] - min) / width))]++;
  return { x: y.map((_, bin) => min + (bin + 0.5) * width), y };
}
