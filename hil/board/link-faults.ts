import { Random } from '../../core/math/random.js';
import type { Span } from '../../core/time/span.js';
import { batchAfter } from '../../proto/empty-batch.js';
import type { Message } from '../../proto/messages.js';
import type { Fault, FaultOf } from '../scenario/fault-settings.js';
import { faultsOf } from '../scenario/fault-timeline.js';

const LINK_KINDS = ['bitErrors', 'lostFrames', 'repeatedFrames', 'reorderedFrames', 'linkOutage'] as const;

type Kind = (typeof LINK_KINDS)[number];

/** A board may run through many steps before any message is framed. A symbol survives a copy, and is never encoded. */
const SENT_IN = Symbol('the step in which it was sent');

type Sent = Message & { readonly [SENT_IN]?: Span };

/** A gimbal may have a cable of its own. The same faults strike both, but no frame crosses over. */
export type Cable = 'board' | 'gimbal';

/** Harms the board's frames after they are numbered and checksummed, as a bad cable would. */
export class LinkFaults {
  readonly isEmpty: boolean;
  /** The stretch of the board's time that it is now reporting. */
  step: Span = { startS: 0, endS: 0 };
  private readonly faults: { readonly [Each in Kind]: readonly FaultOf<Each>[] };
  private readonly random: Random;
  private readonly hasStruck = new Set<Fault>();
  private readonly overtaken = new Map<Cable, Uint8Array>();

  constructor(
    faults: readonly Fault[],
    seed: number,
    private readonly durationS: number = Infinity,
  ) {
    this.faults = Object.fromEntries(LINK_KINDS.map((kind) => [kind, faultsOf(faults, kind)])) as never;
    this.isEmpty = LINK_KINDS.every((kind) => this.faults[kind].length === 0);
    this.random = new Random(seed, 'link');
  }

  get isDown(): boolean {
    return this.isDownIn(this.step);
  }

  /**
   * Marks messages as sent in this step. In an outage they still go to the link, so that each uses up a sequence
   * number, but without their events: a long outage would otherwise fill the memory.
   */
  send(messages: Message[]): Message[] {
    if (this.isEmpty) return messages;
    const { isDown, step } = this;
    return messages.map((message): Sent => ({
      ...(isDown && message.type === 'photonBatch' ? batchAfter(message) : message),
      [SENT_IN]: step,
    }));
  }

  /** The frames that arrive in place of this message's. */
  readonly tamper = (frame: Uint8Array, message?: Sent, cable: Cable = 'board'): Uint8Array[] => {
    const step = message?.[SENT_IN] ?? this.step;
    if (this.isDownIn(step) || this.strikes('lostFrames', step)) return [];
    const sent = this.faults.bitErrors.reduce((bytes, fault) => this.flipBits(bytes, fault, step), frame);
    const overtaken = this.overtaken.get(cable);
    if (!overtaken && this.strikes('reorderedFrames', step)) {
      this.overtaken.set(cable, sent);
      return [];
    }
    this.overtaken.delete(cable);
    return [sent, ...(this.strikes('repeatedFrames', step) ? [sent] : []), ...(overtaken ? [overtaken] : [])];
  };

  /** Faults end with the run: were its last message lost, a repeat of the last Proceed would pass for the answer. */
  private isUnderWay(fault: Fault, { startS, endS }: Span): boolean {
    return (fault.startS <= startS || fault.startS < endS) && startS < Math.min(fault.endS, this.durationS);
  }

  private isDownIn(step: Span): boolean {
    return step.endS > step.startS && this.faults.linkOutage.some((fault) => this.isUnderWay(fault, step));
  }

  /** A spell that chance has spared takes the first frame of its last step or after, so that none passes unfelt. */
  private isOwed(fault: Fault, { startS, endS }: Span): boolean {
    return !this.hasStruck.has(fault) && endS >= Math.min(fault.endS, this.durationS) && startS < this.durationS;
  }

  private strikes(kind: 'lostFrames' | 'repeatedFrames' | 'reorderedFrames', step: Span): boolean {
    const faults: readonly FaultOf<typeof kind>[] = this.faults[kind];
    const hit = faults.find(
      (fault) => (this.isUnderWay(fault, step) && this.random.uniform() < fault.share) || this.isOwed(fault, step),
    );
    if (hit) this.hasStruck.add(hit);
    return hit !== undefined;
  }

  private flipBits(frame: Uint8Array, fault: FaultOf<'bitErrors'>, step: Span): Uint8Array {
    const isOwed = this.isOwed(fault, step);
    if (!isOwed && !this.isUnderWay(fault, step)) return frame;
    const damaged = Uint8Array.from(frame);
    const bits = 8 * frame.length;
    // The runs of sound bits are geometric, so one draw finds the next error.
    const soundBits = (): number => Math.floor(this.random.exponential() / -Math.log1p(-fault.rate));
    for (let bit = isOwed ? soundBits() % bits : soundBits(); bit < bits; bit += 1 + soundBits()) {
      damaged[bit >> 3] ^= 1 << (bit & 7);
      this.hasStruck.add(fault);
    }
    return damaged;
  }
}
