const [COLON, ZERO, QUOTE] = [':', '0', '"'].map((mark) => mark.charCodeAt(0));
/** All up to the hour's colon; minutes; seconds; the decimal mark; and what follows, if it is no zone of odd minutes. */
const CLOCK = /^(.*?\d:)(\d\d):([0-5]\d)(?:([.,])(\d+))?( ?[a-z]{0,3}(?: ?[a-z]{1,3})?|[+-]\d\d(?::?00)?)$/i;
/** A double holds every whole number of this many digits. */
const MOST_DECIMALS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_DECIMALS + 1 }, (_, power) => Number(`1e${power}`));
export const NO_MATCH = -1;

/** Where `text` ends, if it stands at `start`. */
export function matchAt(bytes: Buffer, start: number, text: Buffer): number {
  for (let i = 0; i < text.length; i++) if (bytes[start + i] !== text[i]) return NO_MATCH;
  return start + text.length;
}

/** NaN unless these two bytes make a number below 60. */
function belowSixty(bytes: Buffer, at: number): number {
  const tens = bytes[at] - ZERO;
  const units = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 5 && units >= 0 && units <= 9 ? 10 * tens + units : NaN;
}

/**
 * Reads dates that differ only in their minutes and seconds from one that the general reader has read. So it serves
 * every way to write a date and knows no calendar: each new hour, and any leap second, goes to the general reader.
 */
export class SameHourDates {
  /** The last date that was read, in seconds since the file's epoch. */
  timeS = NaN;
  private readonly before: Buffer;
  private readonly after: Buffer;

  private constructor(
    [before, after]: readonly string[],
    private readonly decimalMark: number,
    private readonly hourS: number,
  ) {
    [this.before, this.after] = [Buffer.from(before), Buffer.from(after)];
  }

  /** @param timeS what the general reader made of this cell */
  static like(cell: string, timeS: number, delimiter: string): SameHourDates | undefined {
    const [, before, minutes, seconds, mark = '.', decimals = '0', after] = CLOCK.exec(cell) ?? [];
    if (before === undefined || mark === delimiter) return undefined;
    const hourS = timeS - (60 * Number(minutes) + Number(`${seconds}.${decimals}`));
    return new SameHourDates([before, after], mark.charCodeAt(0), hourS);
  }

  /** Sets `timeS`, and returns where the cell ends. It may be in quotes, as spreadsheets and R write dates. */
  read(bytes: Buffer, start: number): number {
    const isQuoted = bytes[start] === QUOTE;
    let at = matchAt(bytes, isQuoted ? start + 1 : start, this.before);
    if (at === NO_MATCH || bytes[at + 2] !== COLON) return NO_MATCH;
    const wholeS = 60 * belowSixty(bytes, at) + belowSixty(bytes, at + 3);
    at += 5;
    let decimals = 0;
    let places = 0;
    if (bytes[at] === this.decimalMark) {
      for (let digit; (digit = bytes[++at] - ZERO) >= 0 && digit <= 9; places++) decimals = 10 * decimals + digit;
    }
    at = matchAt(bytes, at, this.after);
    if (at === NO_MATCH || places > MOST_DECIMALS || Number.isNaN(wholeS)) return NO_MATCH;
    this.timeS = this.hourS + (wholeS + decimals / POWERS_OF_TEN[places]);
    return !isQuoted ? at : bytes[at] === QUOTE ? at + 1 : NO_MATCH;
  }
}
