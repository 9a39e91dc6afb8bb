import type { NumberSpelling } from '../input/delimited.js';
import { InputError, quote } from '../input/input-error.js';
import { dd, ddDivide, ddParse } from '../math/double-double.js';
import type { Instant } from '../time/instant.js';
import { parseCalendar, parseUtc } from '../time/parse-time.js';
import { MAX_SPAN_S } from '../time/span.js';
import { LATEST_MJD, TIME_SCALES, type TimeScale, fromMjd, fromReading, timeScaleNamed } from '../time/time-scales.js';
import type { Note, Preamble } from './csv-preamble.js';
import type { EventFrame } from './events.js';

const FRAMES: readonly (readonly [RegExp, EventFrame])[] = [
  [/^(spacecraft|local|topocent)/i, 'spacecraft'],
  [/^geocent/i, 'geocentre'],
  [/^(barycent|solarsystem|ssb)/i, 'barycentre'],
];

function refuse({ place, value }: Pick<Note, 'place' | 'value'>, problem: string, cure: string): never {
  throw new InputError(place, `${quote(value)} ${problem}`, cure);
}

function parseDate(text: string, scale: TimeScale, place: string): Instant {
  return scale === 'UTC' ? parseUtc(text, place) : fromReading(parseCalendar(text, place), scale);
}

/** An MJD in UTC and one in TT look alike, and differ by over a minute. */
function parseMjd(value: string, scale: TimeScale | undefined, place: string): Instant {
  const mjd = ddParse(value.replace(',', '.'));
  if (!mjd || !(mjd.hi >= 0 && mjd.hi < LATEST_MJD)) refuse({ place, value }, 'is not an MJD', 'check the value');
  const cure = 'name the column mjd_tt or mjd_utc, or add the line "# timesys: TT"';
  return fromMjd(mjd, scale ?? refuse({ place, value }, 'is ambiguous: this MJD has no time scale', cure));
}

/** What a CSV file's time cells mean: counts since an origin, MJDs, or dates. */
export class CsvClock {
  readonly frame: EventFrame;
  /** True once a count has been read against the caller's epoch, for want of one in the file. */
  assumedEpoch = false;
  readonly scale?: TimeScale;
  private readonly origin?: Instant;
  private firstTime?: Instant;
  private firstCount?: number;

  constructor(
    private readonly preamble: Preamble,
    private readonly fallbackEpoch?: Instant,
  ) {
    const [system, frame, epoch, mjd] = ['timesys', 'frame', 'epoch', 'mjdref'].map((wanted) =>
      preamble.notes.findLast(({ key }) => key === wanted),
    );
    const stated =
      preamble.columns.time.scale ??
      (system &&
        (timeScaleNamed(system.value) ?? refuse(system, 'is not a time scale', `use ${TIME_SCALES.join(', ')}`)));
    this.frame = frame ? frameNamed(frame) : stated === 'TDB' ? 'barycentre' : 'spacecraft';
    this.scale = stated ?? (this.frame === 'barycentre' ? 'TDB' : undefined);
    if (frame && this.frame === 'barycentre' && this.scale !== 'TDB') {
      refuse(frame, `does not go with times in ${this.scale}`, 'give TDB at the barycentre');
    }
    if (epoch) this.origin = parseDate(epoch.value, this.scaleOfDate(epoch.value), epoch.place);
    else if (mjd) this.origin = parseMjd(mjd.value, this.scale, mjd.place);
  }

  /** The first time that was read, to the whole unit. */
  get epoch(): Instant | undefined {
    return this.firstTime;
  }

  /** What plain numbers count from, once one has been read. */
  get zero(): Instant | undefined {
    return this.firstCount === undefined ? undefined : (this.origin ?? this.fallbackEpoch);
  }

  /** Seconds since `epoch`. */
  secondsOf(cell: string, spelling: NumberSpelling, place: () => string): number {
    const { isMjd } = this.preamble.columns.time;
    const isDate = /\d[-/:]|[a-z]{3}|\.\d+\.\d{4}/i.test(cell);
    if (!isDate && !isMjd) return this.checked(this.countS(spelling.plain(cell), place), cell, place);
    const time = isDate ? parseDate(cell, this.scaleOfDate(cell), place()) : parseMjd(cell, this.scale, place());
    return this.checked(time.secondsSince((this.firstTime ??= time)), cell, place);
  }

  /** `secondsOf` for a bare number. NaN where only that can tell: for the first time, and for one that is wrong. */
  secondsOfNumber(whole: number, fraction: number): number {
    const { isMjd, unitS } = this.preamble.columns.time;
    const { firstTime, firstCount = NaN, scale } = this;
    let seconds = (whole - firstCount + fraction) * unitS;
    if (isMjd && scale && firstTime && fraction >= 0 && whole >= 0 && whole < LATEST_MJD)
      seconds = fromMjd(dd(whole, fraction), scale).secondsSince(firstTime);
    return Math.abs(seconds) < MAX_SPAN_S ? seconds : NaN;
  }

  /** A date that ends in Z or UTC says so itself, whatever the file's other times are in. */
  private scaleOfDate(text: string): TimeScale {
    return this.scale !== 'TDB' && /(z|utc)$/i.test(text) ? 'UTC' : (this.scale ?? 'UTC');
  }

  private checked(seconds: number, value: string, place: () => string): number {
    if (Math.abs(seconds) < MAX_SPAN_S) return seconds;
    return refuse({ place: place(), value }, 'is not a likely time', 'give seconds, an MJD or a date and time');
  }

  /** The whole part and the fraction are read apart, since one double holds 1e9 s only to 0.1 µs. */
  private countS(text: string, place: () => string): number {
    const { unitS } = this.preamble.columns.time;
    const plain = /^(\d{1,15})(\.\d+)?$/.exec(text);
    const count = plain ? { hi: Number(plain[1]), lo: Number(plain[2] ?? 0) } : (ddParse(text) ?? dd(NaN));
    if (this.firstCount === undefined) {
      if (!(Math.abs(count.hi * unitS) < MAX_SPAN_S)) return NaN;
      this.startCounting(Math.floor(count.hi), place());
    }
    return (count.hi - (this.firstCount ?? 0) + count.lo) * unitS;
  }

  private startCounting(firstCount: number, place: string): void {
    const origin = this.origin ?? this.fallbackEpoch;
    if (!origin || this.firstTime) {
      const cure = 'write every time in one form, and put a line such as "# epoch: 2017-02-25T00:00:00Z" at the top';
      throw new InputError(place, 'nothing says what this number of seconds counts from', cure);
    }
    const { unitS } = this.preamble.columns.time;
    const { hi, lo } = unitS < 1 ? ddDivide(dd(firstCount), dd(Math.round(1 / unitS))) : dd(firstCount * unitS);
    this.assumedEpoch = !this.origin;
    this.firstCount = firstCount;
    this.firstTime = origin.plus(hi).plus(lo);
  }
}

function frameNamed(note: Note): EventFrame {
  const frame = FRAMES.find(([pattern]) => pattern.test(note.value))?.[1];
  return frame ?? refuse(note, 'is not a frame', 'use spacecraft, geocentre or barycentre');
}
