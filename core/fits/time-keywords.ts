import { DAY_S } from '../constants.js';
import { quote } from '../input/input-error.js';
import { type DoubleDouble, dd, ddAdd, ddMultiply } from '../math/double-double.js';
import type { Instant } from '../time/instant.js';
import { LATEST_MJD, TIME_SCALES, fromMjd, timeScaleNamed } from '../time/time-scales.js';
import type { Column } from './binary-table.js';
import type { Header } from './header.js';

const SECONDS_IN = new Map([
  ...['s', 'sec', 'secs', 'second', 'seconds'].map((unit) => [unit, 1] as const),
  ...['d', 'day', 'days'].map((unit) => [unit, DAY_S] as const),
  ['ms', 1e-3],
]);

/** A keyword given whole (MJDREF) or as an integer and a fraction (MJDREFI, MJDREFF), which wins. */
function splitKeyword(header: Header, whole: string, stem: string): DoubleDouble | undefined {
  const integer = header.precise(`${stem}I`);
  return integer ? ddAdd(integer, header.precise(`${stem}F`) ?? dd(0)) : header.precise(whole);
}

function unitS(header: Header, unit: string | undefined): number {
  const seconds = SECONDS_IN.get(unit?.toLowerCase() || 's');
  return seconds ?? header.refuse(`the time unit ${quote(unit ?? '')} is unknown`, 'give times in s or d');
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
    return unitS(this.header, column?.unit || this.word('TIMEUNIT'));
  }

  /** When a time column reads 0: MJDREF + TIMEZERO. In a TDB file this is a TDB reading. */
  zero(): Instant {
    const { header } = this;
    const mjd =
      this.headers.map((each) => splitKeyword(each, 'MJDREF', 'MJDREF')).find(Boolean) ??
      header.refuse('there is no MJDREF, so the times have no origin', 'add MJDREFI and MJDREFF to the header');
    const system = this.word('TIMESYS') || 'TT';
    const scale =
      timeScaleNamed(system) ??
      header.refuse(`TIMESYS ${quote(system)} is not supported`, `use one of ${TIME_SCALES.join(', ')}`);
    // TIMEZERO differs between extensions. Only one that states no origin at all shares its parent's.
    const owner = this.headers.find((each) => each.text('MJDREFI') ?? each.text('MJDREF')) ?? header;
    const offset = splitKeyword(header, 'TIMEZERO', 'TIMEZER') ?? splitKeyword(owner, 'TIMEZERO', 'TIMEZER') ?? dd(0);
    const offsetS = ddMultiply(offset, dd(this.unitS()));
    if (!(Math.abs(mjd.hi) + Math.abs(offsetS.hi) / DAY_S < LATEST_MJD)) {
      header.refuse(`MJDREF ${mjd.hi} with TIMEZERO ${offset.hi} is not a likely date`);
    }
    return fromMjd(mjd, scale).plus(offsetS.hi).plus(offsetS.lo);
  }

  /** From a time stamp to the middle of its bin. */
  binCentreS(): number {
    const { header } = this;
    const seconds = (0.5 - (header.number('TIMEPIXR') ?? 0.5)) * (header.number('TIMEDEL') ?? 0) * this.unitS();
    return Math.abs(seconds) < DAY_S ? seconds : header.refuse('TIMEPIXR and TIMEDEL give a time bin of over a day');
  }
}
