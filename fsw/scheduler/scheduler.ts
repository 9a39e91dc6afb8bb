import type { Vec3 } from '../../core/math/vec3.js';
import type { Span } from '../../core/time/span.js';
import type { Belief } from '../filter/belief.js';
import type { StateModel } from '../filter/state-model.js';
import type { Target } from '../targets/target.js';
import type { Forecast } from './forecast.js';

/** A time given to one pulsar, including the slew to it. */
export interface Leg extends Span {
  readonly pulsar: string;
}

export interface Schedule {
  readonly legs: readonly Leg[];
  /** When to plan again at the latest. */
  readonly reviewS: number;
  /** If given, only this pulsar's measurement calls for a new plan; otherwise any does. */
  readonly awaits?: string;
}

/** All that a plan is made from. */
export interface Situation {
  readonly nowS: number;
  readonly forecast: Forecast;
  /** The present belief, carried back to the forecast's start. */
  readonly belief: Belief;
  readonly states: Pick<StateModel, 'phaseRow' | 'frequencyRow' | 'addWander'>;
  readonly candidates: readonly Target[];
  /** The target that the gimbal is on, if it is a candidate, and where it points, if that is known. */
  readonly current?: Target;
  readonly direction?: Vec3;
  readonly backgroundScale: number;
  collectedS(pulsar: string): number;
  /** The estimate awaits confirmation, and this pulsar has given its own. */
  hasConfirmed(pulsar: string): boolean;
}

export type Scheduler = (situation: Situation) => Schedule;
