import { type Vec3, cross, unit, vec3 } from '../math/vec3.js';

/** The radial, in-track and cross-track unit vectors of a state, in the state's own frame. */
export function ricAxes(state: ArrayLike<number>): [Vec3, Vec3, Vec3] {
  const radial = unit(state);
  const crossTrack = unit(cross(state, vec3(state, 3)));
  return [radial, cross(crossTrack, radial), crossTrack];
}
