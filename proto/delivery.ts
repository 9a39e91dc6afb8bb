import type { Message, MessageOf, Serial } from './messages.js';

/** What happened, as against what is so now: a late status or handshake would mislead the ground. */
const KEPT_TYPES = ['estimate', 'measurement', 'foldedProfile', 'plan', 'burnPlan', 'event', 'endOfRun'] as const;

/** Telemetry that the flight software keeps until the ground has taken it. */
export type Kept = MessageOf<(typeof KEPT_TYPES)[number]>;

export function isKept(message: Message): message is Kept {
  return (KEPT_TYPES as readonly string[]).includes(message.type);
}

/** A ground of release 0.1.0 takes these for heartbeats. Every kind that is kept from now on belongs here. */
export function isNewer({ type }: Kept): boolean {
  return type === 'burnPlan';
}

/** Whoever has taken `latest` has no more need of `serial`. */
export function covers(latest: Serial | undefined, serial: Serial): boolean {
  return latest?.stream === serial.stream && latest.number >= serial.number;
}
