import { readFileSync } from 'node:fs';
import { bundledPath } from '../bundled.js';
import { EARTH_GM_KM3_S2 } from '../constants.js';
import type { Vec3Like } from '../math/vec3.js';
import { MAX_GRAVITY_DEGREE } from './settings.js';

export const EGM96_RADIUS_KM = 6378.1363;
const SIZE = MAX_GRAVITY_DEGREE + 1;

function termIndex(degree: number, order: number): number {
  return 4 * (order * SIZE + degree);
}

/** The fully normalised Legendre recursion in degree is Pₙ₊₁ = α·u·Pₙ − β·Pₙ₋₁. */
function recursionFactors(n: number, m: number): [alpha: number, beta: number] {
  const shared = (2 * n + 3) / ((n + 1 - m) * (n + 1 + m));
  return [Math.sqrt(shared * (2 * n + 1)), n === m ? 0 : Math.sqrt((shared * (n - m) * (n + m)) / (2 * n - 1))];
}

/** The Earth's gravity field, split into J₂ and the far smaller rest. */
export class Egm96 {
  private static loaded?: Egm96;
  readonly j2: number;
  /** C, S, α and β of each term, in the order in which the sum visits them. */
  private readonly terms = new Float64Array(4 * SIZE * SIZE);
  /** Pₘₘ / Pₘ₋₁,ₘ₋₁ without its factor of cos(latitude). */
  private readonly sectorialRatio = Float64Array.from({ length: SIZE + 1 }, (_, m) =>
    Math.sqrt(m === 1 ? 3 : 1 + 0.5 / m),
  );

  static bundled(): Egm96 {
    return (Egm96.loaded ??= new Egm96(readFileSync(bundledPath('configs', 'data', 'egm96-70.gfc'), 'latin1')));
  }

  private constructor(icgemText: string) {
    const { terms } = this;
    for (let m = 0; m < SIZE; m++)
      for (let n = m; n < SIZE; n++) terms.set(recursionFactors(n, m), termIndex(n, m) + 2);
    for (const [, n, m, c, s] of icgemText.matchAll(/^gfc (\d+) (\d+) (\S+) (\S+)/gm))
      terms.set([+c, +s], termIndex(+n, +m));
    this.j2 = -Math.sqrt(5) * terms[termIndex(2, 0)];
    terms[termIndex(0, 0)] = terms[termIndex(2, 0)] = 0;
  }

  /**
   * The Earth-fixed acceleration, km/s², of every term up to `degree` except the point mass and J₂.
   * It works in direction cosines (s, t, u), as Pines (1973) does, and so is regular at the poles:
   * U = μ/r · Σ ρⁿ·Aₙₘ(u)·(Cₙₘ·Re + Sₙₘ·Im)(s + i·t)ᵐ, with ρ = R/r and Aₙₘ = Pₙₘ / cosᵐ(latitude).
   */
  beyondJ2(positionKm: Vec3Like, degree: number, out: Float64Array): Float64Array {
    const { terms } = this;
    const inverseR = 1 / Math.sqrt(positionKm[0] ** 2 + positionKm[1] ** 2 + positionKm[2] ** 2);
    const s = positionKm[0] * inverseR;
    const t = positionKm[1] * inverseR;
    const u = positionKm[2] * inverseR;
    const rho = EGM96_RADIUS_KM * inverseR;
    // prettier-ignore
    let byS = 0, byT = 0, byU = 0, byR = 0, sectorial = 1, re = 1, im = 0, lastRe = 0, lastIm = 0;
    for (let m = 0; m <= degree; m++) {
      // `a` is ρⁿ·Aₙₘ and `slope` its derivative in u. Each sum has a part in C and a part in S.
      // prettier-ignore
      let a = sectorial, lastA = 0, slope = 0, lastSlope = 0, sumC = 0, sumS = 0, slopeC = 0, slopeS = 0, radialC = 0, radialS = 0;
      for (let n = m, k = termIndex(m, m); n <= degree; n++, k += 4) {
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
    const gravity = EARTH_GM_KM3_S2 * inverseR * inverseR;
    out[0] = gravity * (byS - inward * s);
    out[1] = gravity * (byT - inward * t);
    out[2] = gravity * (byU - inward * u);
    return out;
  }
}
