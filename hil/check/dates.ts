// Whether the dates that a board gives agree with each other, and the usual reasons why they do not.
import { DAY_S } from '../../core/constants.js';
import { median } from '../../core/math/statistics.js';
import type { Instant } from '../../core/time/instant.js';
import { TT_MINUS_TAI_S, taiMinusUtcS } from '../../core/time/leap-seconds.js';
import { toUtc } from '../../core/time/utc.js';
import { type BoardHello, instantOf } from '../../proto/messages.js';

const TAI_MINUS_GPS_S = 19;
const TAI_MINUS_UTC_IN_2000_S = 32;
/** What a crystal's rate may have been before we listened, beyond what it is now. */
const RATE_ALLOWANCE = 5e-6;
/** A counter_zero may come from a computer's clock. */
const ZERO_ALLOWANCE_S = 0.01;
const FEWEST_STEPS = 3;
/** Against this computer, a smaller mistake cannot be told from an emulator that started at the top of the minute. */
const LEAST_TELLING_S = 62;
/** 1970 and 2200, in seconds since J2000. */
const [EARLIEST_S, LATEST_S] = [-9.5e8, 6.3e9];

export interface NamedPulse {
  /** The counter's own reading. */
  readonly tick: bigint;
  readonly time: Instant;
  /** The same on a count that does not wrap, once the board's batches have started one. */
  readonly boardS?: number;
  /** When it arrived by this computer's clock, if the board runs in real time. */
  readonly heardAt?: Instant;
}

interface Offset {
  readonly aheadS: number;
  readonly cause?: string;
}

export interface Dates {
  /** The first that the board gave; missing if it is beyond belief. */
  readonly date?: Instant;
  /** How far `counter_zero` is ahead of the timed pulses, and how much of that drift could explain. */
  readonly zero?: Offset & { readonly allowedS: number };
  /** Of the steps between timed pulses, how many differ from the counter's by half a second. */
  readonly steps?: { readonly all: number; readonly wrong: number };
  /** How far the board's date is ahead of this computer's. */
  readonly host?: Offset;
}

/** Differences between time scales and origins, the likeliest first. */
function mistakesAt(date: Instant): [sizeS: number, cause: string][] {
  const leapS = taiMinusUtcS(toUtc(date).mjdDay);
  return [
    [leapS + TT_MINUS_TAI_S, 'TT − UTC'],
    [TAI_MINUS_UTC_IN_2000_S + TT_MINUS_TAI_S, 'TT − UTC in 2000'],
    [leapS, 'TAI − UTC'],
    [TT_MINUS_TAI_S, 'TT − TAI'],
    [TAI_MINUS_GPS_S + TT_MINUS_TAI_S, 'TT − GPS time'],
    [leapS - TAI_MINUS_GPS_S, 'GPS time − UTC'],
    [TAI_MINUS_GPS_S, 'TAI − GPS time'],
    [leapS - TAI_MINUS_UTC_IN_2000_S, 'the leap seconds since 2000'],
    [DAY_S / 2, 'half a day: Time counts from noon'],
    [630_763_148.816, 'GPS seconds taken for Time'],
    [946_728_000 - leapS - TT_MINUS_TAI_S, 'Unix seconds taken for Time'],
  ];
}

function wrapped(valueS: number, wrapS: number): number {
  return valueS - wrapS * Math.round(valueS / wrapS);
}

/** The offset, with the usual mistake that explains it, if one does. That also says how many wraps it had lost. */
function explained(aheadS: number, withinS: number, date: Instant, wrapS: number): Offset {
  const signed = mistakesAt(date).flatMap(([sizeS, name]) =>
    [sizeS, -sizeS].map((valueS) => ({ valueS, name, missS: wrapped(aheadS - valueS, wrapS) })),
  );
  const { valueS, name, missS } = signed.reduce((best, each) =>
    Math.abs(each.missS) < Math.abs(best.missS) ? each : best,
  );
  if (Math.abs(missS) > withinS || Math.abs(aheadS) <= withinS) return { aheadS };
  return { aheadS: valueS + missS, cause: `${Number(Math.abs(valueS).toFixed(3))} s is ${name}` };
}

function zeroAgainst(pulses: readonly NamedPulse[], board: BoardHello, zero: Instant, driftPpm: number): Dates['zero'] {
  const wrapS = 2 ** board.counterBits * board.tickS;
  // The median of the first few, since a receiver's first pulse may be false.
  const first = pulses.slice(0, 5);
  const aheadS = median(
    first.map(({ tick, time }) => wrapped(Number(tick) * board.tickS - time.secondsSince(zero), wrapS)),
  );
  // A counter that has never wrapped says how long it has run, and a wrong date cannot stretch that.
  const { tick, time } = first[first.length - 1];
  const sinceS = Math.max(Number(tick) * board.tickS, time.secondsSince(zero) + aheadS);
  const allowedS = ZERO_ALLOWANCE_S + sinceS * (1e-6 * Math.abs(driftPpm) + RATE_ALLOWANCE);
  return { ...explained(aheadS, allowedS, time, wrapS), allowedS };
}

function stepsOf(pulses: readonly NamedPulse[]): Dates['steps'] {
  const errorsS = pulses.slice(1).flatMap(({ time, boardS }, i) => {
    const before = pulses[i];
    if (boardS === undefined || before.boardS === undefined) return [];
    const countedS = boardS - before.boardS;
    return Math.abs(time.secondsSince(before.time) - countedS) - 1e-3 * Math.abs(countedS);
  });
  const wrong = errorsS.filter((errorS) => errorS > 0.5).length;
  return errorsS.length >= FEWEST_STEPS ? { all: errorsS.length, wrong } : undefined;
}

function hostAgainst(date: Instant, leadsS: readonly number[]): Dates['host'] {
  if (leadsS.length === 0) return undefined;
  // A link only ever delays.
  const aheadS = leadsS.reduce((most, leadS) => Math.max(most, leadS));
  return Math.abs(aheadS) < LEAST_TELLING_S ? { aheadS } : explained(aheadS, 1, date, Number.MAX_VALUE);
}

/**
 * Undefined for a board that gives no date.
 * @param zeroLeadsS how far the ends of batches, dated by `counter_zero`, were ahead of this computer's clock
 */
export function measureDates(
  board: BoardHello,
  pulses: readonly NamedPulse[],
  zeroLeadsS: readonly number[],
  driftPpm: number,
): Dates | undefined {
  const zero = board.counterZero && instantOf(board.counterZero);
  const date = pulses.at(0)?.time ?? zero;
  if (!date) return undefined;
  const isDate = (time: Instant): boolean => time.roughTtS > EARLIEST_S && time.roughTtS < LATEST_S;
  if (!isDate(date) || (zero && !isDate(zero))) return {};
  const pulseLeadsS = pulses.flatMap(({ time, heardAt }) => (heardAt ? time.secondsSince(heardAt) : []));
  // A counter that may have wrapped does not say how long ago its zero was.
  const neverWraps = 2 ** board.counterBits * board.tickS > 30 * DAY_S;
  return {
    date,
    zero: zero && pulses.length > 0 ? zeroAgainst(pulses, board, zero, driftPpm) : undefined,
    steps: stepsOf(pulses),
    host: hostAgainst(date, pulses.length > 0 || !neverWraps ? pulseLeadsS : zeroLeadsS),
  };
}
