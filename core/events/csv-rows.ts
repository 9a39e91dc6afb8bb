import { NumberSpelling, splitCells } from '../input/delimited.js';
import { InputError, quote } from '../input/input-error.js';
import type { TextBlock } from '../input/text-blocks.js';
import { parseNumber } from '../input/text.js';
import type { CsvClock } from './csv-clock.js';
import { NOT_PLAIN, PlainRows } from './csv-plain-rows.js';
import { type Preamble, isBlank } from './csv-preamble.js';
import type { EventChunk } from './events.js';

const NO_VALUE = /^(|nan|null|none|n\/?a|-)$/i;
const MAX_DETECTOR = 65_535;

export interface CsvChunk extends EventChunk {
  readonly targets: readonly string[];
}

function isDetector(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= MAX_DETECTOR;
}

/** One pass over the rows of a file. */
export class RowReader {
  private lineNumber = 0;
  private rows = 0;
  /** The last row that was read. Its energy is in the column's own unit. */
  private readonly row = { timeS: NaN, energy: NaN, detector: 0, weight: NaN, target: '' };
  private readonly spelling: NumberSpelling;
  private readonly plain: PlainRows;
  private readonly place = (): string => `${this.fileName}:${this.lineNumber}`;

  constructor(
    private readonly fileName: string,
    private readonly preamble: Preamble,
    private readonly clock: CsvClock,
  ) {
    this.spelling = new NumberSpelling(preamble.delimiter, this.place);
    this.plain = new PlainRows(preamble);
  }

  read({ text, lines }: TextBlock): CsvChunk {
    const { row } = this;
    const { firstRowLine, columns } = this.preamble;
    const { energy, detector, target, weight } = columns;
    const timesS = new Float64Array(lines);
    const energiesKev = energy && new Float64Array(lines);
    const detectors = detector === undefined ? undefined : new Uint32Array(lines);
    const weights = weight === undefined ? undefined : new Float64Array(lines);
    const targets: string[] = [];
    // Outside ASCII a byte is not a character, and so the block is left to the general reader.
    const bytes = Buffer.from(text);
    const isAscii = bytes.length === text.length;
    let count = 0;
    for (let start = 0, end; start < text.length; start = end + 1) {
      const isRow = ++this.lineNumber >= firstRowLine;
      end = isRow && isAscii ? this.readPlain(bytes, start) : NOT_PLAIN;
      if (end === NOT_PLAIN) {
        end = text.indexOf('\n', start);
        if (!isRow || !this.readGeneral(text.slice(start, end))) continue;
      }
      timesS[count] = row.timeS;
      if (energiesKev) energiesKev[count] = energy.kevAtZero + row.energy * energy.kevPerUnit;
      if (detectors) detectors[count] = row.detector;
      if (weights) weights[count] = row.weight;
      if (target !== undefined) targets.push(row.target);
      count++;
    }
    this.rows += count;
    return {
      firstRow: this.rows - count,
      timesS: timesS.subarray(0, count),
      energiesKev: energiesKev?.subarray(0, count),
      detectors: detectors?.subarray(0, count),
      weights: weights?.subarray(0, count),
      targets,
    };
  }

  private readPlain(bytes: Buffer, start: number): number {
    const { row, plain } = this;
    const end = plain.read(bytes, start);
    if (end === NOT_PLAIN) return end;
    row.timeS = plain.dates ? plain.dates.timeS : this.clock.secondsOfNumber(plain.timeWhole, plain.timeFraction);
    row.weight = plain.weight;
    row.energy = plain.energy;
    row.detector = plain.detector;
    row.target = plain.target;
    return !Number.isNaN(row.timeS) && isDetector(row.detector) ? end : NOT_PLAIN;
  }

  /** False if the line holds no event. */
  private readGeneral(line: string): boolean {
    const { row } = this;
    const { energy, detector, target, weight } = this.preamble.columns;
    if (isBlank(line) || line === this.preamble.header || line === this.preamble.units) return false;
    const cells = this.cellsOf(line);
    row.timeS = this.timeS(cells);
    if (energy) row.energy = this.number(cells[energy.index]);
    if (detector !== undefined) row.detector = this.detectorNumber(cells[detector]);
    if (target !== undefined) row.target = cells[target] ?? '';
    if (weight !== undefined) row.weight = this.number(cells[weight]);
    this.plain.useTimeOf(cells, row.timeS);
    this.plain.useDecimalMark(this.spelling.decimalMark);
    return true;
  }

  private cellsOf(line: string): string[] {
    const { delimiter, columns } = this.preamble;
    const cells = splitCells(line.includes(' #') ? line.slice(0, line.indexOf(' #')) : line, delimiter);
    while (cells.length > columns.count && cells.at(-1) === '') cells.pop();
    if (cells.length === columns.count) return cells;
    const cure =
      delimiter === ',' ? 'with decimal commas, separate the cells by semicolons' : 'mend or remove the line';
    if (cells.length < columns.count && cells.length > columns.time.index) return cells;
    throw new InputError(this.place(), `the line has ${cells.length} cells where ${columns.count} belong`, cure);
  }

  private timeS(cells: readonly string[]): number {
    const { index, dateIndex } = this.preamble.columns.time;
    const isTimeOfDay = dateIndex !== undefined && /^\d\d?:/.test(cells[index]);
    const cell = isTimeOfDay ? `${cells[dateIndex]} ${cells[index]}` : cells[index];
    return this.clock.secondsOf(cell, this.spelling, this.place);
  }

  private number(cell: string = ''): number {
    const value = parseNumber(this.spelling.plain(cell));
    if (value !== undefined || NO_VALUE.test(cell)) return value ?? NaN;
    throw new InputError(this.place(), `${quote(cell)} is not a number`, 'mend or remove the line');
  }

  private detectorNumber(cell: string = ''): number {
    const value = this.number(cell) || 0;
    if (isDetector(value)) return value;
    throw new InputError(this.place(), `${quote(cell)} is not a detector`, `number them from 0 to ${MAX_DETECTOR}`);
  }
}
