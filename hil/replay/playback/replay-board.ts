import { batchAfter } from '../../../proto/empty-batch.js';
import type { Message, MessageOf } from '../../../proto/messages.js';
import type { Board, BoardReply } from '../../board/board.js';
import type { Feed, Step } from './feed.js';

/** A free-running board that has fallen behind catches up by no more than this at once, which bounds its reply. */
const MOST_MESSAGES_AT_ONCE = 256;
const POLLS_TO_REOPEN = 2;

/** Plays a feed to the flight software as a board would: in lockstep, or running free. */
export class ReplayBoard implements Board {
  finished = false;
  eventsSent = 0;
  private opening: Message[] = [];
  private upcoming?: Step;
  private hasPolled = false;
  private pollsUnheard = 0;
  private endTick = 0n;
  /** What has been asked of the flight software, and not yet answered. */
  private request?: MessageOf<'photonBatch' | 'endOfStream'>;

  constructor(
    private readonly feed: Feed,
    private readonly isLockstep: boolean,
  ) {}

  async start(): Promise<Message[]> {
    const opening = this.send(await this.nextStep());
    if (this.isLockstep) this.opening = opening;
    return opening;
  }

  handle(message: Message): BoardReply {
    if (message.type === 'helloRequest') return this.opening.length > 0 ? this.reopen() : this.feed.greeting();
    if (message.type !== 'proceed' || message.endTick !== this.request?.endTick) return [];
    this.finished = this.request.type === 'endOfStream';
    this.request = undefined;
    this.opening = [];
    return this.finished ? [] : this.nextStep().then((step) => this.send(step));
  }

  poll(): Message[] {
    this.hasPolled = true;
    return this.request ? [this.request] : [];
  }

  async advance(toS: number): Promise<Message[]> {
    const messages: Message[] = [];
    while (!this.isLockstep && !this.finished && messages.length < MOST_MESSAGES_AT_ONCE) {
      this.upcoming ??= await this.nextStep();
      if (this.upcoming && this.upcoming.dueS > toS) break;
      messages.push(...this.send(this.upcoming));
      this.upcoming = undefined;
    }
    return messages;
  }

  async close(): Promise<void> {
    await this.feed.steps.return();
  }

  /**
   * A flight software that missed the opening must hear all of it, or it would not believe a late start. One that has
   * it must not: on a counter that wraps, it would pass for new time. Only the first answers every poll by asking.
   */
  private reopen(): Message[] {
    if (this.hasPolled) this.pollsUnheard++;
    this.hasPolled = false;
    if (this.pollsUnheard < POLLS_TO_REOPEN) return [];
    this.pollsUnheard = 0;
    return this.opening;
  }

  private async nextStep(): Promise<Step | undefined> {
    return (await this.feed.steps.next()).value ?? undefined;
  }

  private send(step: Step | undefined): Message[] {
    if (!step) return [this.end()];
    const { messages, lastBatch } = step;
    this.endTick = lastBatch.endTick;
    for (const message of [...messages, lastBatch])
      if (message.type === 'photonBatch') this.eventsSent += message.deltaTicks.length;
    if (this.isLockstep) this.request = { ...batchAfter(lastBatch), awaitsProceed: true };
    return [...messages, { ...lastBatch, awaitsProceed: this.isLockstep }];
  }

  /** A free-running board waits for no answer, since what listens to it may be no flight software. */
  private end(): Message {
    const end = { type: 'endOfStream', endTick: this.endTick } as const;
    if (this.isLockstep) this.request = end;
    else this.finished = true;
    return end;
  }
}
