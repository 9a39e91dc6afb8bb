import { bracketEdge } from '../../core/math/search.js';
import type { Propagator } from '../../core/orbit/propagator.js';
import type { Sky, View } from '../../core/visibility/sky.js';
import type { PhotonBlock } from '../intake/photon-block.js';
import type { Target } from '../targets/target.js';
import type { Exposure } from './window-fold.js';

/** A time for which the detector was settled on a target. */
export interface Stare {
  readonly target: Target;
  readonly startS: number;
  readonly endS: number;
  /** The board vouches for the view, so the visibility model is not asked. */
  readonly viewIsClear: boolean;
}

/** An occultation's edge is found to within this share of a stare: a second in a 30 s step. */
const EDGE_SHARE = 1 / 30;

/** Finds the part of a short stare in which the target was visible from the estimated orbit. */
export class ExposureFinder {
  private readonly state = new Float64Array(6);
  private latest?: { tS: number; view: View };

  constructor(private readonly sky: Sky) {}

  find(stare: Stare, block: PhotonBlock, reference: Propagator): Exposure | undefined {
    const { target, viewIsClear } = stare;
    let { startS, endS } = stare;
    if (!target.covers(startS, endS)) return undefined;
    if (target.table.isFar && !target.table.phases.reaches(reference.stateAt(endS, this.state))) return undefined;
    if (viewIsClear) return { target, startS, endS, backgroundFactor: 1, block };

    const isVisible = (tS: number): boolean => !this.viewAt(tS, reference).obstruction(target.direction);
    const atStart = isVisible(startS);
    const atEnd = isVisible(endS);
    const { backgroundFactor } = this.viewAt(endS, reference);
    const widthS = EDGE_SHARE * (endS - startS);
    if (atStart && !atEnd) endS = bracketEdge(isVisible, startS, endS, widthS).inside;
    if (atEnd && !atStart) startS = bracketEdge(isVisible, endS, startS, widthS).inside;
    return (atStart || atEnd) && endS > startS ? { target, startS, endS, backgroundFactor, block } : undefined;
  }

  /** One step's end is the next one's start, so the last view is kept. */
  private viewAt(tS: number, reference: Propagator): View {
    if (this.latest?.tS !== tS) this.latest = { tS, view: this.sky.viewFrom(tS, reference.stateAt(tS, this.state)) };
    return this.latest.view;
  }
}
