import { InputError, quote } from '../input/input-error.js';
import { MetaBlock, OemSegments, checkOemVersion } from './oem-metadata.js';
import type { Orbit } from './orbit.js';
import { ORBIT_LIMITS, type OrbitOptions, parseStateNumber } from './state-rows.js';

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
  return fields.map((field) => parseStateNumber(field, place));
}

/** Takes the lines of a message one at a time. Whatever comes before the first META_START is header or title. */
class OemReader {
  private readonly segments: OemSegments;
  private openBlock?: MetaBlock;
  private inCovariance = false;

  constructor(
    private readonly source: string,
    options: OrbitOptions,
  ) {
    this.segments = new OemSegments(source, options);
  }

  read(line: string, place: string): void {
    const marker = line.toUpperCase();
    if (this.openBlock) this.readMetadata(this.openBlock, line, place);
    else if (marker === 'COVARIANCE_START' || marker === 'COVARIANCE_STOP')
      this.inCovariance = marker === 'COVARIANCE_START';
    else if (marker === 'META_START') [this.openBlock, this.inCovariance] = [new MetaBlock(), false];
    else if (this.segments.isEmpty) checkOemVersion(/^CCSDS_OEM_VERS\s*=\s*(\d+)/.exec(marker)?.[1], place);
    // Files that were joined end to end repeat their header.
    else if (
      !this.inCovariance &&
      !/^(CCSDS_OEM_VERS|CREATION_DATE|ORIGINATOR|MESSAGE_ID|CLASSIFICATION)\b/.test(marker)
    )
      this.readRow(line, place);
  }

  finish(): Orbit {
    const { source, segments } = this;
    if (this.openBlock) throw new InputError(source, 'the file ends before META_STOP', 'check that it is whole');
    if (segments.isEmpty) throw new InputError(source, 'there is no META_START', 'check that it is whole');
    return segments.finish();
  }

  private readMetadata(block: MetaBlock, line: string, place: string): void {
    const [, key, value] = /^([^=;]+);*=[;\s]*(.*)$/.exec(line) ?? [];
    if (key) {
      block.set(key.trim().toUpperCase(), value, place);
    } else if (line.toUpperCase() === 'META_STOP') {
      this.segments.begin(block, place);
      this.openBlock = undefined;
    } else {
      throw new InputError(place, `${quote(line)} is not KEY = VALUE`, 'end the metadata with META_STOP');
    }
  }

  private readRow(line: string, place: string): void {
    const match = ROW.exec(line);
    if (!match)
      throw new InputError(
        place,
        `${quote(line)} is not a state`,
        'write a time, then x, y, z, vx, vy, vz; or start the line with COMMENT',
      );
    this.segments.addState(match[1], parseState(match[2], place), place);
  }
}

/** Drops what spreadsheets and editors add to a line: quotes, trailing separators and remarks. */
export function bareLine(line: string): string {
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
export function parseOem(text: string, source: string, options: OrbitOptions = {}): Orbit {
  const reader = new OemReader(source, options);
  for (let start = 0, number = 1; start < text.length; number++) {
    const newline = text.indexOf('\n', start);
    const raw = text.slice(start, newline < 0 ? text.length : newline);
    start += raw.length + 1;
    if (raw === '' || /^\s*COMMENT/i.test(raw)) continue;
    const place = `${source}:${number}`;
    if (raw.length > ORBIT_LIMITS.lineCharacters) {
      throw new InputError(
        place,
        `the line has over ${ORBIT_LIMITS.lineCharacters} characters`,
        'check that this is an OEM text file',
      );
    }
    const line = bareLine(raw);
    if (line !== '') reader.read(line, place);
  }
  return reader.finish();
}
