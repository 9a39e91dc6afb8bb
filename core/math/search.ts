/** How many of these ascending values are below `limit`: the index of the first that is not. */
export function countBefore(values: Float64Array, limit: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
