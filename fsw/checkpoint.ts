import type { Mode } from '../proto/messages.js';
import type { BurnsSnapshot } from './commands/burn-desk.js';
import type { CommandsSnapshot } from './commands/command-desk.js';
import type { IntakeSnapshot } from './intake/intake.js';
import type { NavigatorSnapshot } from './navigator.js';
import type { Orders } from './pointing/director.js';
import type { FlightSettings } from './settings.js';
import type { TableSnapshot } from './tables/table-store.js';
import type { RosterSnapshot } from './targets/roster.js';

/** All that a warm restart needs, as plain JSON. Only the photons of an unfinished measurement are left out. */
export interface FlightCheckpoint {
  readonly version: 1;
  readonly mode: Mode;
  /** Those that SetParameter has changed. */
  readonly parameters: Partial<FlightSettings>;
  readonly intake: IntakeSnapshot;
  readonly tables: TableSnapshot;
  readonly roster: RosterSnapshot;
  readonly navigator: NavigatorSnapshot;
  readonly orders: Orders;
  readonly commands: CommandsSnapshot;
  /** Left out until a command changes the plan. */
  readonly burns?: BurnsSnapshot;
}
