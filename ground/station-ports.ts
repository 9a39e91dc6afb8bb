import type { Instant } from '../core/time/instant.js';
import { formatUtc } from '../core/time/utc.js';
import { type EventCode, type Message, type Severity, type Time, instantOf } from '../proto/messages.js';

/** Who an audit entry names when no operator was involved. */
export const BY_STATION = 'station';

/** Starts the text of each event that the ground raises itself. */
export const FROM_GROUND = 'Ground: ';

export interface AuditEntry {
  readonly kind: 'command' | 'upload' | 'alarm' | 'access';
  readonly id: string;
  readonly state: string;
  readonly by: string;
  readonly detail: object;
}

/** What the station lends to each of its parts. */
export interface StationPorts {
  /** Mission time, as the flight software last gave it. */
  now(): Instant;
  newId(): string;
  /** The message leaves only after the state that led to it has been saved. */
  send(message: Message): void;
  /** Notes a change in the audit log, and has the station's state saved. */
  audit(entry: AuditEntry): void;
  raise(code: EventCode, severity: Severity, text: string, pulsar?: string): void;
  /** The cause of an alarm that the ground raised is gone, if there was one. */
  clear(code: EventCode, pulsar?: string): void;
}

/** A time as operators read it. */
export function utcText(time: Time): string {
  return `${formatUtc(instantOf(time))}Z`;
}
