import type { ByteSource } from '../input/byte-source.js';
import { NumberSpelling, splitCells } from '../input/delimited.js';
import { InputError, quote } from '../input/input-error.js';
import { textLines } from '../input/text-lines.js';
import { parseNumber } from '../input/text.js';
import { CsvClock } from './csv-clock.js';
import { type Note, type Preamble, isBlank, readPreamble } from './csv-preamble.js';
import type { EventChunk, EventFile, EventOptions, GoodTime } from './events.js';
import { GoodTimeFinder, tidyGoodTimes } from './good-times.js';

const NO_VALUE = /^(|nan|null|none|n\/?a|-)$/i;
const MAX_DETECTOR = 65_535;

interface CsvChunk extends EventChunk {
  readonly targets: readonly string[];
}

/** One pass over the rows of a file. */
class RowReader {
  private lineNumber = 0;
  private rows = 0;
  private readonly spelling: NumberSpelling;
  private readonly place = (): string => `${this.fileName}:${this.lineNumber}`;

  constructor(
    private readonly fileName: string,
    private readonly preamble: Preamble,
    private readonly clock: CsvClock,
  ) {
    this.spelling = new NumberSpelling(preamble.delimiter, this.place);
  }

  read(lines: readonly string[]): CsvChunk {
    const { firstRowLine, header, columns } = this.preamble;
    const { energy, detector, target } = columns;
    const timesS = new Float64Array(lines.length);
    const energiesKev = new Float64Array(energy ? lines.length : 0);
    const detectors = new Uint32Array(detector === undefined ? 0 : lines.length);
    const targets: string[] = [];
    let count = 0;
    for (const line of lines) {
      if (++this.lineNumber < firstRowLine || isBlank(line) || line === header) continue;
      const cells = this.cellsOf(line);
      timesS[count] = this.timeS(cells);
      if (energy) energiesKev[count] = energy.kevAtZero + this.number(cells[energy.index]) * energy.kevPerUnit;
      if (detector !== undefined) detectors[count] = this.detectorNumber(cells[detector]);
      if (target !== undefined) targets.push(cells[target] ?? '');
      count++;
    }
    this.rows += count;
    return {
      firstRow: this.rows - count,
      timesS: timesS.subarray(0, count),
      energiesKev: energy && energiesKev.subarray(0, count),
      detectors: detector === undefined ? undefined : detectors.subarray(0, count),
      targets,
    };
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
    if (Number.isInteger(value) && value >= 0 && value <= MAX_DETECTOR) return value;
    throw new InputError(this.place(), `${quote(cell)} is not a detector`, `number them from 0 to ${MAX_DETECTOR}`);
  }
}

/** `# good time: START to END`, written as the time column is. */
function listedGoodTime({ value, place }: Note, clock: CsvClock): GoodTime {
  const ends = [/ to /i, /[;\t]/, /, /, /,/, / +/].map((mark) => value.split(mark)).find(({ length }) => length === 2);
  const spelling = new NumberSpelling(';', () => place);
  const [startS, endS] = (ends ?? []).map((end) => clock.secondsOf(end.trim(), spelling, () => place));
  if (endS >= startS) return { startS, endS };
  throw new InputError(place, `${quote(value)} is not a span of time`, 'write it as "# good time: START to END"');
}

/** Reads the file through once, so that a bad line is refused before any event is used. */
export async function openCsvEvents(source: ByteSource, options: EventOptions): Promise<EventFile> {
  const { name } = source;
  const preamble = await readPreamble(source);
  const clock = new CsvClock(preamble, options.epoch);

  async function* chunks(): AsyncGenerator<CsvChunk> {
    const reader = new RowReader(name, preamble, clock);
    for await (const lines of textLines(source)) {
      const chunk = reader.read(lines);
      if (chunk.timesS.length > 0) yield chunk;
    }
  }

  const notes = preamble.notes.filter(({ key }) => key === 'good time');
  if (notes.length > 0 && preamble.columns.target !== undefined) {
    const problem = 'it is ambiguous which target of the target column these good times belong to';
    throw new InputError(notes[0].place, problem, 'give each target a file of its own, with "# object: NAME"');
  }
  const finder = new GoodTimeFinder(name);
  let rows = 0;
  for await (const { timesS, targets } of chunks()) {
    if (notes.length === 0) timesS.forEach((timeS, i) => finder.add(timeS, targets[i]));
    rows += timesS.length;
  }
  const { epoch, frame } = clock;
  if (!epoch) throw new InputError(name, 'there are no events below the header', 'give one line for each event');
  const goodTimes =
    notes.length > 0 ? tidyGoodTimes(notes.map((note) => listedGoodTime(note, clock))) : finder.finish();
  const object = preamble.notes.findLast(({ key }) => key === 'object')?.value;
  const assumed = clock.assumedEpoch
    ? [`${name} has no "# epoch:" line, so its times count from the epoch of this run`]
    : [];
  return { name, object, frame, epoch, rows, goodTimes, warnings: [...preamble.warnings, ...assumed], chunks };
}
