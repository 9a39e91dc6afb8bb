import { trim } from '../../core/maps.js';
import { covers, isKept } from '../../proto/delivery.js';
import type { Message, MessageOf, Serial } from '../../proto/messages.js';

/** Starts of the flight software whose messages may still come again. */
const MAX_STREAMS = 256;

/** Lets the flight software's kept telemetry through once and in order. What it turns away early is sent again. */
export class Inbox {
  private readonly latestByStream = new Map<number, Serial>();
  private latest?: Serial;
  /** Since the last message was taken, a later one has been turned away for want of those before it. */
  hasGap = false;

  /** @param archived the last that was taken before this start */
  constructor(archived: Iterable<Message> = []) {
    for (const message of archived) if (isKept(message) && message.delivery) this.take(message.delivery.serial);
  }

  admits(message: Message): boolean {
    if (!isKept(message) || !message.delivery) return true;
    const { serial, followsNewer } = message.delivery;
    const follows = followsNewer ?? message.delivery.follows;
    if (this.has(serial)) return false;
    this.hasGap = follows !== undefined && !this.has(follows);
    if (!this.hasGap) this.take(serial);
    return !this.hasGap;
  }

  receipt(): MessageOf<'receipt'> {
    return { type: 'receipt', serial: this.latest };
  }

  private has(serial: Serial): boolean {
    return covers(this.latestByStream.get(serial.stream), serial);
  }

  private take(serial: Serial): void {
    this.latest = serial;
    this.latestByStream.set(serial.stream, serial);
    trim(this.latestByStream, MAX_STREAMS);
  }
}
