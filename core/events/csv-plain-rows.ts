import { NO_MATCH, SameHourDates, matchAt } from './csv-dates.js';
import type { Preamble } from './csv-preamble.js';

const [NEWLINE, SPACE, PLUS, MINUS, ZERO, LOWER_E] = ['\n', ' ', '+', '-', '0', 'e'].map((mark) => mark.charCodeAt(0));
const LOWER_CASE_BIT = 0x20;
/** Quotes and comments are left to the general reader. */
const [QUOTE, HASH, PERCENT, SLASH] = ['"', '#', '%', '/'].map((mark) => mark.charCodeAt(0));
/** A double holds every whole number of this many digits. */
const MOST_WHOLE_DIGITS = 15;
/** Every one of them is exact. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
export const NOT_PLAIN = NO_MATCH;

/**
 * Reads the rows that a program writes, bare numbers or dates between delimiters, with no string or list made for each. That is
 * ten times as quick as the general reader, to which it leaves every other row, and every error.
 */
export class PlainRows {
  /** The last row's time, in two parts so that it loses no digit. */
  timeWhole = 0;
  timeFraction = 0;
  /** Set while the times are dates. It then holds the last row's. */
  dates?: SameHourDates;
  energy = 0;
  weight = 0;
  detector = 0;
  target = '';
  private readonly delimiter: number;
  private readonly count: number;
  private readonly timeCell: number;
  private readonly energyCell: number;
  private readonly detectorCell: number;
  private readonly targetCell: number;
  private readonly weightCell: number;
  /** A column with the day, beside one with the time of day; and what it held when `dates` was set. */
  private readonly dayCell: number;
  private day = Buffer.alloc(0);
  private decimalMark = NaN;
  private whole = 0;
  private fraction = 0;

  constructor({ delimiter, columns }: Preamble) {
    this.delimiter = delimiter.charCodeAt(0);
    this.count = columns.count;
    this.timeCell = columns.time.index;
    this.energyCell = columns.energy?.index ?? -1;
    this.detectorCell = columns.detector ?? -1;
    this.targetCell = columns.target ?? -1;
    this.weightCell = columns.weight ?? -1;
    this.dayCell = columns.time.dateIndex ?? -1;
  }

  /** Takes a row that the general reader has read as the pattern for those that follow. */
  useTimeOf(cells: readonly string[], timeS: number): void {
    const cell = cells[this.timeCell];
    this.dates = cell.includes(':') ? SameHourDates.like(cell, timeS, String.fromCharCode(this.delimiter)) : undefined;
    if (this.dates && this.dayCell >= 0) this.day = Buffer.from(cells[this.dayCell] ?? '');
  }

  /** Until the general reader has settled which mark the file uses, only whole numbers are plain. */
  useDecimalMark(mark: string | undefined): void {
    if (mark !== undefined && mark.charCodeAt(0) !== this.delimiter) this.decimalMark = mark.charCodeAt(0);
  }

  /** Reads a line of ASCII, and returns the place of its line break, or `NOT_PLAIN`. */
  read(bytes: Buffer, start: number): number {
    let at = start;
    for (let cell = 0; cell < this.count; cell++) {
      while (bytes[at] === SPACE) at++;
      const end = this.readCell(bytes, at, cell);
      if (end === NOT_PLAIN) return NOT_PLAIN;
      at = end;
      const isLast = cell === this.count - 1;
      if (isLast || this.delimiter !== SPACE) while (bytes[at] === SPACE) at++;
      if (bytes[at++] !== (isLast ? NEWLINE : this.delimiter)) return NOT_PLAIN;
    }
    return at - 1;
  }

