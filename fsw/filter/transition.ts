import type { Vec3Like } from '../../core/math/vec3.js';
import { zeros } from '../../core/math/zeros.js';
import { DRAG, DYNAMIC_STATES } from './belief.js';

/** Adds weight·∂(direction·position)/∂(anchor state) to `row`; with `firstRow` 3, the same for velocity. */
export function addLineOfSight(
  row: Float64Array,
  transition: Float64Array,
  direction: Vec3Like,
  weight: number,
  firstRow: number = 0,
): void {
  for (let axis = 0; axis < 3; axis++) {
    const start = (firstRow + axis) * DYNAMIC_STATES;
    for (let j = 0; j < DYNAMIC_STATES; j++) row[j] += weight * direction[axis] * transition[start + j];
  }
}

/**
 * The 6×7 transition matrix that runs the other way. Gravity is conservative, so the orbit's part is symplectic:
 * [[A, B], [C, D]]⁻¹ = [[Dᵀ, −Bᵀ], [−Cᵀ, Aᵀ]] (Battin 1999, section 9.5). Drag departs from this negligibly.
 */
export function reversed(transition: Float64Array): Float64Array {
  const back = zeros(6 * DYNAMIC_STATES);
  for (let i = 0; i < 6; i++) {
    for (let j = 0; j < 6; j++) {
      const entry = (i < 3 === j < 3 ? 1 : -1) * transition[((j + 3) % 6) * DYNAMIC_STATES + ((i + 3) % 6)];
      back[i * DYNAMIC_STATES + j] = entry;
      back[i * DYNAMIC_STATES + DRAG] -= entry * transition[j * DYNAMIC_STATES + DRAG];
    }
  }
  return back;
}
