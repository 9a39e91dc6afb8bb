import { InputError, quote } from '../../../core/input/input-error.js';
import { suggest } from '../../../core/input/nearest.js';
import { parseNumber } from '../../../core/input/text.js';
import { type DoubleDouble, ddParse } from '../../../core/math/double-double.js';
import { Instant } from '../../../core/time/instant.js';
import { type ModelFile, contentLines } from '../model-file.js';
import { type Fitter, readFitter } from './fitter.js';
import { CHANGES_PHASE, RADIO_ONLY, usualName } from './vocabulary.js';

interface Entry {
  readonly place: string;
  /** The name as the file spells it. */
  readonly written: string;
  readonly fields: readonly string[];
}

export type Range = readonly [lowest: number, highest: number];

const MAX_PARAMETERS = 50_000;
const ANY: Range = [-1e15, 1e15];
const MJD: Range = [15_000, 100_000];

/** Words, not a name and a value. */
function looksLikeTitle(key: string, fields: readonly string[]): boolean {
  const isValue = (field: string = ''): boolean => /^[+-]?[\d.][\d.:]*([ed][+-]?\d+)?$/i.test(field);
  if (/^(PSR|UNITS|BINARY|EPHEM|ECL|TZRSITE|PLANET_SHAPIRO|NO_SS_SHAPIRO)$/.test(key)) {
    // These take a word, so only prose gives a title away: "Binary pulsar ephemeris".
    return fields.length > 1 && !/\d|^PSR$/i.test(fields[0]) && !isValue(fields[1]);
  }
  return !RADIO_ONLY.test(key) && !CHANGES_PHASE.test(key) && (!isValue(fields[0]) || fields.length > 3);
}

/** In the ATNF catalogue EDOT is a power, of 10²⁰ erg/s or more, and not the rate of the eccentricity. */
function isSpinDownPower(key: string, fields: readonly string[]): boolean {
  return key === 'EDOT' && (parseNumber(fields[0] ?? '') ?? 0) >= 1e20;
}

/**
 * A par file's parameters, by their usual names. It notes which ones have been asked for, so that
 * `refuseUnused` can make sure that nothing which changes phase is passed over.
 */
export class ParFile {
  readonly path: string;
  readonly warnings: string[] = [];
  readonly fitter: Fitter;
  private readonly entries = new Map<string, Entry>();
  private readonly asked = new Set<string>();

