import { InputError } from '../../../core/input/input-error.js';
import type { Instant } from '../../../core/time/instant.js';
import { nearestWholeSecond } from '../../../core/time/whole-second.js';
import { helloProblem } from '../../../fsw/intake/board-messages.js';
import type { SavedCapture } from '../../../proto/adapters/saved-capture.js';
import { type BoardHello, type PulsePerSecond, instantOf } from '../../../proto/messages.js';

/** What a capture says of its own time, before its first reset. */
interface Clues {
  board?: BoardHello;
  /** Where its first batch starts. */
  startTick?: bigint;
  /** The first pulse that names its second, or else the first of any, with its ticks since `startTick`. */
  pulse?: PulsePerSecond;
}

async function cluesIn(capture: SavedCapture): Promise<Clues> {
  const { config } = capture;
  const mayNameSeconds = !config || config.gps !== undefined;
  const clues: Clues = {};
  let [frontier, waiting]: [bigint, PulsePerSecond | undefined] = [0n, undefined];
  const unwrap = (tick: bigint): bigint => frontier + BigInt.asIntN(clues.board?.counterBits ?? 64, tick - frontier);
  for await (const messages of capture.play().messages) {
    for (const message of messages) {
      if (message.type === 'boardHello') {
        const problem = helloProblem(message);
        if (problem)
          throw new InputError(capture.name, `the board's hello is unusable: ${problem}`, 'mend the firmware');
        if (clues.startTick !== undefined && message.bootId !== clues.board?.bootId) return clues;
        clues.board = message;
      } else if (message.type === 'pulsePerSecond' && !waiting?.time) waiting = message;
      else if (message.type === 'photonBatch') {
        if (clues.startTick === undefined) frontier = clues.startTick = message.startTick;
        if (waiting && (waiting.time || !clues.pulse))
          clues.pulse = { ...waiting, tick: unwrap(waiting.tick) - clues.startTick };
        [frontier, waiting] = [unwrap(message.endTick), undefined];
        if (clues.pulse?.time || (!mayNameSeconds && (clues.pulse || config.ppsDetector === undefined))) return clues;
      }
    }
  }
  return clues;
}

/** In two steps, since a double holds only four days of picoseconds to 60 ps. */
function after(time: Instant, ticks: bigint, tickS: number): Instant {
  const perSecond = BigInt(Math.round(1 / tickS));
  if (Math.abs(Number(perSecond) * tickS - 1) > 1e-15) return time.plus(Number(ticks) * tickS);
  return time.plus(Number(ticks / perSecond)).plus(Number(ticks % perSecond) * tickS);
}

/**
 * When a capture's first batch starts, by the flight software's own order of trust. Undefined if it has no batch.
 * @param counterZero when the counter read 0, for a capture that does not say
 */
export async function originOf(
  capture: SavedCapture,
  counterZero?: Instant,
): Promise<{ origin: Instant; isAssumed: boolean } | undefined> {
  const { board, startTick, pulse } = await cluesIn(capture);
  if (startTick === undefined) return undefined;
  if (!board) {
    const cure = 'start saving before the board is reset, or send it a HelloRequest';
    throw new InputError(capture.name, 'it has no hello, so the length of a tick is not known', cure);
  }
  const { tickS } = board;
  if (pulse?.time) return { origin: after(instantOf(pulse.time), -pulse.tick, tickS), isAssumed: false };
  const zero = board.counterZero ? instantOf(board.counterZero) : counterZero;
  if (!zero) {
    throw new InputError(capture.name, "nothing says when the board's counter read 0", 'give that time with --epoch');
  }
  const start = after(zero, startTick, tickS);
  const origin = pulse ? after(nearestWholeSecond(after(start, pulse.tick, tickS)), -pulse.tick, tickS) : start;
  return { origin, isAssumed: !board.counterZero };
}
