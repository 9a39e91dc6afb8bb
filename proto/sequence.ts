import { trim } from '../core/maps.js';
import type { Envelope } from './messages.js';

export type Stamp = Pick<Envelope, 'source' | 'session' | 'sequence'>;

/** A frame that arrives later than this many others cannot be told from a repeat, and is dropped as one. */
const WINDOW_FRAMES = 1024;
const MAX_SESSIONS = 256;

interface Session {
  readonly source: string;
  next: number;
  /** Numbers inside the window that were skipped, oldest first. */
  readonly missing: Set<number>;
}

/** Counts lost, repeated and reordered frames from their sequence numbers: sent = received + lost. */
export class SequenceCounter {
  received = 0;
  /** Falls again when a missing frame turns up. */
  lost = 0;
  repeated = 0;
  reordered = 0;
  private readonly sessions = new Map<string, Session>();

  /** False for a repeat, which the caller must drop. */
  accept(stamp: Stamp): boolean {
    const session = this.sessionOf(stamp);
    // A signed 32-bit difference, so that the count may wrap.
    const ahead = (stamp.sequence - session.next) | 0;
    if (ahead >= 0) {
      this.advance(session, stamp.sequence, ahead);
    } else if (session.missing.delete(stamp.sequence)) {
      this.lost--;
      this.reordered++;
    } else {
      this.repeated++;
      return false;
    }
    this.received++;
    return true;
  }

  private advance(session: Session, sequence: number, skipped: number): void {
    this.lost += skipped;
    session.next = (sequence + 1) >>> 0;
    for (let back = Math.min(skipped, WINDOW_FRAMES); back > 0; back--) session.missing.add((sequence - back) >>> 0);
    for (const number of session.missing) {
      if ((sequence - number) >>> 0 <= WINDOW_FRAMES) break;
      session.missing.delete(number);
    }
  }

  private sessionOf({ source, session: id, sequence }: Stamp): Session {
    const key = `${id}:${source}`;
    let session = this.sessions.get(key);
    if (session) return session;
    // What a sender sent before we listened is no loss; what it sends after a restart that we witness is.
    const restarted = [...this.sessions.values()].some((other) => other.source === source);
    session = { source, next: restarted ? 0 : sequence, missing: new Set() };
    this.sessions.set(key, session);
    trim(this.sessions, MAX_SESSIONS);
    return session;
  }
}
