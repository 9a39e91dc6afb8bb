import { bracketEdge } from '../../core/math/search.js';
import type { Vec3 } from '../../core/math/vec3.js';
import type { Trajectory } from '../../core/orbit/trajectory.js';
import { Sky, type View } from '../../core/visibility/sky.js';
import { oncePerScenario } from '../scenario/derived.js';
import { truthOf } from './truth.js';

/** How closely the moment of a rising or setting is found. */
const EDGE_S = 0.25;

export interface SkySpan {
  readonly startS: number;
  readonly endS: number;
  readonly isClear: boolean;
}

/** The sky from the true orbit. */
export class TrueSky {
  private readonly state = new Float64Array(6);
  private last?: { readonly tS: number; readonly view: View };

  constructor(
    private readonly sky: Sky,
    private readonly truth: Trajectory,
  ) {}

  viewAt(tS: number): View {
    if (this.last?.tS !== tS) this.last = { tS, view: this.sky.viewFrom(tS, this.truth.stateAt(tS, this.state)) };
    return this.last.view;
  }

  /** Splits a tick where a direction comes into view or leaves it. Something that comes and goes within it is missed. */
  spans(startS: number, endS: number, direction: Vec3): SkySpan[] {
    const isClearAt = (tS: number): boolean => this.viewAt(tS).obstruction(direction) === undefined;
    const isClear = isClearAt(startS);
    if (isClearAt(endS) === isClear) return [{ startS, endS, isClear }];
    const { inside, outside } = bracketEdge((tS) => isClearAt(tS) === isClear, startS, endS, EDGE_S);
    const edgeS = (inside + outside) / 2;
    return [
      { startS, endS: edgeS, isClear },
      { startS: edgeS, endS, isClear: !isClear },
    ];
  }
}

export const trueSkyOf = oncePerScenario(
  (scenario) => new TrueSky(new Sky(scenario.visibility, scenario.epoch, scenario.centre), truthOf(scenario)),
);
