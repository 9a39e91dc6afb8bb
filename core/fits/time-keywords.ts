import { DAY_S } from '../constants.js';
import { quote } from '../input/input-error.js';
import { type DoubleDouble, dd, ddAdd, ddDivide, ddMultiply, ddSubtract } from '../math/double-double.js';
import type { Instant } from '../time/instant.js';
import { taiMinusUtcS } from '../time/leap-seconds.js';
import { parseCalendar } from '../time/parse-time.js';
import { LATEST_MJD, TIME_SCALES, type TimeScale, fromMjd, timeScaleNamed } from '../time/time-scales.js';
import { fromUtc } from '../time/utc.js';
import type { Column } from './binary-table.js';
import { type HeaderDate, headerDate } from './header-dates.js';
import type { Header } from './header.js';

const SECONDS_IN = new Map([
  ...['s', 'sec', 'secs', 'second', 'seconds'].map((unit) => [unit, 1] as const),
  ...['d', 'day', 'days'].map((unit) => [unit, DAY_S] as const),
  ...Object.entries({ h: 3600, min: 60, ms: 1e-3, us: 1e-6, ns: 1e-9 }),
]);

/** Undefined for what is no unit of time. */
export function secondsIn(unit: string): number | undefined {
  return SECONDS_IN.get(unit.toLowerCase());
}

/** A keyword given whole (MJDREF) or as an integer and a fraction (MJDREFI, MJDREFF), which wins. */
function splitKeyword(header: Header, whole: string, stem: string = whole): DoubleDouble | undefined {
  const integer = header.precise(`${stem}I`);
  return integer ? ddAdd(integer, header.precise(`${stem}F`) ?? dd(0)) : header.precise(whole);
}

/** MJDREF, JDREF or DATEREF, in that order (FITS standard 4.0, section 9.2.2). */
function referenceMjd(header: Header): DoubleDouble | undefined {
  const mjd = splitKeyword(header, 'MJDREF');
  if (mjd) return mjd;
  const [jd, date] = [splitKeyword(header, 'JDREF'), header.text('DATEREF')];
  if (jd || !date) return jd && ddSubtract(jd, dd(2_400_000.5));
  const { mjdDay, secondOfDay } = parseCalendar(date, `${header.place}: DATEREF`);
  return ddAdd(dd(mjdDay), ddDivide(dd(secondOfDay), dd(DAY_S)));
}

/** OGIP's TIMEZERO is the standard's TIMEOFFS (section 9.4.1). A file may give it under both names. */
function offsetOf(header: Header): DoubleDouble | undefined {
  const [zero, offset] = [splitKeyword(header, 'TIMEZERO', 'TIMEZER'), header.precise('TIMEOFFS')];
  if (!zero?.hi || !offset?.hi) return offset?.hi ? offset : (zero ?? offset);
  if (Math.abs(zero.hi - offset.hi) < 1e-9) return zero;
  const problem = `TIMEZERO is ${zero.hi} and TIMEOFFS is ${offset.hi}, but they are two names for one offset`;
  return header.refuse(problem, 'put the whole offset in one of them');
}

/** The time keywords of one extension (OGIP memo 93-003). What describes the whole file may stand in a parent header. */
export class TimeKeywords {
  private readonly headers: readonly Header[];

  constructor(
    private readonly header: Header,
    ...parents: Header[]
  ) {
    this.headers = [header, ...parents];
  }

  word(key: string): string {
    return this.headers.map((header) => header.word(key)).find(Boolean) ?? '';
  }

  /** Seconds in one unit of this column. */
  unitS(column?: Column): number {
    const unit = column?.unit || this.word('TIMEUNIT') || 's';
    return secondsIn(unit) ?? this.header.refuse(`the time unit ${quote(unit)} is unknown`, 'give times in s or d');
  }

  scale(): TimeScale {
    const system = this.word('TIMESYS') || 'TT';
    const cure = `use one of ${TIME_SCALES.join(', ')}`;
    return timeScaleNamed(system) ?? this.header.refuse(`TIMESYS ${quote(system)} is not supported`, cure);
  }

  /** When a time column reads 0: MJDREF + TIMEZERO. In a TDB file this is a TDB reading. */
  zero(): Instant {
    const { mjd, offsetS } = this.origin();
    return fromMjd(mjd, this.scale()).plus(offsetS.hi).plus(offsetS.lo);
  }

