import type { Propagator } from '../../core/orbit/propagator.js';
import type { Instant } from '../../core/time/instant.js';
import { SEARCHING } from '../../proto/messages.js';
import { type Finding, NO_EVENTS, isEmpty, isScrap } from '../measurement/estimator.js';
import { backgroundFactorOf, likelihoodOf } from '../measurement/phase-likelihood.js';
import { type Exposure, Fold } from '../measurement/window-fold.js';
import type { Target } from '../targets/target.js';
import { Look } from './look.js';
import { MOST_SLICES, type Prospect } from './prospect.js';

export interface LooksPorts {
  readonly epoch: Instant;
  /** The orbit to fold on. */
  orbit(): Propagator;
  prospect(target: Target): Prospect;
  report(finding: Finding): void;
}

/** A break this long ends a slice. */
const BREAK_S = 10;
const STUB_S = 20;
/** Slices are reported together, so that telemetry stays as sparse as in tracking. */
const REPORT_S = 240;

/** Cuts exposures into slices, and keeps one open look for each pulsar. */
export class Looks {
  private readonly open = new Map<Target, Look>();
  private slice?: { fold: Fold; orbit: Propagator; look: Look };
  private unreported: Fold[] = [];
  private latest?: { look: Look; endS: number };

  constructor(private readonly ports: LooksPorts) {}

  /** No candidate may move on past this. */
  earliestS(nowS: number): number {
    return Math.min(nowS, ...[...this.open.values()].map(({ startS }) => startS));
  }

  /** A look that has only just opened, as its pulsar's last one closed, is no reason to stay. */
  isBegun(target: Target): boolean {
    const look = this.open.get(target);
    return look !== undefined && look.neededS - (this.lackingS(target) ?? 0) > STUB_S;
  }

  /** What an open look still lacks. */
  lackingS(target: Target): number | undefined {
    const look = this.open.get(target);
    return look && look.neededS - look.exposureS - (this.slice?.look === look ? this.slice.fold.exposureS : 0);
  }

  add(exposure: Exposure): void {
    const { target, startS, endS } = exposure;
    let look = this.open.get(target);
    if (!look) {
      const { neededS, spanS, sliceS } = this.ports.prospect(target);
      this.open.set(target, (look = new Look(target, this.ports.epoch, startS, neededS, startS + spanS, sliceS)));
    }
    if (this.latest?.look !== look) this.flush();
    this.latest = { look, endS };
    // A sample speaks for its whole exposure.
    const pieces = exposure.block.samples.length > 0 ? 1 : Math.ceil((endS - startS) / look.sliceS);
    const edgeS = (k: number): number => (k === pieces ? endS : startS + (k * (endS - startS)) / pieces);
    for (let k = 0; k < pieces; k++) {
      if (!this.slice) {
        const orbit = this.ports.orbit();
        this.slice = { fold: new Fold(target, this.ports.epoch, orbit), orbit, look };
      }
      this.slice.fold.add({ ...exposure, startS: edgeS(k), endS: edgeS(k + 1) });
      if (this.slice.fold.exposureS >= 0.6 * look.sliceS) this.endSlice();
    }
  }

  /** The looks that are full, too old, or well begun and then left. They stay open until `close`. */
  due(nowS: number): Look[] {
    if (this.latest && !this.isOn(this.latest.look, nowS)) this.flush();
    for (const look of this.open.values()) if (!this.isOn(look, nowS) && !this.isBegun(look.target)) this.close(look);
    const due = [...this.open.values()].filter((look) => {
      const lackingS = this.lackingS(look.target) ?? 0;
      return (
        lackingS <= (this.isOn(look, nowS) ? 0 : look.neededS / 3) ||
        nowS >= look.latestS ||
        look.sliceCount >= MOST_SLICES
      );
    });
    if (due.length > 0) this.flush();
    return due;
  }

  isOn(look: Look, nowS: number): boolean {
    return this.latest?.look === look && nowS < this.latest.endS + BREAK_S;
  }

  close(look: Look): void {
    this.open.delete(look.target);
  }

  discard(): void {
    this.open.clear();
    this.slice = this.latest = undefined;
    this.unreported = [];
  }

  private endSlice(): void {
    if (!this.slice) return;
    const { fold, orbit, look } = this.slice;
    this.slice = undefined;
    // An empty slice may be a blind one, since the edges of an occultation are no better known than the orbit.
    if (!isEmpty(fold)) look.add(fold, orbit, likelihoodOf(fold, backgroundFactorOf([fold])));
    this.unreported.push(fold);
    if (this.unreported.reduce((sum, { exposureS }) => sum + exposureS, 0) >= REPORT_S) this.flush();
  }

  private flush(): void {
    this.endSlice();
    const folds = this.unreported;
    this.unreported = [];
    if (folds.length <= 1 && folds.every(isScrap)) return;
    const rejection = folds.every(isEmpty) ? NO_EVENTS.rejection : SEARCHING;
    this.ports.report({ ...NO_EVENTS, rejection, folds, backgroundFactor: backgroundFactorOf(folds) });
  }
}
