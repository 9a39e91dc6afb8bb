import type { Message } from '../../proto/messages.js';

/** Nothing waits for an answer to these. */
const ROUTINE: readonly Message['type'][] = ['estimate', 'measurement', 'foldedProfile', 'plan'];
const HOLD_MS = 20;
const MAX_HELD = 256;

/**
 * Sends routine telemetry in bunches, in its order. An accelerated run makes an estimate every other tick, and to wake
 * the broker and the ground for each would cost more than the navigation does.
 */
export class Downlink {
  private readonly held: Message[] = [];
  private timer?: NodeJS.Timeout;

  constructor(private readonly transmit: (messages: readonly Message[]) => void) {}

  send(message: Message): void {
    this.held.push(message);
    if (ROUTINE.includes(message.type) && this.held.length < MAX_HELD) {
      this.timer ??= setTimeout(() => this.flush(), HOLD_MS);
    } else {
      this.flush();
    }
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.held.length > 0) this.transmit(this.held.splice(0));
  }
}
