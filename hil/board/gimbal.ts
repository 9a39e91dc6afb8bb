import { RAD_PER_DEG } from '../../core/constants.js';
import { type Vec3, add, angleRad, cross, norm, scale, unit, vec3 } from '../../core/math/vec3.js';
import type { GimbalMotion, MessageOf, Slew } from '../../proto/messages.js';
import type { GimbalSettings } from '../scenario/gimbal-settings.js';

/** The Sun is checked this often along a slew. */
const STEP_RAD = 1 * RAD_PER_DEG;
const MAX_WAYPOINTS = 360;

/** A time in which the detector either holds one direction or, with none, is on the move. */
export interface Pointing {
  readonly startS: number;
  readonly endS: number;
  readonly direction?: Vec3;
}

/** Told of each direction that the detector's axis passes through. */
export type OnSweep = (direction: Vec3) => void;

function pathProblem(path: readonly number[]): string | undefined {
  if (path.length === 0 || path.length % 3 !== 0 || path.length > 3 * MAX_WAYPOINTS) {
    return `a path needs from 1 to ${MAX_WAYPOINTS} waypoints of three numbers each`;
  }
  for (let i = 0; i < path.length; i += 3) {
    if (!(Math.abs(norm(vec3(path, i)) - 1) < 0.01)) return 'a waypoint is not a unit vector';
  }
  return undefined;
}

function turnTowards(from: Vec3, to: Vec3, byRad: number): Vec3 {
  const axis = cross(from, to);
  // Every great circle joins opposite directions.
  const pole = norm(axis) > 1e-12 ? axis : cross(from, Math.abs(from[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]);
  return unit(add(scale(from, Math.cos(byRad)), scale(unit(cross(pole, from)), Math.sin(byRad))));
}

/** Follows each commanded path at a constant rate, wherever it leads, and then settles. */
export class Gimbal {
  private motion: GimbalMotion;
  private sinceS = 0;
  private slewId = 0;
  private waypoints: Vec3[] = [];
  private settleLeftS = 0;

  constructor(
    private readonly settings: GimbalSettings,
    public direction: Vec3,
    private target: string = '',
  ) {
    this.motion = target === '' ? 'idle' : 'settled';
  }

  /** @param tickAt the board's counter at a mission time */
  state(tickAt: (tS: number) => bigint): MessageOf<'gimbalState'> {
    const { motion, slewId, target, direction } = this;
    return {
      type: 'gimbalState',
      motion,
      slewId,
      target,
      direction,
      sinceTick: tickAt(this.sinceS),
      viewIsClear: false,
    };
  }

  /** After the counter is reset, an earlier time can no longer be told in ticks. */
  forgetBefore(tS: number): void {
    this.sinceS = Math.max(this.sinceS, tS);
  }

  command({ id, target, path }: Slew, nowS: number): MessageOf<'slewAck'> {
    const reason = this.settings.refuses ? 'the gimbal is set to refuse' : pathProblem(path);
    if (reason === undefined && (id !== this.slewId || id === 0)) {
      this.waypoints = Array.from({ length: path.length / 3 }, (_, i) => unit(vec3(path, 3 * i)));
      this.settleLeftS = this.settings.settle;
      this.motion = 'slewing';
      this.sinceS = nowS;
      this.slewId = id;
      this.target = target;
    }
    return { type: 'slewAck', id, accepted: reason === undefined, reason: reason ?? '' };
  }

  get isSlewing(): boolean {
    return this.motion === 'slewing';
  }

  advance(startS: number, endS: number, onSweep: OnSweep): Pointing[] {
    if (!this.isSlewing) return [{ startS, endS, direction: this.direction }];
    const arrivedS = startS + this.turn(endS - startS, onSweep);
    const settledS = arrivedS + this.settleLeftS;
    if (this.waypoints.length > 0 || settledS >= endS) {
      if (this.waypoints.length === 0) this.settleLeftS = settledS - endS;
      return [{ startS, endS }];
    }
    this.motion = 'settled';
    this.sinceS = settledS;
    return [
      { startS, endS: settledS },
      { startS: settledS, endS, direction: this.direction },
    ];
  }

  /** Moves for at most this long, and says how long it took. */
  private turn(availableS: number, onSweep: OnSweep): number {
    const rateRadS = this.settings.rateDegS * RAD_PER_DEG;
    let leftRad = availableS * rateRadS;
    while (this.waypoints.length > 0 && leftRad > 0) {
      const [next] = this.waypoints;
      const toGoRad = angleRad(this.direction, next);
      const stepRad = Math.min(toGoRad, leftRad, STEP_RAD);
      this.direction = stepRad === toGoRad ? next : turnTowards(this.direction, next, stepRad);
      if (stepRad === toGoRad) this.waypoints.shift();
      leftRad -= stepRad;
      onSweep(this.direction);
    }
    return availableS - leftRad / rateRadS;
  }
}
