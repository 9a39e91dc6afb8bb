import { clamp } from '../../core/math/statistics.js';
import type { Evidence } from '../measurement/estimator.js';

/** Three lines of sight fix a position. */
const MOST_NEEDED = 3;
/** The evidence, in natural logarithm, with which one pulsar confirms the estimate. */
const CONFIRMED = 6;
/** No more than this is held, so that two windows which contradict the estimate undo it. */
const MOST_HELD = 12;
/** Evidence fades over this time, or a wrong orbit could be fitted to one pulsar after another. */
const FADING_S = 6 * 3600;

export interface ConfirmationSnapshot {
  /** The fewest pulsars that will do, however few can be seen. */
  readonly least: number;
  readonly atS: number;
  /** For each pulsar, the log odds of a pulse where it was predicted: against none, and against one anywhere. */
  readonly support: readonly (readonly [string, { overNone: number; overAnywhere: number }])[];
}

/**
 * The evidence for an estimate that has been in doubt. A window adds only what it shows, so any number of windows that
 * could not have contradicted the estimate leave it unconfirmed.
 */
export class Confirmation {
  private readonly least: number;
  private atS: number;
  private readonly support: Map<string, { overNone: number; overAnywhere: number }>;

  constructor({ least, atS, support }: ConfirmationSnapshot) {
    this.atS = atS;
    this.least = least;
    this.support = new Map(support);
  }

  add(pulsar: string, { support, surprise }: Evidence, nowS: number): void {
    const kept = Math.exp(Math.min(0, this.atS - nowS) / FADING_S);
    this.atS = nowS;
    for (const [name, held] of this.support)
      this.support.set(name, { overNone: kept * held.overNone, overAnywhere: kept * held.overAnywhere });
    const { overNone = 0, overAnywhere = 0 } = this.support.get(pulsar) ?? {};
    this.support.set(pulsar, {
      overNone: clamp(overNone + support, 0, MOST_HELD),
      overAnywhere: clamp(overAnywhere - surprise, 0, MOST_HELD),
    });
  }

  has(pulsar: string): boolean {
    const held = this.support.get(pulsar);
    return held !== undefined && Math.min(held.overNone, held.overAnywhere) >= CONFIRMED;
  }

  /** Those that confirm the estimate, if they are enough when `available` could. */
  witnesses(available: number): string[] | undefined {
    const names = [...this.support.keys()].filter((pulsar) => this.has(pulsar));
    return names.length >= Math.max(this.least, Math.min(MOST_NEEDED, available)) ? names : undefined;
  }

  snapshot(): ConfirmationSnapshot {
    return { least: this.least, atS: this.atS, support: [...this.support] };
  }
}
