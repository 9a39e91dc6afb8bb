import { DAY_S } from '../constants.js';
import { bundledEphemeris } from '../ephemeris/ephemeris.js';
import { gcrfToTeme, parseOrbitFrame, turnedBy } from '../frames/orbit-frames.js';
import { InputError, quote } from '../input/input-error.js';
import { suggest } from '../input/nearest.js';
import { vec3 } from '../math/vec3.js';
import type { OrbitRow } from '../orbit/sampled-segment.js';
import type { Instant } from '../time/instant.js';
import { parseCalendar, parseUtc } from '../time/parse-time.js';
import { TIME_SCALES, type TimeScale, fromReading, timeScaleNamed } from '../time/time-scales.js';
import { type Orbit, parseOrigin } from './orbit.js';
import { ORBIT_LIMITS, type OrbitOptions, type StateTable, checkState, orbitOfTables } from './state-rows.js';

/** A date in an orbit file. */
export function parseOrbitTime(text: string, scale: TimeScale, place: string): Instant {
  if (scale === 'UTC') return parseUtc(text, place);
  const reading = parseCalendar(text, place);
  if (reading.secondOfDay >= DAY_S)
    throw new InputError(place, `${quote(text)} names a leap second`, 'only UTC has them: check TIME_SYSTEM');
  const time = fromReading(reading, scale);
  return scale === 'TDB' ? time.plus(-bundledEphemeris().tdbMinusTtS(time)) : time;
}

/** CCSDS 502.0-B, with both spellings of "usable". */
const KEYS =
  `OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME REF_FRAME_EPOCH TIME_SYSTEM START_TIME STOP_TIME USEABLE_START_TIME
  USEABLE_STOP_TIME USABLE_START_TIME USABLE_STOP_TIME INTERPOLATION INTERPOLATION_DEGREE`.split(/\s+/);

type Entry = { readonly text: string; readonly place: string };
type Segment = Omit<StateTable, 'rows'> & { rows: OrbitRow[]; usableFrom?: Instant; usableTo?: Instant };

/** The keys of one segment's metadata, as they are read. */
export class MetaBlock {
  private readonly entries = new Map<string, Entry>();

  set(key: string, text: string, place: string): void {
    if (!KEYS.includes(key))
      throw new InputError(place, `${quote(key)} is not an OEM metadata key`, suggest(key, KEYS));
    if ((this.entries.get(key)?.text ?? text) !== text)
      throw new InputError(place, `${key} is given twice`, 'keep one');
    this.entries.set(key, { text, place });
  }

  finish(blockPlace: string, options: OrbitOptions): Segment {
    const { entries } = this;
    const read = <T>(key: string, example: string, parse: (text: string, place: string) => T): T => {
      const entry = entries.get(key);
      if (!entry) throw new InputError(blockPlace, `the metadata lacks ${key}`, `add it, as in ${key} = ${example}`);
      return parse(entry.text, `${entry.place}: ${key}`);
    };
    const origin = read('CENTER_NAME', 'EARTH', parseOrigin);
    const timeScale = read('TIME_SYSTEM', 'UTC', parseTimeSystem);
    const frame = options.frame ?? read('REF_FRAME', 'GCRF', parseOrbitFrame);
    const date = (key: string): Instant | undefined => {
      const entry = entries.get(key) ?? entries.get(key.replace('USEABLE', 'USABLE'));
      return entry && parseOrbitTime(entry.text, timeScale, entry.place);
    };
    // With an epoch, TEME is frozen at that date; without one, it follows each row's.
    const frozenAt = frame === 'TEME' && !options.frame ? date('REF_FRAME_EPOCH') : undefined;
    const frozen = frozenAt && gcrfToTeme(frozenAt);
    const usable = { usableFrom: date('USEABLE_START_TIME'), usableTo: date('USEABLE_STOP_TIME') };
    return { origin, timeScale, frame, toIcrf: frozen && turnedBy(() => frozen), ...usable, rows: [] };
  }
}

function parseTimeSystem(text: string, place: string): TimeScale {
  const scale = timeScaleNamed(text);
  if (scale) return scale;
  throw new InputError(place, `${quote(text)} is not supported`, `export the orbit in ${TIME_SCALES.join(', ')}`);
}

/** Gathers the segments of an orbit ephemeris message, be it text or XML. */
export class OemSegments {
  private readonly segments: Segment[] = [];
  private epoch?: Instant;
  private rowCount = 0;

  constructor(
    private readonly source: string,
    private readonly options: OrbitOptions,
  ) {}

  get isEmpty(): boolean {
    return this.segments.length === 0;
  }

  begin(metadata: MetaBlock, place: string): void {
    if (this.segments.length === ORBIT_LIMITS.segments)
      throw new InputError(place, `there are over ${ORBIT_LIMITS.segments} segments`, 'split the file');
    this.segments.push(metadata.finish(place, this.options));
  }

  addState(date: string, state: readonly number[], place: string): void {
    if (++this.rowCount > ORBIT_LIMITS.rows)
      throw new InputError(place, `there are over ${ORBIT_LIMITS.rows} rows`, 'split or thin the file');
    const { origin, timeScale, rows } = this.segments[this.segments.length - 1];
    const time = parseOrbitTime(date, timeScale, place);
    const [positionKm, velocityKmS] = [vec3(state), vec3(state, 3)];
    checkState(origin, place, positionKm, velocityKmS);
    rows.push({ tS: time.secondsSince((this.epoch ??= time)), positionKm, velocityKmS });
  }

  /** The orbit's epoch is the time of the first row. */
  finish(): Orbit {
    const { source, epoch } = this;
    if (!epoch) throw new InputError(source, 'it holds no states', 'check that it is whole');
    const tables = this.segments.map((segment) => ({
      ...segment,
      usableFromS: segment.usableFrom?.secondsSince(epoch),
      usableToS: segment.usableTo?.secondsSince(epoch),
    }));
    return orbitOfTables(source, epoch, tables);
  }
}

export function checkOemVersion(version: string | undefined, place: string): void {
  if (parseInt(version ?? '') > 3)
    throw new InputError(place, 'this OEM version is newer than 3.0', 'export it as version 2.0 or 3.0');
}
