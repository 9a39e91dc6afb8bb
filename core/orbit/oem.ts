import { InputError, quote } from '../input/input-error.js';
import { MIB, parseNumber } from '../input/text.js';
import { norm, vec3 } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { MetaBlock, type OemMetadata } from './oem-metadata.js';
import type { OrbitRow } from './sampled-segment.js';
import { type OrbitSegment, SampledTrajectory } from './trajectory.js';

export const OEM_LIMITS = { bytes: 64 * MIB, rows: 600_000, segments: 10_000, lineCharacters: 4096 } as const;

/** Outside these a row is not an Earth orbit in km and km/s; most often it is in metres. */
const LEAST_RADIUS_KM = 6000;
export const GREATEST_RADIUS_KM = 3e6;
const GREATEST_SPEED_KM_S = 100;

/** A row is a date, a time of day, and numbers. The date may hold spaces, so the time of day marks its end. */
const ROW =
  /^([^:]{6,40}:\d\d(?::\d\d(?:\.\d*|,\d+(?=[Z;\s]))?)?(?: ?[AP]M)?(?: ?(?:Z|UTC))?(?:[+-]\d\d:?\d\d)?)[\s;,]+(.*)$/i;

/** Commas separate the numbers only where nothing else does; otherwise they are decimal commas. */
function splitNumbers(text: string): string[] {
  const fields = text.split(/,?[\s;]+/);
  return fields.length > 1 ? fields.map((field) => field.replace(',', '.')) : text.split(',');
}

function parseState(text: string, place: string): number[] {
  const fields = splitNumbers(text);
  if (fields.length !== 6 && fields.length !== 9) {
    throw new InputError(
      place,
      `the row has ${fields.length} numbers`,
      'give x, y, z, vx, vy, vz, and the acceleration or nothing more',
    );
  }
  const state = fields.map((field) => {
    const value = parseNumber(field);
    if (value === undefined)
      throw new InputError(place, `${quote(field)} is not a number`, 'correct or remove the row');
    return value;
  });
  const radiusKm = norm(state);
  const speedKmS = norm(vec3(state, 3));
  if (radiusKm < LEAST_RADIUS_KM || radiusKm > GREATEST_RADIUS_KM || speedKmS > GREATEST_SPEED_KM_S) {
    const problem = `a radius of ${radiusKm.toPrecision(5)} km at ${speedKmS.toPrecision(4)} km/s is not an Earth orbit`;
    throw new InputError(place, problem, 'give km and km/s');
  }
  return state;
}

/** Takes the lines of a message one at a time. Whatever comes before the first META_START is header or title. */
class OemReader {
  private readonly blocks: { readonly metadata: OemMetadata; readonly rows: OrbitRow[] }[] = [];
  private openBlock?: MetaBlock;
  private inCovariance = false;
  private epoch?: Instant;
  private rowCount = 0;

  constructor(private readonly source: string) {}

  read(line: string, place: string): void {
    const marker = line.toUpperCase();
    if (this.openBlock) this.readMetadata(this.openBlock, line, place);
    else if (marker === 'COVARIANCE_START' || marker === 'COVARIANCE_STOP')
      this.inCovariance = marker === 'COVARIANCE_START';
    else if (marker === 'META_START') this.startBlock(place);
    else if (this.blocks.length === 0) this.readHeader(marker, place);
    // Files that were joined end to end repeat their header.
    else if (
      !this.inCovariance &&
      !/^(CCSDS_OEM_VERS|CREATION_DATE|ORIGINATOR|MESSAGE_ID|CLASSIFICATION)\b/.test(marker)
    )
      this.readRow(line, place);
  }

