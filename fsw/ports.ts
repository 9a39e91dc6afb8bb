// The ways in which a part of the flight core reaches out. Each part declares those that it needs, as its `Ports`, and
// `FlightSoftware` connects them.
import type { EventCode, Message, Severity } from '../proto/messages.js';

export type Port = 'board' | 'ground';

export type Send = (to: Port, message: Message) => void;

/** Reports an event. The flight core adds the mission time and sends it to the ground. */
export type Raise = (code: EventCode, severity: Severity, text: string, pulsar?: string) => void;

/** Gives up navigating until an operator acts. The reason should name the cure. */
export type GoSafe = (reason: string) => void;
