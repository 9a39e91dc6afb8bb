import type { Instant } from '../../core/time/instant.js';
import { formatUtc } from '../../core/time/utc.js';
import { nearestWholeSecond } from '../../core/time/whole-second.js';
import type { BoardHello, Message, Notice } from '../../proto/messages.js';

/** A pulse arrives after its second, so it is named rightly from 0.25 s early to 0.75 s late by the computer's clock. */
const USUAL_DELAY_S = 0.25;
/** A pulse that is this far off the pace of the last was held up, or is from an emulator at another speed. */
const PACE_S = 0.2;

/**
 * For `epoch: now` and a board with no date: gives each plain pulse per second the second that the computer's clock
 * shows. The core and the recording then see a timed pulse, so a replay needs no clock.
 */
export class SecondNamer {
  private board?: BoardHello;
  private last?: { readonly tick: bigint; readonly heardAt: Instant };
  private isLockstep = false;
  private hasSaidSo = false;

  constructor(
    private readonly now: () => Instant,
    private readonly notify: (notice: Notice) => void,
  ) {}

  /** The message as the core should have it. */
  pass(message: Message): Message {
    if (message.type === 'boardHello') this.board = message;
    if (message.type === 'photonBatch') this.isLockstep ||= message.awaitsProceed;
    const { board, last } = this;
    if (message.type !== 'pulsePerSecond' || message.time || !board || board.counterZero || this.isLockstep)
      return message;
    const heardAt = this.now();
    this.last = { tick: message.tick, heardAt };
    if (!last) return message;
    const countedS = Number(BigInt.asUintN(Math.min(64, board.counterBits), message.tick - last.tick)) * board.tickS;
    if (!(countedS > 0.5 && Math.abs(countedS - heardAt.secondsSince(last.heardAt)) <= PACE_S)) return message;
    const time = nearestWholeSecond(heardAt.plus(-USUAL_DELAY_S));
    if (!this.hasSaidSo) {
      const named = `the pulse per second has no date, so this computer's clock names its second: ${formatUtc(time, 0)}Z`;
      this.notify({
        code: 'boardConnected',
        severity: 'info',
        text: `${named}; keep that clock within ${USUAL_DELAY_S} s of UTC`,
      });
    }
    this.hasSaidSo = true;
    return { ...message, time: { ...time } };
  }
}
