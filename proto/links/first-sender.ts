import { trim } from '../../core/maps.js';
import type { Stamp } from '../sequence.js';

/** Time is counted in ticks and not by the clock, so that a stall of our own does not look like a sender's silence. */
export const TICK_MS = 250;
/** Two missed heartbeats: a newcomer is then the same process, started again. */
const GONE_AFTER_TICKS = 8;
/** A sender that is known to be a second one must wait far longer, so that a restart of the first comes ahead of it. */
const RIVAL_WAITS_TICKS = 60;
const RIVAL_GONE_AFTER_TICKS = 20;
/** The last frames of a process may still be on their way when the first of the next one arrives. */
const OVERLAP_TICKS = 2;
const MAX_HELD_FRAMES = 4096;
const MAX_HELD_BYTES = 16 * 2 ** 20;
const MAX_SENDERS = 64;

interface Sender {
  readonly source: string;
  readonly firstTick: number;
  lastTick: number;
  /** `former` had the topic until it fell silent, and has it back if that was only a stall. */
  standing: 'first' | 'newcomer' | 'rival' | 'former';
}

export interface SenderPorts<Frame> {
  deliver(frame: Frame): void;
  /** A second sender has been found, by this name; with none, there is only one again. */
  onRival(source?: string): void;
}

/**
 * Anyone may publish on a broker's topic, and a second bench does so by accident. This keeps to the sender that was
 * heard first. A new one may be its restart, so its frames wait until the first has either spoken again or fallen silent.
 */
export class FirstSender<Frame extends Pick<Stamp, 'source' | 'session'>> {
  private readonly senders = new Map<string, Sender>();
  private first?: Sender;
  private held: { readonly sender: Sender; readonly frame: Frame }[] = [];
  private heldBytes = 0;
  private ticks = 0;
  private hasRival = false;

  constructor(private readonly ports: SenderPorts<Frame>) {}

  /** A newcomer waits, so it is not known who is at the other end. */
  get isInDoubt(): boolean {
    return this.held.length > 0;
  }

  offer(frame: Frame, bytes: number): void {
    const sender = this.senderOf(frame);
    sender.lastTick = this.ticks;
    if (!this.first || sender.standing === 'former') this.seat(sender, 'rival');
    if (sender === this.first) {
      if (this.isInDoubt) this.dismissNewcomers();
      this.ports.deliver(frame);
    } else if (sender.standing === 'newcomer') {
      this.hold(sender, frame, bytes);
      this.seatNewcomers();
    } else if (this.silenceOf(this.first) >= RIVAL_WAITS_TICKS) {
      this.seat(sender, 'former');
      this.ports.deliver(frame);
    }
  }

  /** Call it every `TICK_MS`. */
  tick(): void {
    this.ticks++;
    this.seatNewcomers();
    const rival = [...this.senders.values()].find(
      (sender) => sender.standing === 'rival' && this.silenceOf(sender) < RIVAL_GONE_AFTER_TICKS,
    );
    if (this.hasRival !== (rival !== undefined)) this.ports.onRival(rival?.source);
    this.hasRival = rival !== undefined;
  }

  private senderOf({ source, session }: Frame): Sender {
    const key = `${session}:${source}`;
    let sender = this.senders.get(key);
    if (!sender) {
      sender = { source, firstTick: this.ticks, lastTick: this.ticks, standing: 'newcomer' };
      this.senders.set(key, sender);
      trim(this.senders, MAX_SENDERS, (other) => other !== this.first);
    }
    return sender;
  }

  private silenceOf(sender?: Sender): number {
    return this.ticks - (sender?.lastTick ?? -Infinity);
  }

  private seat(sender: Sender, outgoing: Sender['standing']): void {
    if (this.first) this.first.standing = outgoing;
    this.first = sender;
    sender.standing = 'first';
  }

  /** What finds no room shows as lost, by its sequence number. */
  private hold(sender: Sender, frame: Frame, bytes: number): void {
    if (this.held.length >= MAX_HELD_FRAMES || this.heldBytes + bytes > MAX_HELD_BYTES) return;
    this.held.push({ sender, frame });
    this.heldBytes += bytes;
  }

  private seatNewcomers(): void {
    while (this.isInDoubt && this.silenceOf(this.first) >= GONE_AFTER_TICKS) {
      const [{ sender }] = this.held;
      this.seat(sender, 'former');
      for (const frame of this.release((other) => other === sender)) this.ports.deliver(frame);
    }
  }

  private dismissNewcomers(): void {
    for (const { sender } of this.held) {
      if (sender.standing === 'newcomer' && this.ticks - sender.firstTick >= OVERLAP_TICKS) sender.standing = 'rival';
    }
    this.release(({ standing }) => standing === 'rival');
  }

  private release(isChosen: (sender: Sender) => boolean): Frame[] {
    const frames = this.held.filter(({ sender }) => isChosen(sender)).map(({ frame }) => frame);
    this.held = this.held.filter(({ sender }) => !isChosen(sender));
    if (this.held.length === 0) this.heldBytes = 0;
    return frames;
  }
}
