import { spanTicksOf } from '../../../fsw/intake/board-messages.js';
import { emptyBatch } from '../../../proto/empty-batch.js';
import { carries } from '../../../proto/links/roles.js';
import type { Message, MessageOf } from '../../../proto/messages.js';
import type { Recording } from '../../../proto/recording/recording.js';
import { type Feed, LEAD_IN_BATCH_S, type Step } from '../playback/feed.js';
import type { Survey } from './recording-survey.js';

type Batch = MessageOf<'photonBatch'>;
type Hello = MessageOf<'boardHello'>;

const MOST_MESSAGES_A_STEP = 4096;

export interface RecordingFeedOptions {
  readonly startS: number;
  /**
   * Whether the flight software will command the same slews again, so that the recorded answers fit them.
   * Otherwise the board has no gimbal, and only says where it pointed.
   */
  readonly answersSlews: boolean;
}

/** Adds a batch without its events, joined to the one before if the counter's wrap leaves that beyond doubt. */
function addEmptied(messages: Message[], { startTick, endTick }: Batch, hello: Hello): void {
  const before = messages.at(-1);
  if (before?.type === 'photonBatch' && before.endTick === startTick) {
    const joined = emptyBatch(before.startTick, endTick, 0);
    const longestTicks = Math.min(LEAD_IN_BATCH_S / hello.tickS, 2 ** (hello.counterBits - 2));
    if (spanTicksOf(joined, hello) <= longestTicks) return void (messages[messages.length - 1] = joined);
  }
  messages.push(emptyBatch(startTick, endTick, 0));
}

/** How a lockstep board asks again. */
function isRepeatedRequest(batch: Batch, lastEndTick: bigint): boolean {
  const isEmpty = batch.startTick === batch.endTick && batch.deltaTicks.length + batch.samples.length === 0;
  return batch.awaitsProceed && isEmpty && batch.endTick === lastEndTick;
}

/** What the board sent in a recorded run. */
export class RecordingFeed implements Feed {
  readonly steps = this.run();
  private hello?: Hello;
  private gimbal?: MessageOf<'gimbalState'>;
  /** Undefined until the start is reached. */
  private lastEndTick?: bigint;
  /** The board's count at a late start, taken off all later counts so that skipped events do not seem lost. */
  private skippedEvents = 0;
  private messages: Message[] = [];

  constructor(
    private readonly recording: Recording,
    private readonly survey: Survey,
    private readonly options: RecordingFeedOptions,
  ) {}

  greeting(): Message[] {
    return [this.hello, this.gimbal].filter((message) => message !== undefined);
  }

  private async *run(): AsyncGenerator<Step, void> {
    for await (const entries of this.recording.chunks()) {
      for (const entry of entries) {
        if (entry.kind !== 'input' || !carries('board/out', entry.message)) continue;
        const { message } = entry;
        if (message.type !== 'photonBatch') this.addOther(message);
        else if (this.hello) yield* this.addBatch(message, this.hello, entry.time.secondsSince(this.survey.epoch));
      }
    }
    // A run that ended while the board ran ahead has batches after its last request.
    const last = this.messages.findLastIndex(({ type }) => type === 'photonBatch');
    if (last >= 0 && this.lastEndTick !== undefined)
      yield this.step(this.messages.splice(last)[0] as Batch, this.survey.endS);
  }

  private addOther(recorded: Message): void {
    const { answersSlews } = this.options;
    let message = recorded;
    if (message.type === 'boardHello') {
      if (message.bootId !== this.hello?.bootId) this.skippedEvents = 0;
      message = this.hello = { ...message, hasGimbal: message.hasGimbal && answersSlews };
    } else if (message.type === 'gimbalState') {
      message = this.gimbal = { ...message, slewId: answersSlews ? message.slewId : 0 };
    }
    const isWanted = message.type !== 'endOfStream' && (message.type !== 'slewAck' || answersSlews);
    // Pointing is withheld before the start, or the emptied batches would look like a dead detector.
    const isDue = this.lastEndTick !== undefined || message.type === 'boardHello';
    if (isWanted && isDue && this.messages.length < 2 * MOST_MESSAGES_A_STEP) this.messages.push(message);
  }

  private *addBatch(recorded: Batch, hello: Hello, timeS: number): Generator<Step> {
    const isFull = this.messages.length >= MOST_MESSAGES_A_STEP;
    if (this.lastEndTick === undefined) {
      if (timeS < this.options.startS) {
        if (isFull) yield this.step(emptyBatch(recorded.startTick, recorded.startTick, 0), timeS);
        return addEmptied(this.messages, recorded, hello);
      }
      this.skippedEvents = recorded.eventsBefore;
      this.lastEndTick = recorded.startTick;
      const pointing = this.gimbal ? [{ ...this.gimbal, sinceTick: recorded.startTick }] : [];
      this.messages.push(...pointing);
      yield this.step(emptyBatch(recorded.startTick, recorded.startTick, 0), timeS);
    }
    if (isRepeatedRequest(recorded, this.lastEndTick)) return;
    const batch = { ...recorded, eventsBefore: Math.max(0, recorded.eventsBefore - this.skippedEvents) };
    this.lastEndTick = batch.endTick;
    if (this.survey.isLockstep && !batch.awaitsProceed && !isFull) this.messages.push(batch);
    else yield this.step(batch, timeS);
  }

  private step(lastBatch: Batch, dueS: number): Step {
    return { messages: this.messages.splice(0), lastBatch, dueS };
  }
}
