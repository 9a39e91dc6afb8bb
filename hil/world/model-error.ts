import { Random } from '../../core/math/random.js';
import { type Vec3, add, scale } from '../../core/math/vec3.js';
import { type PositionUncertainty, errorAxes } from '../../core/pulsar/position-error.js';
import { type TimingUncertainty, wanderDensity } from '../../core/pulsar/wander.js';
import type { Instant } from '../../core/time/instant.js';

/** Between nodes this far apart, even the Crab strays from a cubic by only 2 ns. */
const STEP_S = 600;

interface Node {
  readonly leadS: number;
  readonly rate: number;
}

/** One draw of a timing model's error: a wrong phase zero, and a wander that goes on in flight. */
export class ModelError {
  private readonly density: number;
  /** The mission time at which the model's fit ends. */
  private readonly fittedS: number;
  private random!: Random;
  /** The latest three nodes, of which the first is number `first`. */
  private nodes!: Node[];
  private first = 0;

  constructor(
    private readonly uncertainty: TimingUncertainty,
    epoch: Instant,
    private readonly seed: number,
    private readonly pulsar: string,
  ) {
    this.density = wanderDensity(uncertainty.wanderS);
    this.fittedS = uncertainty.fittedUntil.seconds + uncertainty.fittedUntil.fraction - epoch.roughTtS;
    this.rewind();
  }

  /** How far the pulsar runs ahead of its model. It depends only on the seed and the time. */
  leadS(tS: number): number {
    const position = Math.max(0, tS - Math.max(0, this.fittedS)) / STEP_S;
    const index = Math.floor(position);
    if (index < this.first) this.rewind();
    while (this.first + this.nodes.length < index + 2) {
      this.nodes.push(this.after(this.nodes[this.nodes.length - 1], STEP_S));
      if (this.nodes.length > 3) [this.nodes, this.first] = [this.nodes.slice(1), this.first + 1];
    }
    const [from, to] = this.nodes.slice(index - this.first);
    const u = position - index;
    // Hermite's cubic is the walk's expected path between two nodes.
    const bendS = STEP_S * u * (1 - u) * ((1 - u) * from.rate - u * to.rate);
    return from.leadS + (to.leadS - from.leadS) * u * u * (3 - 2 * u) + bendS;
  }

  /** Exact for any span: the variances are q·t³/3 and q·t, and the covariance q·t²/2. */
  private after({ leadS, rate }: Node, spanS: number): Node {
    const sigma = Math.sqrt(this.density * spanS);
    const [change, shape] = [sigma * this.random.normal(), sigma * this.random.normal()];
    return { leadS: leadS + spanS * (rate + change / 2 + shape / Math.sqrt(12)), rate: rate + change };
  }

  private rewind(): void {
    this.random = new Random(this.seed, `model ${this.pulsar}`);
    const atFit = { leadS: this.uncertainty.phaseZeroSigmaS * this.random.normal(), rate: 0 };
    [this.nodes, this.first] = [[this.after(atFit, Math.max(0, -this.fittedS))], 0];
  }
}

/** One draw of the error in a pulsar's position: its true direction less its model's. */
export function drawPositionError(
  direction: Vec3,
  uncertainty: PositionUncertainty,
  seed: number,
  pulsar: string,
): Vec3 {
  const random = new Random(seed, `position ${pulsar}`);
  const [east, north] = errorAxes(direction, uncertainty).map(({ axis, sigmaRad }) =>
    scale(axis, sigmaRad * random.normal()),
  );
  return add(east, north);
}
