import { randomInt } from 'node:crypto';
import { messageFromBase64, messageToBase64 } from '../../proto/codec.js';
import { type Kept, covers, isKept, isNewer } from '../../proto/delivery.js';
import type { Message, Receipt, Serial } from '../../proto/messages.js';

const MAX_KEPT = 20_000;
/** How far a replay runs ahead of the receipts, so that it overfills no queue on the way. */
const WINDOW = 512;
const REPLAY_AFTER_MS = 1000;

interface Entry {
  readonly serial: Serial;
  readonly message: Kept;
  /** As a checkpoint holds it. */
  saved?: string;
}

function restore(saved: string): Entry[] {
  const message = messageFromBase64(saved);
  return isKept(message) && message.delivery ? [{ serial: message.delivery.serial, message, saved }] : [];
}

/** Events are the last to go, and alarms the last of those. */
function worthOf({ message }: Entry): number {
  if (message.type !== 'event') return 0;
  return message.severity === 'alarm' ? 2 : 1;
}

/**
 * Keeps telemetry until the ground's receipt covers it. All goes out at once, for whoever listens; when the receipts
 * stop advancing, it is replayed from the oldest.
 */
export class Backlog {
  /** Messages that were dropped to make room. */
  shed = 0;
  private readonly stream = randomInt(2 ** 32);
  private count = 0;
  private entries: Entry[];
  /** How many entries the replay under way has sent. Infinity when there is none. */
  private replayed = Infinity;
  private advancedMs = -Infinity;

  constructor(
    private readonly transmit: (message: Message) => void,
    saved: readonly string[] = [],
    private readonly maxKept: number = MAX_KEPT,
  ) {
    this.entries = saved.flatMap(restore);
  }

  send(message: Message): void {
    if (!isKept(message)) return this.transmit(message);
    if (this.entries.length >= this.maxKept) this.makeRoom();
    this.entries.push({ serial: { stream: this.stream, number: ++this.count }, message });
    this.transmitEntry(this.entries.length - 1);
  }

  hear(receipt: Receipt, nowMs: number): void {
    const taken = this.entries.findLastIndex(({ serial }) => covers(receipt.serial, serial)) + 1;
    this.entries.splice(0, taken);
    this.replayed = Math.max(0, this.replayed - taken);
    if (taken > 0 || this.entries.length === 0) {
      this.advancedMs = nowMs;
    } else if (nowMs - this.advancedMs >= REPLAY_AFTER_MS) {
      this.advancedMs = nowMs;
      this.replayed = 0;
    }
    while (this.replayed < Math.min(WINDOW, this.entries.length)) this.transmitEntry(this.replayed++);
    if (this.replayed >= this.entries.length) this.replayed = Infinity;
  }

  snapshot(): string[] {
    return this.entries.map((entry) => {
      return (entry.saved ??= messageToBase64({ ...entry.message, delivery: { serial: entry.serial } }));
    });
  }

  private transmitEntry(index: number): void {
    const { serial, message } = this.entries[index];
    let before = index - 1;
    while (before >= 0 && isNewer(this.entries[before].message)) before--;
    const newer = before < index - 1 && { followsNewer: this.entries[index - 1].serial };
    this.transmit({ ...message, delivery: { serial, follows: this.entries[before]?.serial, ...newer } });
  }

  /** An eighth at a time, so that the sort is rare. It is stable, so the oldest of equal worth go first. */
  private makeRoom(): void {
    const byWorth = this.entries.toSorted((a, b) => worthOf(a) - worthOf(b));
    const dropped = new Set(byWorth.slice(0, Math.ceil(this.maxKept / 8)));
    this.entries = this.entries.filter((entry) => !dropped.has(entry));
    this.shed += dropped.size;
    this.replayed = Infinity;
  }
}
