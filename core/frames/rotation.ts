import type { Vec3, Vec3Like } from '../math/vec3.js';

/** M·v for a row-major 3×3 rotation. */
export function rotate(m: ArrayLike<number>, v: Vec3Like): Vec3 {
  return [
    m[0] * v[0] + m[1] * v[1] + m[2] * v[2],
    m[3] * v[0] + m[4] * v[1] + m[5] * v[2],
    m[6] * v[0] + m[7] * v[1] + m[8] * v[2],
  ];
}

/** Mᵀ·v, which undoes `rotate`. */
export function rotateBack(m: ArrayLike<number>, v: Vec3Like): Vec3 {
  return [
    m[0] * v[0] + m[3] * v[1] + m[6] * v[2],
    m[1] * v[0] + m[4] * v[1] + m[7] * v[2],
    m[2] * v[0] + m[5] * v[1] + m[8] * v[2],
  ];
}

/** R₃(angle)·M: the frame that M leads to, turned about its own z axis. */
export function turnAboutZ(
  m: ArrayLike<number>,
  angleRad: number,
  out: Float64Array = new Float64Array(9),
): Float64Array {
  const cos = Math.cos(angleRad);
  const sin = Math.sin(angleRad);
  for (let j = 0; j < 3; j++) {
    out[j] = cos * m[j] + sin * m[3 + j];
    out[3 + j] = cos * m[3 + j] - sin * m[j];
    out[6 + j] = m[6 + j];
  }
  return out;
}
