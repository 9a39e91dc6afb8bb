import type { Block } from '../pages/spec.js';

/** All that the console's page shows. The page asks for it afresh each second, so it has no state to lose. */
export interface ConsoleView {
  readonly contact: Contact;
  /** Mission time, in UTC; empty until the flight software has spoken. */
  readonly clock: string;
  /** The scenario, and where its flight software is. */
  readonly bench: string;
  readonly openAlarms: number;
  /** The text of the newest that has not cleared, which stays in view. */
  readonly newestAlarm?: string;
  readonly panels: Readonly<Record<PanelName, readonly Block[]>>;
  readonly choices: Choices;
}

export type PanelName = 'overview' | 'navigation' | 'ahead' | 'profiles' | 'tables' | 'uploads' | 'commands' | 'health';

/** What the operator has chosen to see. */
export interface ViewChoice {
  readonly windowS: number;
  readonly leastSeverity: 'info' | 'warning' | 'alarm';
}

/** How fresh the data is. The last two states are the page's own findings. */
export interface Contact {
  readonly state: 'waiting' | 'live' | 'stale' | 'ended' | 'unreachable' | 'locked';
  /** Wall time since the last message from the flight software. */
  readonly silentS?: number;
  /** Wall time since its last status. */
  readonly statusAgeS?: number;
}

/** What the forms offer. */
export interface Choices {
  readonly pulsars: readonly string[];
  readonly parameters: readonly string[];
  readonly exports: readonly string[];
}

/** An upload's preview, as the page shows it. */
export interface PreviewView {
  readonly id: string;
  readonly blocks: readonly Block[];
  /** How far it moves the pulse, in a sentence. */
  readonly jump: string;
}

export const JUMP_QUESTION = 'Allow a jump? Once the table is active, the orbit moves 300 m for each microsecond.';

export interface CommandPreview {
  /** The command, in words. */
  readonly summary: string;
  readonly facts: readonly string[];
  /** If there is one, an operator should answer it before the command is sent. */
  readonly question?: string;
  /** How far a new state is from the estimate. */
  readonly move?: { readonly km: number; readonly kmS: number };
}
