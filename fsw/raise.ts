import type { EventCode, Severity } from '../proto/messages.js';

/** How a component reports an event. The flight core adds the mission time and sends it to the ground. */
export type Raise = (code: EventCode, severity: Severity, text: string, pulsar?: string) => void;
