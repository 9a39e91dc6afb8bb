import type { Block } from '../pages/spec.js';

/** All that the console's page shows. The page asks for it afresh each second, so it has no state to lose. */
export interface ConsoleView {
  readonly contact: Contact;
  /** Mission time, in UTC; empty until the flight software has spoken. */
  readonly clock: string;
  readonly openAlarms: number;
  readonly panels: Readonly<Record<PanelName, readonly Block[]>>;
  readonly choices: Choices;
}

export type PanelName = 'overview' | 'navigation' | 'profiles' | 'tables' | 'uploads' | 'commands' | 'health';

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
}
