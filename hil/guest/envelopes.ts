import { randomInt } from 'node:crypto';
import { PROTOCOL_VERSION, decodeEnvelope, encodeEnvelope } from '../../proto/codec.js';
import type { Message } from '../../proto/messages.js';

/** One end of the link between the bench and a guest, on a pipe, a port or a broker. */
export interface GuestLink {
  /** What is sent may not arrive, so a request has to be repeated. */
  readonly isLossy: boolean;
  send(message: Message): void;
  /** Resolves when all that was sent has left. Undefined if it has. */
  flushed(): Promise<void> | undefined;
  /** What is known of a failure from this end, to follow its message. */
  evidence(): string;
  close(): Promise<void>;
}

export interface GuestLinkEvents {
  onMessage(message: Message): void;
  /** A frame came whole, and was no message of the protocol. */
  onBadFrame(error: unknown): void;
}

/** Puts messages in envelopes and takes them out. A guest need not number its frames, nor send heartbeats. */
export class Envelopes {
  private readonly session = randomInt(2 ** 32);
  private sequence = 0;

  constructor(
    private readonly source: string,
    private readonly events: GuestLinkEvents,
  ) {}

  seal(body: Message): Uint8Array {
    const { source, session } = this;
    return encodeEnvelope({ version: PROTOCOL_VERSION, source, session, sequence: this.sequence++ >>> 0, body });
  }

  open(bytes: Uint8Array): void {
    let body: Message | undefined;
    try {
      body = decodeEnvelope(bytes).body;
    } catch (error) {
      this.events.onBadFrame(error);
    }
    if (body) this.events.onMessage(body);
  }
}
