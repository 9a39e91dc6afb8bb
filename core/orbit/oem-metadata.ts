import { DAY_S } from '../constants.js';
import { bundledEphemeris } from '../ephemeris/ephemeris.js';
import { GCRF_TO_EME2000 } from '../frames/precession-nutation.js';
import { rotateBack } from '../frames/rotation.js';
import { InputError, quote } from '../input/input-error.js';
import { suggest } from '../input/nearest.js';
import type { Vec3 } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { parseCalendar, parseUtc } from '../time/parse-time.js';
import { TIME_SCALES, type TimeScale, fromReading } from '../time/time-scales.js';

type TimeReader = (text: string, place: string) => Instant;
type ToGcrf = (vector: Vec3) => Vec3;

/** How to read the rows that follow one META block. */
export interface OemMetadata {
  readonly readTime: TimeReader;
  readonly toGcrf: ToGcrf;
  readonly usableFrom?: Instant;
  readonly usableTo?: Instant;
}

function timeReader(scale: TimeScale): TimeReader {
  if (scale === 'UTC') return parseUtc;
  return (text, place) => {
    const reading = parseCalendar(text, place);
    if (reading.secondOfDay >= DAY_S)
      throw new InputError(place, `${quote(text)} names a leap second`, 'only UTC has them: check TIME_SYSTEM');
    const time = fromReading(reading, scale);
    return scale === 'TDB' ? time.plus(-bundledEphemeris().tdbMinusTtS(time)) : time;
  };
}

const TIME_SYSTEMS = new Map<string, TimeReader>(TIME_SCALES.map((scale) => [scale, timeReader(scale)])).set(
  'TDT',
  timeReader('TT'),
);

const FRAMES = new Map<string, ToGcrf>([
  ...['GCRF', 'GCRS', 'ICRF', 'ICRF2', 'ICRF3'].map((name): [string, ToGcrf] => [name, (vector) => vector]),
  ...['EME2000', 'J2000', 'MJ2000'].map((name): [string, ToGcrf] => [
    name,
    (vector) => rotateBack(GCRF_TO_EME2000, vector),
  ]),
]);

const CENTRES = new Map([['EARTH', true]]);

/** CCSDS 502.0-B, with both spellings of "usable". */
const KEYS =
  `OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME REF_FRAME_EPOCH TIME_SYSTEM START_TIME STOP_TIME USEABLE_START_TIME
  USEABLE_STOP_TIME USABLE_START_TIME USABLE_STOP_TIME INTERPOLATION INTERPOLATION_DEGREE`.split(/\s+/);

/** The keys between META_START and META_STOP, as they are read. */
export class MetaBlock {
  private readonly entries = new Map<string, { text: string; place: string }>();

  set(key: string, text: string, place: string): void {
    if (!KEYS.includes(key))
      throw new InputError(place, `${quote(key)} is not an OEM metadata key`, suggest(key, KEYS));
    if ((this.entries.get(key)?.text ?? text) !== text)
      throw new InputError(place, `${key} is given twice`, 'keep one');
    this.entries.set(key, { text, place });
  }

  finish(place: string): OemMetadata {
    this.choice('CENTER_NAME', CENTRES, place);
    const readTime = this.choice('TIME_SYSTEM', TIME_SYSTEMS, place);
    const usable = (end: string): Instant | undefined => {
      const entry = this.entries.get(`USEABLE_${end}_TIME`) ?? this.entries.get(`USABLE_${end}_TIME`);
      return entry && readTime(entry.text, entry.place);
    };
    return {
      readTime,
      toGcrf: this.choice('REF_FRAME', FRAMES, place),
      usableFrom: usable('START'),
      usableTo: usable('STOP'),
    };
  }

  private choice<T>(key: string, choices: ReadonlyMap<string, T>, blockPlace: string): T {
    const entry = this.entries.get(key);
    const names = [...choices.keys()].join(', ');
    if (!entry) throw new InputError(blockPlace, `the metadata lacks ${key}`, `add it, as one of ${names}`);
    const chosen = choices.get(entry.text.toUpperCase());
    if (chosen === undefined)
      throw new InputError(entry.place, `${key} ${quote(entry.text)} is not supported`, `export the orbit in ${names}`);
    return chosen;
  }
}
