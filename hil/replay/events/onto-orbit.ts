import { BODIES, type Centre } from '../../../core/bodies.js';
import { clamp } from '../../../core/math/statistics.js';
import { norm } from '../../../core/math/vec3.js';
import type { Trajectory } from '../../../core/orbit/trajectory.js';
import type { Instant } from '../../../core/time/instant.js';
import type { TimingModel } from '../../../ground/timing/model/timing-model.js';

/** Over this span a parabola follows the light time of any Earth orbit to 0.2 ns. */
const CELL_S = 8;

/** The time in the file minus the time at the spacecraft, for a wavefront that meets it at `tS` and `positionKm`. */
export type Delay = (tS: number, positionKm: Float64Array) => number;

/** Between a file's times and the spacecraft's, both in seconds since the scenario's epoch. */
export interface TimeMap {
  toFileS(missionS: number): number;
  toMissionS(fileS: number): number;
}

/** The full timing model gives the delay, so that an error in the onboard one cannot cancel. */
export function delayTo(
  frame: 'barycentre' | 'geocentre',
  model: TimingModel,
  epoch: Instant,
  farCentre?: Centre,
): Delay {
  return (tS, positionKm) => {
    const time = epoch.plus(tS);
    const toBarycentreS = model.barycentricDelayS(time, positionKm, farCentre);
    if (frame === 'barycentre') return toBarycentreS;
    // The same wavefront passes the geocentre. Each pass gains four digits, as the Earth moves at 1e-4 of light speed.
    let delayS = 0;
    for (let pass = 0; pass < (farCentre ? 4 : 3); pass++)
      delayS = toBarycentreS - model.barycentricDelayS(time.plus(delayS));
    return delayS;
  };
}

export const UNMOVED: TimeMap = { toFileS: (tS) => tS, toMissionS: (tS) => tS };

/** Moves times at the barycentre or the geocentre to when the same wavefront would have met a spacecraft. */
export class OrbitTimeMap implements TimeMap {
  private readonly state = new Float64Array(6);
  private cell = { startS: NaN, firstS: 0, middleS: 0, delayS: 0, slope: 0, curvature: 0 };

  /** @param orbit counted from the scenario's epoch, and asked only for times from 0 to `durationS` */
  constructor(
    private readonly delay: Delay,
    private readonly orbit: Trajectory,
    private readonly durationS: number,
    private readonly centre: Centre = 'earth',
  ) {}

  toFileS(missionS: number): number {
    return missionS + this.delayS(missionS);
  }

  toMissionS(fileS: number): number {
    const startS = Math.floor(fileS / CELL_S) * CELL_S;
    if (startS !== this.cell.startS) this.fitCell(startS);
    const { firstS, middleS, delayS, slope, curvature } = this.cell;
    return fileS - (delayS + (fileS - firstS) * (slope + (fileS - middleS) * curvature));
  }

  /** Newton's parabola in file time, through three wavefronts that lie within 0.1 s of the cell's ends and middle. */
  private fitCell(startS: number): void {
    const missionS = startS - this.delayS(startS);
    const [first, middle, last] = [0, CELL_S / 2, CELL_S].map((afterS) => {
      const delayS = this.delayS(missionS + afterS);
      return { fileS: missionS + afterS + delayS, delayS };
    });
    const slope = (middle.delayS - first.delayS) / (middle.fileS - first.fileS);
    const curvature =
      ((last.delayS - middle.delayS) / (last.fileS - middle.fileS) - slope) / (last.fileS - first.fileS);
    this.cell = { startS, firstS: first.fileS, middleS: middle.fileS, delayS: first.delayS, slope, curvature };
  }

  /** The first and last cells reach a few seconds past the run, where free fall stands in for the orbit. */
  private delayS(tS: number): number {
    const withinS = clamp(tS, 0, this.durationS);
    const state = this.orbit.stateAt(withinS, this.state);
    const beyondS = clamp(tS - withinS, -2 * CELL_S, 2 * CELL_S);
    const fall = (BODIES[this.centre].gmKm3S2 * beyondS ** 2) / (2 * norm(state) ** 3);
    for (let axis = 0; axis < 3; axis++) state[axis] += state[axis + 3] * beyondS - state[axis] * fall;
    return this.delay(tS, state);
  }
}
