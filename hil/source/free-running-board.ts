import type { Instant } from '../../core/time/instant.js';
import { nearestWholeSecond } from '../../core/time/whole-second.js';
import type { Message } from '../../proto/messages.js';
import { type Board, type BoardReply, mapReply } from '../board/board.js';
import type { LinkFaults } from '../board/link-faults.js';
import { PATIENCE_S, type Rig } from './rig.js';

/** Rates go out this often, which a 115,200-baud link carries with ease. */
const SEND_S = 0.25;
const MAX_HEARD = 100_000;

/**
 * The hardware level in real time. The emulated gimbal and sky run ahead by the lead, so that each rate reaches the
 * source before it is due; what they report is held back until its time comes. All photons are the detector's own.
 */
export class FreeRunningBoard implements Board {
  private heard: Message[] = [];
  private held: { readonly dueS: number; readonly message: Message }[] = [];
  private gimbalState?: Message;
  private nowS?: number;
  private sentS = -Infinity;
  private awaited?: { readonly spanS?: number; readonly sinceS: number };
  private answeredS = 0;
  private status?: object;

  /** @param sky an emulated board whose light goes to the rig's drive, and which has no link faults of its own */
  constructor(
    private readonly sky: Board,
    private readonly rig: Rig,
    private readonly epoch: Instant,
    private readonly leadS: number,
    private readonly link: LinkFaults,
  ) {}

  get finished(): boolean {
    return this.sky.finished;
  }

  get tamper(): Board['tamper'] {
    return this.link.isEmpty ? undefined : this.link.tamper;
  }

  /** Events from before the run are dropped, and so is any flood; the flight software counts the latter as lost. */
  hear(message: Message): void {
    if (message.type === 'slewAck' || message.type === 'gimbalState' || message.type === 'endOfStream') return;
    if (this.heard.length >= MAX_HEARD) return;
    if (message.type === 'boardHello') this.heard.push({ ...message, hasGimbal: true });
    else if (this.nowS === undefined) return;
    else if (message.type !== 'pulsePerSecond' || message.time) this.heard.push(message);
    // A plain pulse is the source's, whose clock the bench has set; so the bench knows which second it is.
    else this.heard.push({ ...message, time: nearestWholeSecond(this.epoch.plus(this.nowS)) });
  }

  start(): BoardReply {
    this.rig.askForHello();
    return mapReply(this.sky.start(), (messages) => this.holdBack(messages, -Infinity));
  }

  handle(message: Message): BoardReply {
    if (this.link.isDown) return [];
    if (message.type !== 'helloRequest') return this.sky.handle(message);
    this.rig.askForHello();
    return this.gimbalState ? [this.gimbalState] : [];
  }

  poll(): BoardReply {
    return this.held.length > 0 ? [] : this.sky.poll();
  }

  advance(toS: number): BoardReply {
    if (this.nowS === undefined) this.answeredS = toS;
    this.link.step = { startS: this.nowS ?? toS, endS: toS };
    this.nowS = toS;
    return mapReply(this.sky.advance(toS + this.leadS), (messages) => {
      if (toS >= this.sentS + Math.min(SEND_S, this.leadS / 4)) this.sendRates(toS);
      return this.link.send([...this.heard.splice(0), ...this.holdBack(messages, toS + this.leadS)]);
    });
  }

  close(): Promise<void> {
    return this.rig.close();
  }

  private sendRates(nowS: number): void {
    const { drive } = this.rig;
    if (drive.status !== this.status) [this.status, this.answeredS] = [drive.status, nowS];
    if (nowS - this.answeredS > PATIENCE_S) throw new Error(`the source has not answered for ${PATIENCE_S} s`);
    if (drive.awaitedS !== this.awaited?.spanS || !this.awaited) this.awaited = { spanS: drive.awaitedS, sinceS: nowS };
    else if (nowS - this.awaited.sinceS >= this.leadS / 3) {
      drive.repeat(nowS - this.leadS);
      this.awaited = undefined;
    }
    this.rig.send(nowS, false);
    this.sentS = nowS;
  }

  /** Returns what is due. The gimbal cannot read the detector's counter, so its states carry no tick. */
  private holdBack(messages: readonly Message[], dueS: number): Message[] {
    for (const message of messages) {
      if (message.type === 'gimbalState') this.held.push({ dueS, message: { ...message, sinceTick: undefined } });
      if (message.type === 'endOfStream') this.held.push({ dueS, message });
    }
    const isDue = (each: { dueS: number }): boolean => each.dueS <= (this.nowS ?? 0);
    const due = this.held.filter(isDue).map(({ message }) => message);
    this.held = this.held.filter((each) => !isDue(each));
    this.gimbalState = due.findLast(({ type }) => type === 'gimbalState') ?? this.gimbalState;
    return [...messages.filter(({ type }) => type === 'slewAck'), ...due];
  }
}
