import { type Measurement, fateOf } from '../../proto/messages.js';
import type { MeasurementCounts, VisibilityFigures } from './summary.js';

export class MeasurementTally {
  private made = 0;
  private accepted = 0;
  private exposureS = 0;
  private nisSum = 0;

  add({ accepted, rejection, exposureS, nis }: Measurement): void {
    if (fateOf({ accepted, rejection }) !== 'searched') this.made++;
    this.exposureS += exposureS;
    if (!accepted) return;
    this.accepted++;
    this.nisSum += nis;
  }

  get meanNis(): number | undefined {
    return this.accepted > 0 ? this.nisSum / this.accepted : undefined;
  }

  counts(): MeasurementCounts {
    const { made, accepted, exposureS } = this;
    return { made, accepted, rejected: made - accepted, rejectedShare: (made - accepted) / (made || 1), exposureS };
  }
}

/** The thesis's visibility figures for one pulsar, from a look at each estimate's time. */
export class VisibilityTally {
  private looks = 0;
  private visibleLooks = 0;
  private passes = 0;
  private wasVisible = false;

  add(isVisible: boolean): void {
    this.looks++;
    if (isVisible) this.visibleLooks++;
    if (isVisible && !this.wasVisible) this.passes++;
    this.wasVisible = isVisible;
  }

  /** @param orbitS infinite for an open orbit, which is flown once */
  figures(flownS: number, orbitS: number): VisibilityFigures {
    const visibleShare = this.visibleLooks / (this.looks || 1);
    return {
      visibleShare,
      meanUnbrokenVisibilityS: (visibleShare * flownS) / (this.passes || 1),
      visibilityPerOrbitS: visibleShare * (Number.isFinite(orbitS) ? orbitS : flownS),
    };
  }
}
