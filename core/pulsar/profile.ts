import { TWO_PI } from '../constants.js';
import type { Random } from '../math/random.js';
import { clamp } from '../math/statistics.js';
import { fractionOf } from './phase.js';

/** A wrapped Gaussian of area `weight`; `phase` and `sigma` are in cycles. */
export interface ProfileComponent {
  readonly phase: number;
  readonly sigma: number;
  readonly weight: number;
}

/** Gaussian components, or equal bins of which the first starts at phase 0. Scale and baseline do not matter. */
export interface ProfileShape {
  readonly components: readonly ProfileComponent[];
  readonly bins: readonly number[];
}

export const PROFILE_LIMITS = { components: 64, minBins: 4, bins: 8192, minSigma: 0.0005, sigma: 0.5 };

const MIN_CELLS = 1024;
const CELLS_PER_SIGMA = 24;
const CELLS_PER_BIN = 8;
const TAIL_SIGMAS = 7;

function powerOfTwoCells(wanted: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(MIN_CELLS, wanted)));
}

/** Every renewal of a table brings the same components again, to each part that checks or uses it. */
const sampled = new Map<string, Float64Array>();
const KEPT_SAMPLINGS = 16;

/** Do not change the result. */
function sampleComponents(components: readonly ProfileComponent[]): Float64Array {
  const key = components.map(({ phase, sigma, weight }) => `${phase} ${sigma} ${weight}`).join();
  const known = sampled.get(key);
  if (known) return known;
  if (sampled.size >= KEPT_SAMPLINGS) sampled.clear();
  const cells = powerOfTwoCells(CELLS_PER_SIGMA / Math.min(...components.map(({ sigma }) => sigma)));
  const samples = new Float64Array(cells);
  for (const { phase, sigma, weight } of components) {
    const [centre, width] = [fractionOf(phase) * cells, sigma * cells];
    const height = weight / (sigma * Math.sqrt(TWO_PI));
    for (let i = Math.ceil(centre - TAIL_SIGMAS * width); i <= centre + TAIL_SIGMAS * width; i++) {
      const z = (i - centre) / width;
      samples[i & (cells - 1)] += height * Math.exp(-0.5 * z * z);
    }
  }
  sampled.set(key, samples);
  return samples;
}

/** A Catmull-Rom spline through the bins' centres: steps would claim infinite timing information. */
function sampleBins(bins: readonly number[]): Float64Array {
  const cells = powerOfTwoCells(CELLS_PER_BIN * bins.length);
  const bin = (index: number): number => bins[(index + bins.length) % bins.length];
  return new Float64Array(cells).map((_, i) => {
    const position = (i / cells) * bins.length - 0.5;
    const k = Math.floor(position);
    const [u, a, b, c, d] = [position - k, bin(k - 1), bin(k), bin(k + 1), bin(k + 2)];
    return b + 0.5 * u * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)));
  });
}

function sizeProblem({ components, bins }: ProfileShape): string | undefined {
  const limits = PROFILE_LIMITS;
  if (components.length > 0 === bins.length > 0) return 'a profile needs either components or bins';
  if (components.length > limits.components) return `a profile may have at most ${limits.components} components`;
  if (bins.length > 0 && (bins.length < limits.minBins || bins.length > limits.bins)) {
    return `a profile needs from ${limits.minBins} to ${limits.bins} bins`;
  }
  if (!components.every(({ sigma }) => sigma >= limits.minSigma && sigma <= limits.sigma)) {
    return `each component's sigma must be from ${limits.minSigma} to ${limits.sigma} cycles`;
  }
  return components.every(({ phase, weight }) => Number.isFinite(phase) && weight > 0)
    ? undefined
    : 'each component needs a finite phase and a weight above 0';
}

/** Samples of h round the cycle, with the first repeated at the end; or why the shape gives none. */
function tabulate(shape: ProfileShape): Float64Array | string {
  const problem = sizeProblem(shape);
  if (problem) return problem;
  const samples = shape.bins.length > 0 ? sampleBins(shape.bins) : sampleComponents(shape.components);
  let [least, sum] = [Infinity, 0];
  for (let i = 0; i < samples.length; i++) {
    least = Math.min(least, samples[i]);
    sum += samples[i];
  }
  const pulsed = sum / samples.length - least;
  if (!Number.isFinite(pulsed)) return 'the profile holds a number that is not finite';
  if (!(pulsed > 1e-9 * Math.abs(least))) return 'the profile is flat';
  const heights = new Float64Array(samples.length + 1);
  for (let i = 0; i < heights.length; i++) heights[i] = (samples[i % samples.length] - least) / pulsed;
  return heights;
}

/** Why a `Profile` cannot be made from this shape, if it cannot. */
export function profileProblem(shape: ProfileShape): string | undefined {
  const table = tabulate(shape);
  return typeof table === 'string' ? table : undefined;
}

/** The pulse shape h(φ), with minimum 0 and mean 1: photons arrive at the rate β + α·h(φ). Phases are in cycles. */
export class Profile {
  private readonly cells: number;
  private readonly heights: Float64Array;
  private quantiles?: { cumulative: Float64Array; firstCell: Uint32Array };

  /** Check a shape from outside with `profileProblem` first. */
  constructor(readonly shape: ProfileShape) {
    const table = tabulate(shape);
    if (typeof table === 'string') throw new RangeError(table);
    this.heights = table;
    this.cells = table.length - 1;
  }

  at(phase: number): number {
    const position = fractionOf(phase) * this.cells;
    const cell = position | 0;
    return this.heights[cell] + (position - cell) * (this.heights[cell + 1] - this.heights[cell]);
  }

  /** dh/dφ, as a difference across one cell, which keeps it continuous. */
  slopeAt(phase: number): number {
    const half = 0.5 / this.cells;
    return (this.at(phase + half) - this.at(phase - half)) * this.cells;
  }

  /** The phase of one pulsed photon, in [0, 1). */
  draw(random: Random): number {
    const { cumulative, firstCell } = (this.quantiles ??= this.tabulateQuantiles());
    const share = random.uniform();
    let cell = firstCell[(share * this.cells) | 0];
    while (cumulative[cell + 1] <= share) cell++;
    return fractionOf((cell + (share - cumulative[cell]) / (cumulative[cell + 1] - cumulative[cell])) / this.cells);
  }

  /** Fisher information on phase, in cycles⁻² for each second: I = ∫ (α·h′)²/(β + α·h) dφ (Yu 2015, chapter 3). */
  fisherPerS(pulsedCps: number, backgroundCps: number): number {
    const { heights, cells } = this;
    let sum = 0;
    for (let i = 0; i < cells; i++) {
      const rise = pulsedCps * (heights[i + 1] - heights[i]);
      if (rise !== 0) sum += (rise * rise) / (backgroundCps + 0.5 * pulsedCps * (heights[i] + heights[i + 1]));
    }
    return sum * cells;
  }

  /** The distribution function, and an index into it that spares `draw` a search. */
  private tabulateQuantiles(): { cumulative: Float64Array; firstCell: Uint32Array } {
    const { heights, cells } = this;
    const cumulative = new Float64Array(cells + 1);
    for (let i = 0; i < cells; i++) {
      cumulative[i + 1] = clamp(cumulative[i] + (0.5 * (heights[i] + heights[i + 1])) / cells, 0, 1);
    }
    cumulative[cells] = 1;
    const firstCell = new Uint32Array(cells);
    for (let i = 0, cell = 0; i < cells; i++) {
      while (cumulative[cell + 1] <= i / cells) cell++;
      firstCell[i] = cell;
    }
    return { cumulative, firstCell };
  }
}
