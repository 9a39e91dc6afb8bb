import { chebyshevNodes } from '../../core/math/chebyshev.js';
import { type Vec3, vec3 } from '../../core/math/vec3.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import { type Phase, phaseDifference } from '../../core/pulsar/phase.js';
import type { Instant } from '../../core/time/instant.js';
import type { PhaseLikelihood } from '../filter/posterior.js';
import type { Spinning } from '../filter/state-model.js';
import type { Fold } from '../measurement/window-fold.js';
import type { Target } from '../targets/target.js';
import type { Slice } from './pulse-search.js';

type Path = Pick<Trajectory, 'stateAt'>;

/** A time at which another orbit is compared with the base orbit. */
export interface LookNode {
  readonly tS: number;
  readonly baseKm: Vec3;
  /** ∂phase/∂position, in cycles/km. */
  readonly gradient: Vec3;
  /** What the phase offset here adds to each term. */
  readonly weights: readonly number[];
}

/**
 * How a look's terms depend on the orbit. The terms are the mean, the slope and the bend of the pulse's offset from the
 * base orbit, as the coefficients of orthonormal polynomials in time. It needs no table, so it outlives a renewal.
 */
export interface Geometry {
  readonly pulsar: Spinning;
  readonly nodes: readonly LookNode[];
}

/** A cubic follows the difference of two orbits for a radian, to a part in 5,000. */
const NODES = 4;

/** The photons of one pulsar, gathered until they should show its pulse whatever the orbit. */
export class Look {
  readonly startS: number;
  exposureS = 0;
  private endS: number;
  private readonly pieces: { tS: number; foldedAt: Phase; likelihood: PhaseLikelihood }[] = [];

  /**
   * @param neededS the exposure at which it is due
   * @param latestS the time at which it is due however little it holds
   */
  constructor(
    readonly target: Target,
    private readonly epoch: Instant,
    nowS: number,
    public neededS: number,
    readonly latestS: number,
    readonly sliceS: number,
  ) {
    this.startS = this.endS = nowS;
  }

  get sliceCount(): number {
    return this.pieces.length;
  }

  /** The Cramér-Rao width of each term, in cycles. */
  get sigma(): number {
    return this.pieces.reduce((sum, { likelihood }) => sum + likelihood.sigma ** -2, 0) ** -0.5;
  }

  /** @param orbit the one that it was folded on, from whose phase the likelihood's offsets count */
  add({ middleS, exposureS, spans }: Fold, orbit: Path, likelihood: PhaseLikelihood): void {
    this.pieces.push({ tS: middleS, foldedAt: this.phaseOn(orbit, middleS), likelihood });
    this.exposureS += exposureS;
    this.endS = spans[spans.length - 1].endS;
  }

  /** Sets the slices against one orbit, whichever orbits they were folded on. */
  against(base: Path): { geometry: Geometry; slices: Slice[] } {
    const { target, pieces, startS, endS, sigma } = this;
    const shares = pieces.map(({ likelihood }) => (sigma / likelihood.sigma) ** 2);
    const places = pieces.map(({ tS }) => (2 * (tS - startS)) / (endS - startS) - 1);
    const polynomials = orthonormal(places, shares, Math.min(3, Math.ceil(pieces.length / 2)));
    const roots = [...chebyshevNodes(NODES)];
    const nodes = roots.map((root): LookNode => {
      const tS = startS + ((root + 1) * (endS - startS)) / 2;
      const baseKm = vec3(base.stateAt(tS));
      const lagrange = (x: number): number =>
        roots.reduce((product, other) => (other === root ? product : (product * (x - other)) / (root - other)), 1);
      const weights = polynomials.map((values) =>
        values.reduce((sum, value, j) => sum + shares[j] * value * lagrange(places[j]), 0),
      );
      return { tS, baseKm, gradient: target.table.phases.gradientAt(this.epoch.plus(tS), baseKm), weights };
    });
    const slices = pieces.map(({ tS, foldedAt, likelihood }, j) => ({
      likelihood,
      shift: phaseDifference(this.phaseOn(base, tS), foldedAt),
      shape: polynomials.map((values) => values[j]),
    }));
    return { geometry: { pulsar: { name: target.name, spinHz: target.spinHz }, nodes }, slices };
  }

  private phaseOn(orbit: Path, tS: number): Phase {
    return this.target.table.phases.phaseAt(this.epoch.plus(tS), orbit.stateAt(tS));
  }
}

/** The values at `places` of the first `count` polynomials that are orthonormal under the weights `shares`. */
function orthonormal(places: readonly number[], shares: readonly number[], count: number): number[][] {
  const inner = (a: number[], b: number[]): number => shares.reduce((sum, share, j) => sum + share * a[j] * b[j], 0);
  const polynomials: number[][] = [];
  for (let power = 0; power < count; power++) {
    let values = places.map((x) => x ** power);
    for (const lower of polynomials) {
      const along = inner(values, lower);
      values = values.map((value, j) => value - along * lower[j]);
    }
    const length = Math.sqrt(inner(values, values));
    polynomials.push(values.map((value) => value / length));
  }
  return polynomials;
}