  constructor(file: ModelFile) {
    this.path = file.path;
    for (const { place, text } of contentLines(file)) {
      const [written, ...fields] = text.split(/\s*=\s*|\s+/);
      const key = usualName(written);
      if (isSpinDownPower(key, fields)) continue;
      if (this.entries.size === 0 && looksLikeTitle(key, fields)) this.warnings.push(`${place}: skipped as a title`);
      else this.add(key, { place, written, fields });
    }
    this.fitter = readFitter(this, file.text);
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  /** The numbers that follow this prefix in the file's names, rising: 1 and 2 for GLEP_1 and GLEP_2. */
  indices(prefix: string, limit: number): number[] {
    const suffixes = [...this.entries.keys()]
      .filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length));
    const indices = suffixes.filter((suffix) => /^\d+$/.test(suffix)).map(Number);
    const beyond = indices.find((index) => index > limit);
    if (beyond !== undefined) throw this.error(prefix + beyond, `${prefix}${limit} is the limit`, 'use fewer terms');
    return indices.sort((a, b) => a - b);
  }

  fields(name: string): readonly string[] | undefined {
    this.asked.add(name);
    return this.entries.get(name)?.fields;
  }

  /** The value in upper case. */
  word(name: string): string | undefined {
    return this.fields(name)?.[0]?.toUpperCase();
  }

  flag(name: string): boolean | undefined {
    if (!this.has(name)) return undefined;
    const word = this.word(name) ?? 'Y';
    if (/^(Y|YES|T|TRUE|-?1)$/.test(word)) return true;
    if (/^(N|NO|F|FALSE|0)$/.test(word)) return false;
    throw this.error(name, `${quote(word)} is neither yes nor no`, 'write Y or N');
  }

  /** The value, or the field after it for a parameter that holds a pair. 0 if the file has no such line. */
  number(name: string, [lowest, highest]: Range = ANY, field: number = 0): number {
    const fields = this.fields(name);
    if (!fields) return 0;
    const value = parseNumber(fields[field] ?? '');
    if (value === undefined) {
      const problem = fields[field] === undefined ? 'a value is missing' : `${quote(fields[field])} is not a number`;
      throw this.error(name, problem, 'write it as 1.5 or 1.5e-12');
    }
    if (value >= lowest && value <= highest) return value;
    throw this.error(name, `${value} is out of range`, `give a value from ${lowest} to ${highest}`);
  }

  /** A rate such as PBDOT, which TEMPO writes in the given units and the others in plain ones. */
  rate(name: string, tempoUnits: number = 1e-12): number {
    const value = this.number(name);
    return Math.abs(value) > 1e-7 ? value * tempoUnits : value;
  }

  /** The values of PREFIX0, PREFIX1 and so on, with 0 for any that is left out. */
  series(prefix: string, limit: number): number[] {
    const length = (this.indices(prefix, limit).at(-1) ?? -1) + 1;
    return Array.from({ length }, (_, index) => this.number(prefix + index));
  }

  /** A required value, to all its digits. */
  precise(name: string, range: Range): DoubleDouble {
    this.require(name);
    this.number(name, range);
    const value = ddParse(this.fields(name)?.[0] ?? '');
    if (!value) throw this.error(name, 'the number is too long', 'keep 34 digits');
    return value;
  }

  /** An MJD, required unless there is a fallback. The instant holds a reading of the file's own time scale. */
  epoch(name: string, fallback?: Instant): Instant {
    // Programs print an epoch that was never set as 0.
    return fallback && this.number(name) === 0 ? fallback : Instant.fromTtMjd(this.mjd(name));
  }

  mjd(name: string): DoubleDouble {
    return this.precise(name, MJD);
  }

  require(...names: string[]): void {
    for (const name of names.filter((wanted) => !this.has(wanted))) {
      const mistyped = [...this.entries.keys()].find((key) => !this.isKnown(key) && /mean/.test(suggest(key, [name])));
      const cure = mistyped ? `is ${quote(mistyped)} meant to be ${name}?` : 'add it, or check that this is a par file';
      throw new InputError(this.path, `${name} is missing`, cure);
    }
  }

  /** Accepts lines that only restate others. */
  pass(...names: string[]): void {
    for (const name of names) this.asked.add(name);
  }

  /** Passes over those of these lines that nothing has read, as the fitting program did, and warns of any but zeros. */
  ignoreUnread(names: readonly string[], reason: string): void {
    for (const name of names) {
      const entry = this.asked.has(name) ? undefined : this.entries.get(name);
      if (!entry) continue;
      this.asked.add(name);
      if (parseNumber(entry.fields[0] ?? '') === 0) continue;
      this.warnings.push(`${entry.place}: ${entry.written.slice(0, 40)} is ignored, ${reason}`);
    }
  }

  error(name: string, problem: string, cure: string): InputError {
    const entry = this.entries.get(name);
    return new InputError(entry ? `${entry.place}: ${entry.written.slice(0, 40)}` : this.path, problem, cure);
  }

  /** Call once the whole model has been read. */
  refuseUnused(): void {
    for (const [key, { fields }] of this.entries) {
      if (this.asked.has(key) || RADIO_ONLY.test(key)) continue;
      if (!CHANGES_PHASE.test(key)) {
        const hint = suggest(key, [...this.asked]);
        const cure = hint.endsWith('?') ? hint : 'put # before it if it does not change X-ray phase';
        throw this.error(key, 'this parameter is not known', cure);
      }
      if (parseNumber(fields[0] ?? '') !== 0 || /^WAVE\d/.test(key)) {
        const binary = this.word('BINARY')?.slice(0, 12);
        const model = binary ? `with BINARY ${binary}` : 'without a BINARY line';
        const problem = `this parameter changes X-ray phase, and is not supported in this model (${model})`;
        throw this.error(key, problem, 'refit without it, or give a geocentric polyco made by TEMPO2 or PINT');
      }
    }
  }

  private isKnown(key: string): boolean {
    return RADIO_ONLY.test(key) || CHANGES_PHASE.test(key) || /^(PSR|RAJ|DECJ|ELONG|ELAT|PX|P(OS)?EPOCH)$/.test(key);
  }

  private add(key: string, entry: Entry): void {
    const earlier = this.entries.get(key);
    if (!earlier) this.entries.set(key, entry);
    if (this.entries.size > MAX_PARAMETERS) {
      throw new InputError(entry.place, `more than ${MAX_PARAMETERS} parameters`, 'check that it is the right file');
    }
    const mayRepeat = /^(PSR|START|FINISH|EPHEM)$/.test(key) || RADIO_ONLY.test(key);
    if (!earlier || mayRepeat || earlier.fields[0]?.toUpperCase() === entry.fields[0]?.toUpperCase()) return;
    const value = parseNumber(entry.fields[0] ?? '');
    if (value !== undefined && value === parseNumber(earlier.fields[0] ?? '')) return;
    const place = `${entry.place}: ${entry.written.slice(0, 40)}`;
    throw new InputError(place, `this was given another value at ${earlier.place}`, 'keep one of the two');
  }
}
