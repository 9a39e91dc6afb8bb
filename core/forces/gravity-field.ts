import { BODIES, type Centre } from '../bodies.js';
import { bundledPath } from '../bundled.js';
import type { Vec3Like } from '../math/vec3.js';
import { type Harmonics, harmonicIndex, readIcgem } from './icgem.js';
import { BUNDLED_DEGREE } from './settings.js';

const BUNDLED_FILES = { earth: 'egm96-70.gfc', moon: 'moon-de405-4.gfc' };

/** EGM96, DE405's lunar field, and the Sun as a point mass. */
function bundledHarmonics(centre: Centre): Harmonics {
  if (centre !== 'sun') return readIcgem(bundledPath('configs', 'data', BUNDLED_FILES[centre]), BUNDLED_DEGREE[centre]);
  return { gmKm3S2: BODIES.sun.gmKm3S2, radiusKm: BODIES.sun.radiusKm, degree: 0, coefficients: [1, 0] };
}

/** The fully normalised Legendre recursion in degree is Pₙ₊₁ = α·u·Pₙ − β·Pₙ₋₁. */
function recursionFactors(n: number, m: number): [alpha: number, beta: number] {
  const shared = (2 * n + 3) / ((n + 1 - m) * (n + 1 + m));
  return [Math.sqrt(shared * (2 * n + 1)), n === m ? 0 : Math.sqrt((shared * (n - m) * (n + m)) / (2 * n - 1))];
}

/** A centre's gravity field, split into J₂ and the far smaller rest. */
export class GravityField {
  private static readonly bundled: Partial<Record<Centre, Harmonics>> = {};
  private static readonly prepared = new WeakMap<Harmonics, GravityField>();
  readonly gmKm3S2: number;
  readonly radiusKm: number;
  readonly degree: number;
  readonly j2: number;
  /** C, S, α and β of each term, in the order in which the sum visits them. */
  private readonly terms: Float64Array;
  /** Pₘₘ / Pₘ₋₁,ₘ₋₁ without its factor of cos(latitude). */
  private readonly sectorialRatio: Float64Array;

  /** @param given a user's field, in place of the bundled one */
  static of(centre: Centre, given?: Harmonics): GravityField {
    const harmonics = given ?? (GravityField.bundled[centre] ??= bundledHarmonics(centre));
    const field = GravityField.prepared.get(harmonics) ?? new GravityField(harmonics);
    GravityField.prepared.set(harmonics, field);
    return field;
  }

  private constructor({ gmKm3S2, radiusKm, degree, coefficients }: Harmonics) {
    [this.gmKm3S2, this.radiusKm, this.degree] = [gmKm3S2, radiusKm, degree];
    this.j2 = degree >= 2 ? -Math.sqrt(5) * coefficients[harmonicIndex(2, 0)] : 0;
    this.terms = new Float64Array(4 * (degree + 1) ** 2);
    this.sectorialRatio = Float64Array.from({ length: degree + 2 }, (_, m) => Math.sqrt(m === 1 ? 3 : 1 + 0.5 / m));
    for (let m = 0; m <= degree; m++) {
      for (let n = m; n <= degree; n++) {
        this.terms.set(recursionFactors(n, m), this.termIndex(n, m) + 2);
        // Degree 1 is nothing about the centre of mass, which is where the ephemeris puts the body.
        if (n < 2 || (n === 2 && m === 0)) continue;
        this.terms.set(coefficients.slice(harmonicIndex(n, m), harmonicIndex(n, m) + 2), this.termIndex(n, m));
      }
    }
  }

  /**
   * The body-fixed acceleration, km/s², of every term up to `degree` except the point mass and J₂.
   * It works in direction cosines (s, t, u), as Pines (1973) does, and so is regular at the poles:
   * U = μ/r · Σ ρⁿ·Aₙₘ(u)·(Cₙₘ·Re + Sₙₘ·Im)(s + i·t)ᵐ, with ρ = R/r and Aₙₘ = Pₙₘ / cosᵐ(latitude).
   */
  beyondJ2(positionKm: Vec3Like, degree: number, out: Float64Array): Float64Array {
    const { terms } = this;
    const inverseR =
      1 / Math.sqrt(positionKm[0] * positionKm[0] + positionKm[1] * positionKm[1] + positionKm[2] * positionKm[2]);
    const s = positionKm[0] * inverseR;
    const t = positionKm[1] * inverseR;
    const u = positionKm[2] * inverseR;
    const rho = this.radiusKm * inverseR;
    // prettier-ignore
    let byS = 0, byT = 0, byU = 0, byR = 0, sectorial = 1, re = 1, im = 0, lastRe = 0, lastIm = 0;
    for (let m = 0; m <= degree; m++) {
      // `a` is ρⁿ·Aₙₘ and `slope` its derivative in u. Each sum has a part in C and a part in S.
      // prettier-ignore
      let a = sectorial, lastA = 0, slope = 0, lastSlope = 0, sumC = 0, sumS = 0, slopeC = 0, slopeS = 0, radialC = 0, radialS = 0;
      for (let n = m, k = this.termIndex(m, m); n <= degree; n++, k += 4) {
        const withC = a * terms[k];
        const withS = a * terms[k + 1];
        sumC += withC;
        sumS += withS;
        radialC += (n + 1) * withC;
        radialS += (n + 1) * withS;
        slopeC += slope * terms[k];
        slopeS += slope * terms[k + 1];
        const alpha = terms[k + 2] * rho;
        const beta = terms[k + 3] * rho * rho;
        const nextA = alpha * u * a - beta * lastA;
        const nextSlope = alpha * u * slope + (alpha * a - beta * lastSlope);
        lastA = a;
        a = nextA;
        lastSlope = slope;
        slope = nextSlope;
      }
      byS += m * (sumC * lastRe + sumS * lastIm);
      byT += m * (sumS * lastRe - sumC * lastIm);
      byU += slopeC * re + slopeS * im;
      byR += radialC * re + radialS * im;
      lastRe = re;
      lastIm = im;
      re = s * lastRe - t * lastIm;
      im = s * lastIm + t * lastRe;
      sectorial *= rho * this.sectorialRatio[m + 1];
    }
    const inward = byR + s * byS + t * byT + u * byU;
    const gravity = this.gmKm3S2 * inverseR * inverseR;
    out[0] = gravity * (byS - inward * s);
    out[1] = gravity * (byT - inward * t);
    out[2] = gravity * (byU - inward * u);
    return out;
  }

  private termIndex(degree: number, order: number): number {
    return 4 * (order * (this.degree + 1) + degree);
  }
}
