// Vector tables from JPL Horizons: as CSV or in lines of their own, with or without labels and velocities.
import { AU_KM, DAY_S } from '../constants.js';
import { bundledEphemeris } from '../ephemeris/ephemeris.js';
import type { OrbitFrame } from '../frames/orbit-frames.js';
import { InputError, quote } from '../input/input-error.js';
import { dd, ddParse, ddSplit, ddSubtract } from '../math/double-double.js';
import { scale, vec3 } from '../math/vec3.js';
import type { OrbitRow } from '../orbit/sampled-segment.js';
import type { Instant } from '../time/instant.js';
import { LATEST_MJD, type TimeScale, fromReading } from '../time/time-scales.js';
import { parseOrbitTime } from './oem-metadata.js';
import { type Orbit, type Origin, parseOrigin } from './orbit.js';
import { ORBIT_LIMITS, type OrbitOptions, checkState, orbitOfTables, parseStateNumber } from './state-rows.js';

const ASK_AGAIN = 'ask Horizons for a vector table of geometric states about a body centre, and save all of its answer';
const MJD_ZERO_JD = 2_400_000.5;
/** Julian dates come with nine decimals. */
const JD_ROUNDING_S = 0.5e-9 * DAY_S;
const UNITS = new Map([
  ['KM-S', { lengthKm: 1, timeS: 1 }],
  ['KM-D', { lengthKm: 1, timeS: DAY_S }],
  ['AU-D', { lengthKm: AU_KM, timeS: DAY_S }],
]);
const NAIF_ORIGINS = new Map<string, Origin>([
  ['0', 'barycentre'],
  ['10', 'sun'],
  ['301', 'moon'],
  ['399', 'earth'],
  ['499', 'mars'],
]);
/** The Julian date, and any calendar date after it. */
const ROW_START = /^\s*(\d{7}\.\d+)[\s,;=]*(?:A\.D\. +(\d{4}-\w{3}-\d\d +[\d:.]+)(?: *(?:TDB|TT|UTC?|CT))?)?/i;
const COLUMN_NAMES = /^[\s#]*JD(TDB|CT|TT|UTC?)\b|\bColumns: *JD(TDB|TT|UTC?)\b/im;

export function isHorizons(text: string): boolean {
  return /^\s*\$\$SOE/im.test(text) || /^#.*\bHorizons\b/im.test(text.slice(0, 4096));
}

/** What stands above the rows: Horizons' own header, or comments that quote the query's parameters. */
class Heading {
  constructor(
    private readonly text: string,
    private readonly source: string,
  ) {}

  /** The last such line: the notes on the object come first, and are free text. */
  line(label: string): string | undefined {
    const lines = this.text.matchAll(new RegExp(`^[ \\t#]*${label.replaceAll(' ', '\\s+')}\\s*:([^{\\n]*)`, 'gim'));
    return [...lines].at(-1)?.[1].trim();
  }

  parameter(name: string): string | undefined {
    return new RegExp(`\\b${name} ?= ?'?([\\w-]+)`, 'i').exec(this.text)?.[1];
  }

  refuse(problem: string): never {
    throw new InputError(this.source, problem, ASK_AGAIN);
  }

  checkKind(): void {
    const [type, site] = [this.line('Output type'), this.line('Center-site name')];
    if (type && !/^geometric\s+cartesian/i.test(type)) this.refuse(`this table holds ${quote(type)}`);
    if (site && !/^(body\s+center|geocentric)/i.test(site)) this.refuse(`it is measured from the site ${quote(site)}`);
  }

  origin(): Origin {
    const name = this.line('Center body name');
    if (name) return parseOrigin(name.replace(/\(.*/, '').trim(), this.source);
    const id = /\bcenter[ =']*(?:500)?@(\d+)/i.exec(this.text)?.[1] ?? '';
    return NAIF_ORIGINS.get(id) ?? this.refuse('it does not name a known centre');
  }

  /** Older tables name the frame on one line and the plane on another. */
  frame(): OrbitFrame {
    const frame = this.line('Reference frame') ?? this.parameter('REF_SYSTEM') ?? '';
    const plane = this.line('Coordinate syste?m') ?? this.parameter('REF_PLANE') ?? frame;
    if (plane === '') this.refuse('it does not name its reference frame');
    if (!/B1950|FK4|of\s+date/i.test(`${frame} ${plane}`)) {
      if (/^ecliptic/i.test(plane)) return 'ECLIPJ2000';
      if (/^(ICRF|FRAME|Earth\s+mean\s+equator)/i.test(plane)) return 'GCRF';
    }
    return this.refuse(
      `its axes, ${quote(plane === frame ? frame : `${frame}, ${plane}`)}, are neither the ICRF's nor the ecliptic's of J2000`,
    );
  }

  units(): { lengthKm: number; timeS: number } {
    const text = this.line('Output units') ?? this.parameter('OUT_UNITS') ?? '';
    return UNITS.get(text.slice(0, 4).toUpperCase()) ?? this.refuse('it does not give its units as KM-S, KM-D or AU-D');
  }

  /** The time scale, and the names of the numbers that follow a row's dates. */
  columns(): { timeScale: TimeScale; names: string[] } {
    const match = COLUMN_NAMES.exec(this.text) ?? this.refuse('it does not name its columns, from JDTDB on');
    const [line] = this.text.slice(match.index + match[0].length).split(/\*{3}|\n *#/, 1);
    const words = line.replace(/Calendar\s+Date|\([^)]*\)/gi, ' ').match(/[A-Z][\w-]*/gi) ?? [];
    const names = words.map((name) => name.toUpperCase());
    if (!['X', 'Y', 'Z'].every((name) => names.includes(name))) this.refuse('it has no X, Y and Z');
    const scale = (match[1] ?? match[2]).toUpperCase();
    return { timeScale: scale === 'TT' ? 'TT' : scale.startsWith('UT') ? 'UTC' : 'TDB', names };
  }
}

/** A Julian date that is a whole second, to within its rounding, is taken as that. */
function timeOfJulianDate(text: string, timeScale: TimeScale, place: string): Instant {
  const { whole, fraction } = ddSplit(ddSubtract(ddParse(text) ?? dd(0), dd(MJD_ZERO_JD)));
  if (!(whole > 0 && whole < LATEST_MJD)) throw new InputError(place, `${text} is not a likely date`, ASK_AGAIN);
  const roughS = fraction * DAY_S;
  const secondOfDay = Math.abs(roughS - Math.round(roughS)) <= JD_ROUNDING_S ? Math.round(roughS) : roughS;
  const time = fromReading({ mjdDay: whole, secondOfDay }, timeScale);
  return timeScale === 'TDB' ? time.plus(-bundledEphemeris().tdbMinusTtS(time)) : time;
}

/** Each row with the lines that continue it. */
function rowsOf(lines: readonly string[], from: number, to: number, source: string): { text: string; place: string }[] {
  const rows: { text: string; place: string }[] = [];
  for (let i = from; i < to; i++) {
    const [text, place] = [lines[i].replace(/#.*|"/g, ''), `${source}:${i + 1}`];
    if (/^[\s,;]*$/.test(text)) continue;
    if (/^\s*\d{7}\.\d+(?![\dE])/i.test(text)) rows.push({ text, place });
    else if (rows.length > 0) rows[rows.length - 1].text += ` ${text}`;
    else throw new InputError(place, `${quote(text)} does not start with a Julian date`, ASK_AGAIN);
  }
  if (rows.length <= ORBIT_LIMITS.rows) return rows;
  throw new InputError(source, `there are over ${ORBIT_LIMITS.rows} rows`, 'split or thin the file');
}

export function parseHorizons(text: string, source: string, options: OrbitOptions): Orbit {
  const lines = text.split('\n');
  const [start, end] = [/^\s*\$\$SOE/i, /^\s*\$\$EOE/i].map((mark) => lines.findIndex((line) => mark.test(line)));
  if (start >= 0 && end < start) throw new InputError(source, 'the table ends before $$EOE', 'check that it is whole');
  if (lines.slice(start + 1).some((line) => /^\s*\$\$SOE/i.test(line)))
    throw new InputError(source, 'it holds several tables', 'give each as an orbit file of its own');
  const first = start >= 0 ? start + 1 : lines.findIndex((line) => ROW_START.test(line));
  const heading = new Heading(lines.slice(0, start >= 0 ? start : first).join('\n'), source);
  heading.checkKind();
  const { timeScale, names } = heading.columns();
  const [origin, frame, { lengthKm, timeS }] = [heading.origin(), options.frame ?? heading.frame(), heading.units()];
  const indices = ['X', 'Y', 'Z', 'VX', 'VY', 'VZ'].map((name) => names.indexOf(name)).filter((index) => index >= 0);
  let epoch: Instant | undefined;
  const rows = rowsOf(lines, first, start >= 0 ? end : lines.length, source).map(({ text, place }): OrbitRow => {
    const [dates, julian, calendar] = ROW_START.exec(text) as RegExpExecArray;
    const time = calendar ? parseOrbitTime(calendar, timeScale, place) : timeOfJulianDate(julian, timeScale, place);
    const cells =
      text
        .slice(dates.length)
        .replace(/\b[A-Z][\w-]{0,8} *=/gi, ' ')
        .match(/[^\s,;]+/g) ?? [];
    if (cells.length !== names.length)
      throw new InputError(place, `the row has ${cells.length} numbers where ${names.length} belong`, ASK_AGAIN);
    const state = indices.map((index) => parseStateNumber(cells[index], place));
    const positionKm = scale(state, lengthKm);
    const velocityKmS = state.length === 6 ? scale(vec3(state, 3), lengthKm / timeS) : undefined;
    checkState(origin, place, positionKm, velocityKmS);
    return { tS: time.secondsSince((epoch ??= time)), positionKm, velocityKmS };
  });
  if (!epoch) throw new InputError(source, 'it holds no states', 'check that it is whole');
  return orbitOfTables(source, epoch, [{ origin, frame, timeScale, rows }]);
}
