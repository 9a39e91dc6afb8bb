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
  /** The timing model of its last table, which is remembered after that has expired. */
  model?: string;
}

export type RosterSnapshot = readonly [string, Standing][];

/** A table that moves the pulse by less than this is a renewal from the same timing model. */
const RENEWAL_SHIFT_S = 1e-7;

/** A table that does not name its model is taken to have one of its own. */
function modelOf({ modelId, version }: OnboardPulsar): string {
  return modelId ?? `table ${version}`;
}

function statedErrors({ uncertainty }: OnboardPulsar): string {
  return JSON.stringify(uncertainty ?? null);
}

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

  /** Takes up the active tables. Returns the targets whose timing model is new, which are trusted anew. */
  refresh(tables: readonly OnboardPulsar[], nowS: number): Target[] {
    const before = new Map(this.targets.map((target) => [target.name, target]));
    this.targets = tables.map((table) => {
      const old = before.get(table.name);
      return old?.table === table ? old : new Target(table, this.epoch, this.areaCm2);
    });
    // The first tables are those of a checkpoint, whose standings still hold.
    const isStart = this.revision++ === 0;
    const remodelled = this.targets.filter(
      ({ name, table }) => !isStart && this.isNew(table, before.get(name)?.table, nowS),
    );
    for (const { name } of remodelled) Object.assign(this.entry(name), { suspect: false, restUntilS: 0 });
    for (const { name, table } of this.targets) this.entry(name).model = modelOf(table);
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

  /** Two tables that share some time are compared pulse by pulse. Otherwise only the model's name can tell. */
  private isNew(table: OnboardPulsar, old: OnboardPulsar | undefined, nowS: number): boolean {
    if (old === table) return false;
    const shifts = old ? pulseShifts(old, table, this.epoch.plus(nowS), 4) : [];
    if (!old || shifts.length === 0) return modelOf(table) !== this.entry(table.name).model;
    return largestShiftS(shifts) > RENEWAL_SHIFT_S || statedErrors(old) !== statedErrors(table);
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
