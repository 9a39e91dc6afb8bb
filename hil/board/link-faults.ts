import { Random } from '../../core/math/random.js';
import { batchAfter } from '../../proto/empty-batch.js';
import type { Message } from '../../proto/messages.js';
import type { Fault } from '../scenario/fault-settings.js';
import { faultUnderWay } from '../scenario/fault-timeline.js';

const LINK_KINDS = new Set(['bitErrors', 'lostFrames', 'repeatedFrames', 'reorderedFrames', 'linkOutage']);

export function hasLinkFaults(faults: readonly Fault[]): boolean {
  return faults.some(({ kind }) => LINK_KINDS.has(kind));
}

/** Harms the board's frames after they are numbered and checksummed, as a bad cable would. */
export class LinkFaults {
  /** The board's time. */
  nowS = 0;
  private readonly random: Random;
  private doomedFrames = 0;
  private overtaken?: Uint8Array;

  constructor(
    private readonly faults: readonly Fault[],
    seed: number,
  ) {
    this.random = new Random(seed, 'link');
  }

  get isDown(): boolean {
    return faultUnderWay(this.faults, 'linkOutage', this.nowS) !== undefined;
  }

  /**
   * Marks messages as sent into an outage. They still go to the link, so that each uses up a sequence number, but
   * without their events: a long outage would otherwise fill the memory.
   */
  doom(messages: readonly Message[]): Message[] {
    this.doomedFrames += messages.length;
    return messages.map((message) => (message.type === 'photonBatch' ? batchAfter(message) : message));
  }

  /** The frames that arrive in place of this one. */
  tamper(frame: Uint8Array): Uint8Array[] {
    if (this.doomedFrames > 0) {
      this.doomedFrames--;
      return [];
    }
    if (this.strikes('lostFrames')) return [];
    const sent = this.flipBits(frame);
    if (!this.overtaken && this.strikes('reorderedFrames')) {
      this.overtaken = sent;
      return [];
    }
    const arriving = this.strikes('repeatedFrames') ? [sent, sent] : [sent];
    if (this.overtaken) arriving.push(this.overtaken);
    this.overtaken = undefined;
    return arriving;
  }

  private strikes(kind: 'lostFrames' | 'repeatedFrames' | 'reorderedFrames'): boolean {
    const fault = faultUnderWay(this.faults, kind, this.nowS);
    return fault !== undefined && this.random.uniform() < fault.share;
  }

  private flipBits(frame: Uint8Array): Uint8Array {
    const rate = faultUnderWay(this.faults, 'bitErrors', this.nowS)?.rate;
    if (rate === undefined) return frame;
    const damaged = Uint8Array.from(frame);
    // The runs of sound bits are geometric, so one draw finds the next error.
    const soundBits = (): number => Math.floor(this.random.exponential() / -Math.log1p(-rate));
    for (let bit = soundBits(); bit < 8 * frame.length; bit += 1 + soundBits()) damaged[bit >> 3] ^= 1 << (bit & 7);
    return damaged;
  }
}