  finish(): SampledTrajectory {
    const { source, epoch } = this;
    if (this.openBlock) throw new InputError(source, 'the file ends before META_STOP', 'check that it is whole');
    if (this.blocks.length === 0)
      throw new InputError(source, 'there is no META_START', 'give a CCSDS orbit ephemeris message (OEM) as text');
    if (!epoch) throw new InputError(source, 'it holds no states', 'check that it is whole');
    const segments = this.blocks.map(({ metadata, rows }): OrbitSegment => ({
      rows,
      usableFromS: metadata.usableFrom?.secondsSince(epoch),
      usableToS: metadata.usableTo?.secondsSince(epoch),
    }));
    return new SampledTrajectory(source, epoch, segments);
  }

  private readHeader(marker: string, place: string): void {
    if (/^<(\?XML|OEM|NDM)/.test(marker))
      throw new InputError(place, 'this is XML', 'export the OEM as key = value text (KVN)');
    const version = /^CCSDS_OEM_VERS\s*=\s*(\d+)/.exec(marker)?.[1];
    if (Number(version) > 3)
      throw new InputError(place, 'this OEM version is newer than 3.0', 'export it as version 2.0 or 3.0');
  }

  private startBlock(place: string): void {
    if (this.blocks.length === OEM_LIMITS.segments)
      throw new InputError(place, `there are over ${OEM_LIMITS.segments} segments`, 'split the file');
    this.openBlock = new MetaBlock();
    this.inCovariance = false;
  }

  private readMetadata(block: MetaBlock, line: string, place: string): void {
    const [, key, value] = /^([^=;]+);*=[;\s]*(.*)$/.exec(line) ?? [];
    if (key) {
      block.set(key.trim().toUpperCase(), value, place);
    } else if (line.toUpperCase() === 'META_STOP') {
      this.blocks.push({ metadata: block.finish(place), rows: [] });
      this.openBlock = undefined;
    } else {
      throw new InputError(place, `${quote(line)} is not KEY = VALUE`, 'end the metadata with META_STOP');
    }
  }

  private readRow(line: string, place: string): void {
    if (++this.rowCount > OEM_LIMITS.rows)
      throw new InputError(place, `there are over ${OEM_LIMITS.rows} rows`, 'split or thin the file');
    const match = ROW.exec(line);
    if (!match)
      throw new InputError(
        place,
        `${quote(line)} is not a state`,
        'write a time, then x, y, z, vx, vy, vz; or start the line with COMMENT',
      );
    const { metadata, rows } = this.blocks[this.blocks.length - 1];
    const time = metadata.readTime(match[1], place);
    const state = parseState(match[2], place);
    this.epoch ??= time;
    rows.push({
      tS: time.secondsSince(this.epoch),
      positionKm: metadata.toGcrf(vec3(state)),
      velocityKmS: metadata.toGcrf(vec3(state, 3)),
    });
  }
}

/** Drops what spreadsheets and editors add to a line: quotes, trailing separators and remarks. */
function bareLine(line: string): string {
  const text = line.replaceAll('"', '').replace(/(^|\s)#.*/, '');
  let end = text.length;
  while (end > 0 && ' \t;,'.includes(text[end - 1])) end--;
  return text.slice(0, end).trim();
}

/**
 * Reads a CCSDS orbit ephemeris message in its text form. The trajectory's epoch is the time of the first row.
 * @param text as `decodeText` gives it
 * @param source the file's name, for messages
 */
export function parseOem(text: string, source: string): SampledTrajectory {
  const reader = new OemReader(source);
  for (let start = 0, number = 1; start < text.length; number++) {
    const newline = text.indexOf('\n', start);
    const raw = text.slice(start, newline < 0 ? text.length : newline);
    start += raw.length + 1;
    if (raw === '' || /^\s*COMMENT/i.test(raw)) continue;
    const place = `${source}:${number}`;
    if (raw.length > OEM_LIMITS.lineCharacters) {
      throw new InputError(
        place,
        `the line has over ${OEM_LIMITS.lineCharacters} characters`,
        'check that this is an OEM text file',
      );
    }
    const line = bareLine(raw);
    if (line !== '') reader.read(line, place);
  }
  return reader.finish();
}
