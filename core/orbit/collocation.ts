/**
 * Gauss-Legendre collocation for y″ = f. Over one step, mapped on to x in [−1, 1], f is taken as the polynomial through
 * its values at n nodes, and integrated twice. That is an implicit Runge-Kutta-Nyström method of order 2n, whose
 * polynomial is also its dense output. Values at the nodes are stored node by node, `width` components to a node.
 */

function valueAt(polynomial: readonly number[], x: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * x + coefficient);
}

/** The polynomial that is 1 at one node and 0 at the others, lowest power first. */
function lagrangeBasis(nodes: readonly number[], node: number): number[] {
  return nodes
    .filter((other) => other !== node)
    .reduce(
      (product, other) => [...product, 0].map((c, k) => ((product[k - 1] ?? 0) - other * c) / (node - other)),
      [1],
    );
}

function integralFromStart(polynomial: readonly number[]): number[] {
  const integral = [0, ...polynomial.map((coefficient, k) => coefficient / (k + 1))];
  return integral.with(0, -valueAt(integral, -1));
}

export interface Rule {
  readonly nodes: Float64Array;
  /** Row i weighs f at each node into y at node i. */
  readonly nodeWeights: Float64Array;
  /** Row k weighs f at each node into y's coefficient of xᵏ. */
  readonly termWeights: Float64Array;
}

/** @param roots the positive ones of a Legendre polynomial */
function ruleOf(roots: readonly number[]): Rule {
  const nodes = roots.flatMap((x) => [-x, x]).sort((a, b) => a - b);
  const bases = nodes.map((node) => integralFromStart(integralFromStart(lagrangeBasis(nodes, node))));
  return {
    nodes: Float64Array.from(nodes),
    nodeWeights: Float64Array.from(nodes.flatMap((x) => bases.map((basis) => valueAt(basis, x)))),
    termWeights: Float64Array.from(bases[0].flatMap((_, k) => bases.map((basis) => basis[k]))),
  };
}

export const TEN_NODES: Rule = ruleOf([
  0.14887433898163122, 0.4333953941292472, 0.6794095682990244, 0.8650633666889845, 0.9739065285171717,
]);
/** Half the work, for a step so short that this too is exact to rounding. */
export const SIX_NODES: Rule = ruleOf([0.2386191860831969, 0.6612093864662645, 0.9324695142031521]);
export const MOST_NODES = TEN_NODES.nodes.length;

/** One row of either rule. It is written out, because the integrator spends most of its time here. */
function weigh(weights: Float64Array, w: number, count: number, f: Float64Array, first: number, width: number): number {
  const ofSix =
    weights[w] * f[first] +
    weights[w + 1] * f[first + width] +
    (weights[w + 2] * f[first + 2 * width] + weights[w + 3] * f[first + 3 * width]) +
    (weights[w + 4] * f[first + 4 * width] + weights[w + 5] * f[first + 5 * width]);
  if (count === 6) return ofSix;
  return (
    ofSix +
    (weights[w + 6] * f[first + 6 * width] + weights[w + 7] * f[first + 7 * width]) +
    (weights[w + 8] * f[first + 8 * width] + weights[w + 9] * f[first + 9 * width])
  );
}

/** The solution over one step. */
export class Arc {
  constructor(
    readonly startS: number,
    readonly lengthS: number,
    readonly rule: Rule,
    private readonly coefficients: readonly number[],
  ) {}

  get endS(): number {
    return this.startS + this.lengthS;
  }

  /** The size of the highest Chebyshev term: a cautious estimate of the error anywhere in the step. */
  get lastTermSize(): number {
    const terms = this.rule.nodes.length + 2;
    let squares = 0;
    for (let k = terms - 1; k < this.coefficients.length; k += terms) squares += this.coefficients[k] ** 2;
    return Math.sqrt(squares) / (1 << (terms - 2));
  }

  /** Writes every component of y, then every component of y′. */
  at(tS: number, out: Float64Array): Float64Array {
    const { coefficients } = this;
    const terms = this.rule.nodes.length + 2;
    const width = (coefficients.length / terms) | 0;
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
      for (let k = (component + 1) * terms - 1; k >= component * terms; k--) {
        firstSlope = firstSlope * x + first;
        secondSlope = secondSlope * x + second;
        thirdSlope = thirdSlope * x + third;
        first = first * x + coefficients[k];
        second = second * x + coefficients[k + terms];
        third = third * x + coefficients[k + 2 * terms];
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
  readonly count: number;
  /** y at the nodes. */
  readonly values: Float64Array;
  /** f at the nodes. */
  readonly accelerations: Float64Array;
  private readonly start: Float64Array;
  /** Copied for each arc, so that its list is made once, at its full length. */
  private readonly blank: number[];
  private startS = 0;
  private halfS = 0;

  constructor(
    private readonly width: number,
    readonly rule: Rule,
  ) {
    this.count = rule.nodes.length;
    this.values = new Float64Array(this.count * width);
    this.accelerations = new Float64Array(this.count * width);
    this.start = new Float64Array(2 * width);
    this.blank = Array.from({ length: width * (this.count + 2) }, () => NaN);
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
    return this.startS + this.halfS * (1 + this.rule.nodes[node]);
  }

  /** Brings y at one node into line with `accelerations`, and returns the largest change in a component. */
  update(node: number): number {
    const { width, count, values, accelerations, start, halfS } = this;
    const { nodes, nodeWeights } = this.rule;
    const elapsedS = halfS * (1 + nodes[node]);
    let change = 0;
    for (let c = 0; c < width; c++) {
      const value =
        start[c] +
        elapsedS * start[width + c] +
        halfS * halfS * weigh(nodeWeights, node * count, count, accelerations, c, width);
      change = Math.max(change, Math.abs(value - values[node * width + c]));
      values[node * width + c] = value;
    }
    return change;
  }

  arc(): Arc {
    const { width, count, accelerations, start, halfS, rule } = this;
    const terms = count + 2;
    const coefficients = this.blank.slice();
    for (let c = 0; c < width; c++) {
      for (let k = 0; k < terms; k++)
        coefficients[c * terms + k] =
          halfS * halfS * weigh(rule.termWeights, k * count, count, accelerations, c, width);
      coefficients[c * terms] += start[c] + halfS * start[width + c];
      coefficients[c * terms + 1] += halfS * start[width + c];
    }
    return new Arc(this.startS, 2 * halfS, rule, coefficients);
  }
}
