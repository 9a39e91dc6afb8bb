/** The curve through (x, y) points, x rising, whose logarithm is straight between them. It is level beyond the ends. */
export function logLinear(points: readonly (readonly [number, number])[]): (x: number) => number {
  const xs = Float64Array.from(points, ([x]) => x);
  const ys = Float64Array.from(points, ([, y]) => y);
  const rates = xs.slice(1).map((x, i) => Math.log(ys[i + 1] / ys[i]) / (x - xs[i]));
  return (x) => {
    let i = xs.length - 1;
    if (x >= xs[i]) return ys[i];
    while (i > 0 && x < xs[i]) i--;
    return x > xs[i] ? ys[i] * Math.exp(rates[i] * (x - xs[i])) : ys[i];
  };
}
