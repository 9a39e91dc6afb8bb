import type { Link } from '../../proto/links/link.js';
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
  private leaving = 0;

  constructor(private readonly link: Link) {}

  /** Everything has been handed to the link, and the link has had its turn to write it. */
  get isIdle(): boolean {
    return this.held.length === 0 && this.leaving === 0;
  }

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
    for (const message of this.held.splice(0)) this.link.send(message);
    this.leaving++;
    setImmediate(() => this.leaving--);
  }
}
