import { samePulsar } from '../../core/pulsar/names.js';
import { largestShiftS, pulseShifts } from '../../core/pulsar/table-change.js';
import type { Instant } from '../../core/time/instant.js';
import type { OnboardPulsar } from '../tables/onboard-table.js';
import { Target } from './target.js';

/** What is remembered of a pulsar from one table to the next. */
export interface Standing {
  enabled: boolean;
  /** The photons contradict its timing model. */
  suspect: boolean;
  /** The scheduler leaves it alone until then, after a failed slew or a missing pulse. */
  restUntilS: number;
  accepted: number;
  rejected: number;
}

export type RosterSnapshot = readonly [string, Standing][];

/** A table that moves the pulse by less than this is a renewal from the same timing model. */
const RENEWAL_SHIFT_S = 1e-7;

/** The pulsars that have an active table, and how far each may be used. */
export class Roster {
  targets: readonly Target[] = [];
  /** Rises whenever the choice of pulsars changes, which makes any plan stale. */
  revision = 0;
  private readonly standings: Map<string, Standing>;

  constructor(
    private readonly epoch: Instant,
    private readonly areaCm2: number,
    snapshot: RosterSnapshot = [],
  ) {
    this.standings = new Map(structuredClone(snapshot));
  }

  /** Takes up the active tables. Returns the targets whose timing model has changed, which are trusted anew. */
  refresh(tables: readonly OnboardPulsar[], nowS: number): Target[] {
    const before = new Map(this.targets.map((target) => [target.name, target]));
    this.targets = tables.map((table) => {
      const old = before.get(table.name);
      return old?.table === table ? old : new Target(table, this.epoch, this.areaCm2);
    });
    this.revision++;
    const remodelled = this.targets.filter((target) => {
      const old = before.get(target.name);
      if (!old || old === target) return false;
      return largestShiftS(pulseShifts(old.table, target.table, this.epoch.plus(nowS), 4)) > RENEWAL_SHIFT_S;
    });
    for (const { name } of remodelled) this.entry(name).suspect = false;
    return remodelled;
  }

  /** By any of its names. */
  find(name: string): Target | undefined {
    return (
      this.targets.find((target) => target.name === name) ??
      this.targets.find((target) => samePulsar(target.name, name))
    );
  }

  standing(name: string): Readonly<Standing> {
    return this.entry(name);
  }

  amend(name: string, change: Partial<Pick<Standing, 'enabled' | 'suspect' | 'restUntilS'>>): void {
    Object.assign(this.entry(name), change);
    this.revision++;
  }

  /** If the pulsar comes back, it starts with a clean record. */
  forget(name: string): void {
    this.standings.delete(name);
  }

  count(name: string, accepted: boolean): void {
    this.entry(name)[accepted ? 'accepted' : 'rejected']++;
  }

  isUsable({ name }: Target): boolean {
    const { enabled, suspect } = this.entry(name);
    return enabled && !suspect;
  }

  candidates(nowS: number): Target[] {
    return this.targets.filter((target) => this.isUsable(target) && this.entry(target.name).restUntilS <= nowS);
  }

  snapshot(): RosterSnapshot {
    return structuredClone([...this.standings]);
  }

  private entry(name: string): Standing {
    let standing = this.standings.get(name);
    if (!standing) {
      standing = { enabled: true, suspect: false, restUntilS: 0, accepted: 0, rejected: 0 };
      this.standings.set(name, standing);
    }
    return standing;
  }
}
