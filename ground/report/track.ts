import { angleRad, norm, subtract, vec3 } from '../../core/math/vec3.js';

export interface TrackPoint {
  readonly tS: number;
  readonly state: readonly number[];
}

const MAX_POINTS = 1500;
/** A point is kept once the path has bent by this, or has moved by this share of its distance from the centre. */
const STEP_RAD = 0.03;

/**
 * The estimated path from its start, for as long as it can be drawn smoothly: a day of a low orbit, and the whole of a
 * cruise. Thinning it evenly in time would make a polygon of each low pass.
 */
export class Track {
  private readonly kept: TrackPoint[] = [];
  private latest?: TrackPoint;

  get points(): readonly TrackPoint[] {
    return this.latest ? [...this.kept, this.latest] : this.kept;
  }

  add(point: TrackPoint): void {
    if (this.kept.length >= MAX_POINTS) return;
    const [{ state }, last] = [point, this.kept.at(-1)?.state];
    const isNew =
      !last ||
      norm(subtract(state, last)) > STEP_RAD * norm(state) ||
      angleRad(vec3(state, 3), vec3(last, 3)) > STEP_RAD;
    if (isNew) this.kept.push(point);
    this.latest = isNew ? undefined : point;
  }
}
