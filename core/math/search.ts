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

/**
 * Closes in on the place between `inside` and `outside`, in either order, where `holds` turns false. Gives the two
 * nearest points tried, one on each side of it, once they are within `width` of each other.
 */
export function bracketEdge(
  holds: (x: number) => boolean,
  inside: number,
  outside: number,
  width: number,
): { inside: number; outside: number } {
  while (Math.abs(outside - inside) > width) {
    const middle = (inside + outside) / 2;
    // Neighbouring doubles have nothing between them.
    if (middle === inside || middle === outside) break;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return { inside, outside };
}
