import type { TableState } from '../../proto/messages.js';
import type { OnboardTable } from './onboard-table.js';

/** Beyond this many validated tables for one pulsar, the oldest is dropped. */
const MAX_VALIDATED = 3;

export interface Activation {
  readonly commandId: string;
  readonly atS: number;
}

export interface Slot {
  readonly table: OnboardTable;
  state: TableState;
  /** While it is pending. */
  activation?: Activation;
  /** Its coming expiry has been announced. */
  warned?: boolean;
}

/** The tables held for one pulsar, in order of version. At most one is pending, active, previous or expired. */
export class PulsarTables {
  slots: Slot[] = [];

  inState(state: TableState): Slot | undefined {
    return this.slots.find((slot) => slot.state === state);
  }

  withVersion(version: number): Slot | undefined {
    return this.slots.find(({ table }) => table.version === version);
  }

  get newestVersion(): number {
    return this.slots.at(-1)?.table.version ?? 0;
  }

  add(table: OnboardTable): void {
    const surplus = this.slots.filter(({ state }) => state === 'validated').slice(0, 1 - MAX_VALIDATED);
    this.slots = [...this.slots.filter((slot) => !surplus.includes(slot)), { table, state: 'validated' }];
  }

  /** The table that was active is kept for a roll-back, and anything older goes. */
  activate(chosen: Slot): void {
    const isSpent = (slot: Slot): boolean => slot.state === 'previous' || slot.state === 'expired';
    this.slots = this.slots.filter((slot) => slot === chosen || !isSpent(slot));
    this.switchTo(chosen, 'previous');
  }

  /** The table that is left can be activated again, but a second roll-back does not return to it. */
  rollBack(previous: Slot): void {
    this.slots = this.slots.filter(({ state }) => state !== 'expired');
    this.switchTo(previous, 'validated');
  }

  private switchTo(chosen: Slot, leftAs: TableState): void {
    const left = this.inState('active');
    if (left) left.state = leftAs;
    Object.assign(chosen, { state: 'active', activation: undefined, warned: false });
  }
}