  /** Returns where the cell ends. */
  private readCell(bytes: Buffer, start: number, cell: number): number {
    if (this.dates && cell === this.timeCell) return this.dates.read(bytes, start);
    if (this.dates && cell === this.dayCell) return matchAt(bytes, start, this.day);
    if (cell !== this.timeCell && cell !== this.energyCell && cell !== this.detectorCell && cell !== this.weightCell) {
      const end = this.passText(bytes, start);
      if (cell === this.targetCell && end !== NOT_PLAIN) this.keepTarget(bytes, start, end);
      return end;
    }
    const end = this.readNumber(bytes, start);
    if (cell === this.weightCell) this.weight = this.whole + this.fraction;
    if (cell === this.timeCell) {
      this.timeWhole = this.whole;
      this.timeFraction = this.fraction;
    } else if (cell === this.energyCell) this.energy = this.whole + this.fraction;
    else if (cell === this.detectorCell) this.detector = this.whole + this.fraction;
    return end;
  }

  private keepTarget(bytes: Buffer, start: number, end: number): void {
    let isSame = end - start === this.target.length;
    for (let at = start; isSame && at < end; at++) isSame = bytes[at] === this.target.charCodeAt(at - start);
    if (!isSame) this.target = bytes.toString('latin1', start, end).trim();
  }

  private passText(bytes: Buffer, start: number): number {
    for (let at = start; ; at++) {
      const code = bytes[at];
      if (code === this.delimiter || code === NEWLINE) return at;
      if (code < SPACE || code === QUOTE || code === HASH || code === PERCENT || code === SLASH) return NOT_PLAIN;
    }
  }

  /** Sets `whole` and `fraction`, and returns where the number ends. */
  private readNumber(bytes: Buffer, start: number): number {
    const isNegative = bytes[start] === MINUS;
    const first = isNegative ? start + 1 : start;
    let at = first;
    let whole = 0;
    let digit = bytes[at] - ZERO;
    for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) whole = whole * 10 + digit;
    const wholeDigits = at - first;
    let decimals = 0;
    let places = 0;
    if (digit + ZERO === this.decimalMark) {
      for (; (digit = bytes[++at] - ZERO) >= 0 && digit <= 9; places++) decimals = decimals * 10 + digit;
    }
    if (wholeDigits === 0 || wholeDigits > MOST_WHOLE_DIGITS || places >= POWERS_OF_TEN.length) return NOT_PLAIN;
    this.whole = whole;
    this.fraction = decimals / POWERS_OF_TEN[places];
    if (((digit + ZERO) | LOWER_CASE_BIT) === LOWER_E) at = this.applyExponent(bytes, first, wholeDigits, at);
    if (isNegative) {
      this.whole = -this.whole;
      this.fraction = -this.fraction;
    }
    return at;
  }

  /** For an exponent as C and numpy write it, such as e+05: reads the digits again, about the moved decimal mark. */
  private applyExponent(bytes: Buffer, first: number, wholeDigits: number, exponentAt: number): number {
    const sign = bytes[exponentAt + 1];
    const tens = bytes[exponentAt + 2] - ZERO;
    const units = bytes[exponentAt + 3] - ZERO;
    if ((sign !== PLUS && sign !== MINUS) || !(tens >= 0 && tens <= 1 && units >= 0 && units <= 9)) return NOT_PLAIN;
    const digitsBeforeMark = wholeDigits + (sign === MINUS ? -1 : 1) * (10 * tens + units);
    let whole = 0;
    let decimals = 0;
    let digits = 0;
    for (let at = first; at < exponentAt; at++) {
      if (at === first + wholeDigits) continue;
      if (digits++ < digitsBeforeMark) whole = whole * 10 + (bytes[at] - ZERO);
      else decimals = decimals * 10 + (bytes[at] - ZERO);
    }
    const places = digits - digitsBeforeMark;
    if (digitsBeforeMark > MOST_WHOLE_DIGITS || places >= POWERS_OF_TEN.length) return NOT_PLAIN;
    this.whole = places < 0 ? whole * POWERS_OF_TEN[-places] : whole;
    this.fraction = places > 0 ? decimals / POWERS_OF_TEN[places] : 0;
    return exponentAt + 4;
  }
}
