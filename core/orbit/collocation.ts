/**
 * Gauss-Legendre collocation for y″ = f. Over one step, mapped on to x in [−1, 1], f is taken as the polynomial through
 * its values at ten nodes, and integrated twice. That is an implicit Runge-Kutta-Nyström method of order 20, whose
 * polynomial is also its dense output. Values at the nodes are stored node by node, `width` components to a node.
 */

/** The roots of the Legendre polynomial of degree 10. */
export const NODES = Float64Array.from(
  [0.14887433898163122, 0.4333953941292472, 0.6794095682990244, 0.8650633666889845, 0.9739065285171717].flatMap((x) => [
    -x,
    x,
  ]),
).sort();
export const NODE_COUNT = NODES.length;
const TERMS = NODE_COUNT + 2;

function valueAt(polynomial: readonly number[], x: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * x + coefficient);
}

/** The polynomial that is 1 at one node and 0 at the others, lowest power first. */
function lagrangeBasis(node: number): number[] {
  return NODES.filter((other) => other !== node).reduce(
    (product, other) => [...product, 0].map((c, k) => ((product[k - 1] ?? 0) - other * c) / (node - other)),
    [1],
  );
}

function integralFromStart(polynomial: readonly number[]): number[] {
  const integral = [0, ...polynomial.map((coefficient, k) => coefficient / (k + 1))];
  return integral.with(0, -valueAt(integral, -1));
}

const TWICE_INTEGRATED = Array.from(NODES, (node) => integralFromStart(integralFromStart(lagrangeBasis(node))));
/** Row i weighs f at each node into y at node i. */
const NODE_WEIGHTS = Float64Array.from([...NODES].flatMap((x) => TWICE_INTEGRATED.map((basis) => valueAt(basis, x))));
/** Row k weighs f at each node into y's coefficient of xᵏ. */
const TERM_WEIGHTS = Float64Array.from(
  TWICE_INTEGRATED[0].flatMap((_, k) => TWICE_INTEGRATED.map((basis) => basis[k])),
);

/** Written out, because the integrator spends most of its time here. */
function weigh(weights: Float64Array, row: number, f: Float64Array, component: number, width: number): number {
  const w = row * NODE_COUNT;
  return (
    weights[w] * f[component] +
    weights[w + 1] * f[component + width] +
    (weights[w + 2] * f[component + 2 * width] + weights[w + 3] * f[component + 3 * width]) +
    (weights[w + 4] * f[component + 4 * width] + weights[w + 5] * f[component + 5 * width]) +
    (weights[w + 6] * f[component + 6 * width] + weights[w + 7] * f[component + 7 * width]) +
    (weights[w + 8] * f[component + 8 * width] + weights[w + 9] * f[component + 9 * width])
  );
}

/** The solution over one step. */
export class Arc {
  constructor(
    readonly startS: number,
    readonly lengthS: number,
    private readonly coefficients: readonly number[],
  ) {}

  get endS(): number {
    return this.startS + this.lengthS;
  }

  /** The size of the highest Chebyshev term: a cautious estimate of the error anywhere in the step. */
  get lastTermSize(): number {
    let squares = 0;
    for (let k = TERMS - 1; k < this.coefficients.length; k += TERMS) squares += this.coefficients[k] ** 2;
    return Math.sqrt(squares) / 2 ** (TERMS - 2);
  }

  /** Writes every component of y, then every component of y′. */
  at(tS: number, out: Float64Array): Float64Array {
    const { coefficients } = this;
    const width = coefficients.length / TERMS;
    const xPerS = 2 / this.lengthS;
    const x = (tS - this.startS) * xPerS - 1;
    // Three at a time, since each step of Horner's rule has to wait for the one before.
    for (let component = 0; component < width; component += 3) {
      let first = 0;
      let second = 0;
      let third = 0;
      let firstSlope = 0;
      let secondSlope = 0;
      let thirdSlope = 0;
      for (let k = (component + 1) * TERMS - 1; k >= component * TERMS; k--) {
        firstSlope = firstSlope * x + first;
        secondSlope = secondSlope * x + second;
        thirdSlope = thirdSlope * x + third;
        first = first * x + coefficients[k];
        second = second * x + coefficients[k + TERMS];
        third = third * x + coefficients[k + 2 * TERMS];
      }
      out[component] = first;
      out[component + 1] = second;
      out[component + 2] = third;
      out[width + component] = firstSlope * xPerS;
      out[width + component + 1] = secondSlope * xPerS;
      out[width + component + 2] = thirdSlope * xPerS;
    }
    return out;
  }
}

/** The working arrays for one step of a system of `width` components, a multiple of three. */
export class Collocation {
  /** y at the nodes. */
  readonly values: Float64Array;
  /** f at the nodes. */
  readonly accelerations: Float64Array;
  private readonly start: Float64Array;
  /** Copied for each arc, so that its list is made once, at its full length. */
  private readonly blank: number[];
  private startS = 0;
  private halfS = 0;

  constructor(private readonly width: number) {
    this.values = new Float64Array(NODE_COUNT * width);
    this.accelerations = new Float64Array(NODE_COUNT * width);
    this.start = new Float64Array(2 * width);
    this.blank = Array.from({ length: width * TERMS }, () => NaN);
  }

  /** @param start every component of y, then every component of y′ */
  begin(startS: number, lengthS: number, start: Float64Array): void {
    this.startS = startS;
    this.halfS = lengthS / 2;
    this.start.set(start);
    this.values.fill(0);
    this.accelerations.fill(0);
  }

  nodeTimeS(node: number): number {
    return this.startS + this.halfS * (1 + NODES[node]);
  }

  /** Brings y at one node into line with `accelerations`, and returns the largest change in a component. */
  update(node: number): number {
    const { width, values, accelerations, start, halfS } = this;
    const elapsedS = halfS * (1 + NODES[node]);
    let change = 0;
    for (let c = 0; c < width; c++) {
      const value =
        start[c] + elapsedS * start[width + c] + halfS * halfS * weigh(NODE_WEIGHTS, node, accelerations, c, width);
      change = Math.max(change, Math.abs(value - values[node * width + c]));
      values[node * width + c] = value;
    }
    return change;
  }

  arc(): Arc {
    const { width, accelerations, start, halfS } = this;
    const coefficients = this.blank.slice();
    for (let c = 0; c < width; c++) {
      for (let k = 0; k < TERMS; k++)
        coefficients[c * TERMS + k] = halfS * halfS * weigh(TERM_WEIGHTS, k, accelerations, c, width);
      coefficients[c * TERMS] += start[c] + halfS * start[width + c];
      coefficients[c * TERMS + 1] += halfS * start[width + c];
    }
    return new Arc(this.startS, 2 * halfS, coefficients);
  }
}