  /** TIMEZERO or TIMEOFFS. */
  offsetS(): number {
    return this.origin().offsetS.hi;
  }

  /** From a time stamp to the middle of its bin. */
  binCentreS(): number {
    const { header } = this;
    const seconds = (0.5 - (header.number('TIMEPIXR') ?? 0.5)) * (header.number('TIMEDEL') ?? 0) * this.unitS();
    return Math.abs(seconds) < DAY_S ? seconds : header.refuse('TIMEPIXR and TIMEDEL give a time bin of over a day');
  }

  /** The header's date for the start or the end, with the TSTART or TSTOP that it stands beside, since `zero`. */
  date(which: 'OBS' | 'END'): (HeaderDate & { readonly countS?: number }) | undefined {
    for (const header of this.headers) {
      const date = headerDate(header, which);
      const count = Number(header.text(which === 'OBS' ? 'TSTART' : 'TSTOP')?.replace(/d/i, 'e'));
      if (date) return { ...date, countS: Number.isFinite(count) ? count * this.unitS() : undefined };
    }
    return undefined;
  }

  /** For a count that skips leap seconds: how many it lacks when it reads so many seconds since `zero`. */
  leapSecondCounter(): (countS: number) => number {
    const { mjd, offsetS } = this.origin();
    const [zeroDay, zeroS] = [Math.floor(mjd.hi), (mjd.hi % 1) * DAY_S + offsetS.hi];
    const atZeroS = taiMinusUtcS(zeroDay);
    return (countS) => taiMinusUtcS(zeroDay + Math.floor((zeroS + countS) / DAY_S)) - atZeroS;
  }

  /**
   * By the standard, seconds from a UTC origin are elapsed ones. Some missions count 86,400 to every day instead,
   * AstroSat among them. The header's own date shows which; where it cannot, the mission does.
   */
  skipsLeapSeconds(): boolean {
    if (this.scale() !== 'UTC') return false;
    const isKnownTo = this.word('TELESCOP') === 'ASTROSAT';
    const date = this.date('OBS') ?? this.date('END');
    if (date?.countS === undefined) return isKnownTo;
    const aheadS = this.zero().plus(date.countS).secondsSince(fromUtc(date.reading));
    // A date may have been rounded, or cut off.
    const [fitsElapsed, fitsSkipping] = [0, this.leapSecondCounter()(date.countS)].map(
      (leapsS) => aheadS + leapsS >= -0.5 && aheadS + leapsS < date.lastsS - 1e-6,
    );
    return fitsElapsed === fitsSkipping ? isKnownTo : fitsSkipping;
  }

  /** What had to be assumed about times that begin so many seconds after `zero`. */
  warnings(firstS: number): string[] {
    const { place } = this.header;
    if (this.word('TIMESYS') === '') {
      return [
        `${place}: there is no TIMESYS, so its times are taken as TT, as OGIP files mean, and not as UTC, as the FITS standard says; the two are over a minute apart, so add TIMESYS`,
      ];
    }
    const leapsS = this.skipsLeapSeconds() ? this.leapSecondCounter()(firstS) : 0;
    const read = `so they are read as 86,400 to every day, which puts them ${leapsS} s later`;
    return leapsS === 0 ? [] : [`${place}: its UTC seconds appear to skip leap seconds, ${read}`];
  }

  private origin(): { mjd: DoubleDouble; offsetS: DoubleDouble } {
    const { header } = this;
    // TIMEZERO differs between extensions. Only one that states no origin at all shares its parent's.
    const owner =
      this.headers.find(referenceMjd) ??
      header.refuse('there is no MJDREF, so the times have no origin', 'add MJDREFI and MJDREFF to the header');
    const mjd = referenceMjd(owner) as DoubleDouble;
    const offset = offsetOf(header) ?? offsetOf(owner) ?? dd(0);
    const offsetS = ddMultiply(offset, dd(this.unitS()));
    if (Math.abs(mjd.hi) + Math.abs(offsetS.hi) / DAY_S < LATEST_MJD) return { mjd, offsetS };
    return header.refuse(`MJDREF ${mjd.hi} with TIMEZERO ${offset.hi} is not a likely date`);
  }
}
