import { BODIES, type Body } from '../bodies.js';
import type { Neighbourhood, Track } from '../ephemeris/neighbourhood.js';
import { type Vec3Like, norm, subtract } from '../math/vec3.js';

/** A body as a spacecraft meets it. */
export interface Encounter {
  readonly body: Body;
  readonly gmKm3S2: number;
  readonly rangeKm: number;
}

/** GM/r³, the size of a body's gravity gradient: whichever body has the most shapes the path of an error. */
export function tidePerS2({ gmKm3S2, rangeKm }: Encounter): number {
  return gmKm3S2 / (rangeKm * rangeKm * rangeKm);
}

/** Point masses other than the centre. The loops are written out, as a cruise spends its time in them. */
export class ThirdBodies {
  private readonly tracks: Track[];
  private readonly gmKm3S2: Float64Array;

  constructor(
    readonly bodies: readonly Body[],
    neighbourhood: Neighbourhood,
  ) {
    this.tracks = bodies.map((body) => neighbourhood.track(body));
    this.gmKm3S2 = Float64Array.from(bodies, (body) => BODIES[body].gmKm3S2);
  }

  /** Each one's pull on the spacecraft, less its pull on the centre: μ·(d/|d|³ − b/|b|³), with d = b − r. */
  addAcceleration(sum: Float64Array, tS: number, positionKm: Vec3Like): void {
    for (let k = 0; k < this.tracks.length; k++) {
      const b = this.tracks[k].at(tS);
      const x = b[0] - positionKm[0];
      const y = b[1] - positionKm[1];
      const z = b[2] - positionKm[2];
      const d2 = x * x + y * y + z * z;
      const b2 = b[0] * b[0] + b[1] * b[1] + b[2] * b[2];
      const direct = this.gmKm3S2[k] / (d2 * Math.sqrt(d2));
      const indirect = this.gmKm3S2[k] / (b2 * Math.sqrt(b2));
      sum[0] += direct * x - indirect * b[0];
      sum[1] += direct * y - indirect * b[1];
      sum[2] += direct * z - indirect * b[2];
    }
  }

  /** ∂a/∂r = μ·(3·d·dᵀ/|d|² − I)/|d|³, added to the 3×3 matrix that starts at `sum[at]`. */
  addGradient(sum: Float64Array, at: number, tS: number, positionKm: Vec3Like): void {
    // prettier-ignore
    let xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;
    for (let k = 0; k < this.tracks.length; k++) {
      const b = this.tracks[k].at(tS);
      const x = b[0] - positionKm[0];
      const y = b[1] - positionKm[1];
      const z = b[2] - positionKm[2];
      const d2 = x * x + y * y + z * z;
      const tide = this.gmKm3S2[k] / (d2 * Math.sqrt(d2));
      const along = (3 * tide) / d2;
      xx += along * x * x - tide;
      yy += along * y * y - tide;
      zz += along * z * z - tide;
      xy += along * x * y;
      xz += along * x * z;
      yz += along * y * z;
    }
    sum[at] += xx;
    sum[at + 1] += xy;
    sum[at + 2] += xz;
    sum[at + 3] += xy;
    sum[at + 4] += yy;
    sum[at + 5] += yz;
    sum[at + 6] += xz;
    sum[at + 7] += yz;
    sum[at + 8] += zz;
  }

  encounters(tS: number, positionKm: Vec3Like): Encounter[] {
    return this.bodies.map((body, k) => ({
      body,
      gmKm3S2: this.gmKm3S2[k],
      rangeKm: norm(subtract(this.tracks[k].at(tS), positionKm)),
    }));
  }
}
