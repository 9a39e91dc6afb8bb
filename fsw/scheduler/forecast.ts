import type { Centre } from '../../core/bodies.js';
import { RAD_PER_DEG, SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { tidePerS2 } from '../../core/forces/third-bodies.js';
import { type Vec3, norm, subtract, vec3 } from '../../core/math/vec3.js';
import { orbitalPeriodS, semiMajorAxisKm } from '../../core/orbit/kepler.js';
import { OrbitDecayed, Propagator } from '../../core/orbit/propagator.js';
import type { Sky, View } from '../../core/visibility/sky.js';
import { pathLengthRad, slewPath } from '../../core/visibility/slew-path.js';
import { DYNAMIC_STATES } from '../filter/belief.js';
import type { Knowledge } from '../filter/orbit-filter.js';
import { addLineOfSight } from '../filter/transition.js';
import type { FlightSettings } from '../settings.js';
import type { Target } from '../targets/target.js';

/** Plans are laid on nodes at the multiples of this in mission time. */
export const NODE_S = 30;

const TOLERANCE = 1e-6;
const SETTLING_S = 5;
/** A forecast that is this far from the estimate misplaces occultations by seconds. */
const STALE_KM = 30;
const LONGEST_LIFE_S = 3 * 3600;
/** Where gravity takes this long to turn a path by a radian, no body is near: the sky and the plans change slowly. */
const DEEP_SPACE = { turningS: 1e6, lifeS: 6 * 3600, viewNodes: 16 };

const scratch = new Float64Array(6);

export interface ForecastPorts {
  readonly settings: Pick<FlightSettings, 'slewRateDegS'>;
  readonly sunKeepOutDeg: number;
  readonly sky: Sky;
}

/** The orbit ahead, coarsely: enough to foresee occultations and to tell what each measurement would teach. */
export class Forecast {
  readonly startS: number;
  readonly centre: Centre;
  private readonly lifeS: number;
  /** So many nodes share one view. */
  private readonly viewNodes: number;
  private readonly propagator: Propagator;
  private readonly firstNode: number;
  private readonly views: View[] = [];
  private readonly clear = new Map<Target, boolean[]>();
  private readonly slews = new Map<Vec3 | undefined, Map<Target, number>>();
  private reachS = Infinity;

  constructor(
    private readonly ports: ForecastPorts,
    { tS, state, forces }: Knowledge,
  ) {
    this.startS = tS;
    this.centre = forces.centre;
    this.firstNode = Math.floor(tS / NODE_S);
    const isDeep = tidePerS2(forces.dominant(tS, state)) < DEEP_SPACE.turningS ** -2;
    this.viewNodes = isDeep ? DEEP_SPACE.viewNodes : 1;
    this.lifeS = Math.min(
      isDeep ? DEEP_SPACE.lifeS : LONGEST_LIFE_S,
      orbitalPeriodS(semiMajorAxisKm(state, this.centre), this.centre),
    );
    this.propagator = new Propagator(forces.coarse(tS, state), tS, state, { transition: true, tolerance: TOLERANCE });
  }

  isStale({ tS, state }: Knowledge): boolean {
    return tS - this.startS > this.lifeS || norm(subtract(this.stateAt(tS), state)) > STALE_KM;
  }

  stateAt(tS: number): Float64Array {
    return this.propagator.stateAt(this.reachable(tS));
  }

  /** From the forecast's start. */
  transitionAt(tS: number): Float64Array {
    return this.propagator.transitionAt(this.reachable(tS));
  }

  /** About how long the orbit takes to turn by a radian, as it moves at this time. */
  turningS(tS: number): number {
    const state = this.stateAt(tS);
    return norm(state) / norm(vec3(state, 3));
  }

  viewAt(node: number): View {
    const index = Math.floor((node - this.firstNode) / this.viewNodes);
    const tS = (this.firstNode + index * this.viewNodes) * NODE_S;
    return (this.views[index] ??= this.ports.sky.viewFrom(tS, this.stateAt(tS)));
  }

  /** For each node from `first`, whether the target is visible and its table valid. */
  clearNodes(target: Target, first: number, count: number): boolean[] {
    const clear = this.clear.get(target) ?? [];
    this.clear.set(target, clear);
    for (let node = this.firstNode + clear.length; node < first + count; node++) {
      clear.push(target.covers(node * NODE_S, node * NODE_S) && !this.viewAt(node).obstruction(target.direction));
    }
    return clear.slice(first - this.firstNode, first - this.firstNode + count);
  }

  /** ∂(phase)/∂(state at the start); with `firstRow` 3, the same for frequency. */
  sensitivity(target: Target, transition: Float64Array, firstRow: number = 0): Float64Array {
    const row = new Float64Array(DYNAMIC_STATES);
    addLineOfSight(row, transition, target.direction, target.spinHz / SPEED_OF_LIGHT_KM_S, firstRow);
    return row;
  }

  /** The way to a target that keeps clear of the Sun. From an unknown attitude there is only the direct one. */
  path(from: Vec3 | undefined, to: Target): Vec3[] {
    const { sunDirection } = this.viewAt(this.firstNode);
    return from ? slewPath(from, to.direction, sunDirection, this.ports.sunKeepOutDeg) : [to.direction];
  }

  slewS(from: Vec3 | undefined, to: Target): number {
    let known = this.slews.get(from);
    if (!known) this.slews.set(from, (known = new Map<Target, number>()));
    let lengthRad = known.get(to);
    if (lengthRad === undefined)
      known.set(to, (lengthRad = from ? pathLengthRad(from, this.path(from, to)) : Math.PI / 2));
    return lengthRad / RAD_PER_DEG / this.ports.settings.slewRateDegS + SETTLING_S;
  }

  /** A poor estimate's orbit may meet the surface; the forecast then stands still, and the filter has time to mend it. */
  private reachable(tS: number): number {
    for (;;) {
      const reachedS = Math.max(this.startS, Math.min(tS, this.reachS));
      try {
        this.propagator.stateAt(reachedS, scratch);
        return reachedS;
      } catch (error) {
        if (!(error instanceof OrbitDecayed) || reachedS === this.startS) throw error;
        this.reachS = reachedS - 10 * NODE_S;
      }
    }
  }
}
