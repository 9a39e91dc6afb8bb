import type { Vec3 } from '../math/vec3.js';
import type { Harmonics } from './icgem.js';

/**
 * The point mass and J₂ about a fixed pole p: all but parts in 10⁴ of the centre's pull, and cheap enough to iterate on.
 * With z = r·p, a = A·r + B·p, where A = −μ/r³ − k·(1 − 5z²/r²)/r⁵, B = −2k·z/r⁵ and k = 1.5·J₂·μ·R².
 * Vectors are read and written at an offset, as the integrator keeps many in one array.
 */
export class OblateBody {
  private readonly gmKm3S2: number;
  private readonly k: number;

  constructor(
    { gmKm3S2, radiusKm }: Pick<Harmonics, 'gmKm3S2' | 'radiusKm'>,
    j2: number,
    private readonly pole: Vec3,
  ) {
    this.gmKm3S2 = gmKm3S2;
    this.k = 1.5 * j2 * gmKm3S2 * radiusKm ** 2;
  }

  acceleration(positionsKm: Float64Array, at: number, out: Float64Array): void {
    const { pole } = this;
    const x = positionsKm[at];
    const y = positionsKm[at + 1];
    const z = positionsKm[at + 2];
    const inverseR2 = 1 / (x * x + y * y + z * z);
    const inverseR3 = inverseR2 * Math.sqrt(inverseR2);
    const northKm = x * pole[0] + y * pole[1] + z * pole[2];
    const bulge = this.k * inverseR3 * inverseR2;
    const a = -this.gmKm3S2 * inverseR3 - bulge * (1 - 5 * northKm * northKm * inverseR2);
    const b = -2 * bulge * northKm;
    out[at] = a * x + b * pole[0];
    out[at + 1] = a * y + b * pole[1];
    out[at + 2] = a * z + b * pole[2];
  }

  /** ∂a/∂r, 3×3, written from `out[3 * at]`. */
  gradient(positionsKm: Float64Array, at: number, out: Float64Array): void {
    const { pole } = this;
    const inverseR2 = 1 / (positionsKm[at] ** 2 + positionsKm[at + 1] ** 2 + positionsKm[at + 2] ** 2);
    const inverseR3 = inverseR2 * Math.sqrt(inverseR2);
    const northKm = positionsKm[at] * pole[0] + positionsKm[at + 1] * pole[1] + positionsKm[at + 2] * pole[2];
    const sin2 = northKm * northKm * inverseR2;
    const central = this.gmKm3S2 * inverseR3;
    const bulge = this.k * inverseR3 * inverseR2;
    const diagonal = -central - bulge * (1 - 5 * sin2);
    const radial = (3 * central + bulge * (5 - 35 * sin2)) * inverseR2;
    const mixed = 10 * bulge * northKm * inverseR2;
    for (let i = 0; i < 3; i++) {
      const byPosition = radial * positionsKm[at + i] + mixed * pole[i];
      const byPole = mixed * positionsKm[at + i] - 2 * bulge * pole[i];
      for (let j = 0; j < 3; j++) {
        out[3 * (at + i) + j] = byPosition * positionsKm[at + j] + byPole * pole[j] + (i === j ? diagonal : 0);
      }
    }
  }
}
