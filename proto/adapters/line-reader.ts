import { columnsOf, isHeader } from '../../core/events/csv-columns.js';
import { type Delimiter, detectDelimiter, splitCells } from '../../core/input/delimited.js';
import { InputError } from '../../core/input/input-error.js';
import { normaliseText, parseNumber } from '../../core/input/text.js';
import { clamp } from '../../core/math/statistics.js';
import type { Log } from '../log.js';
import { type BoardConfig, tickSOf, ticksPerUnitOf, wrapTicksOf } from './board-config.js';
import { gpsSecond, scaledCell, wordCell } from './cells.js';
import type { Reader, ReaderNotes, Reading } from './reading.js';
import { isRemark } from './remarks.js';

export const MAX_LINE_CHARACTERS = 4096;
/** Enough to show what is wrong with a board file. The count misses none. */
const MOST_LINES_LOGGED = 5;

export type LineSettings = NonNullable<BoardConfig['lines']>;

const DELIMITERS = { blanks: ' ', tab: '\t', comma: ',', semicolon: ';', auto: undefined } as const;
/** Words with no digit, such as a board's name, or an empty row of a spreadsheet. */
const PROSE = /^[\t -/:-~]*$/;

/** A date if any, and a time of day: as Python, a terminal or the Arduino monitor puts them before a line. */
const STAMP = /^\s*\[?(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T\t])?\d\d?:\d\d:\d\d([.,]\d+)?\]?( ->)?\s+/;

export function delimiterOf({ separator }: LineSettings, line: string): Delimiter {
  return DELIMITERS[separator] ?? detectDelimiter(line) ?? ' ';
}

/** Where the numbers are, counted from 0. */
interface Layout {
  readonly delimiter?: Delimiter;
  readonly time: number;
  readonly ticksPerUnit: bigint;
  readonly energy?: number;
  readonly kevPerUnit: number;
  readonly detector?: number;
  readonly module?: number;
  readonly count?: number;
  readonly minColumns: number;
}

function indexOf(field?: { readonly column?: number }): number | undefined {
  return field?.column && field.column - 1;
}

/** Reads a board that prints one line for each event. */
export class LineReader implements Reader {
  received = 0;
  damaged = 0;
  readonly missed = 0;
  private remarks = 0;
  private readonly example: readonly string[];
  private readonly decoder = new TextDecoder();
  private readonly tickLimit: bigint;
  private layout: Layout;
  private unfinished = '';

  constructor(
    private readonly config: BoardConfig,
    private readonly lines: LineSettings,
    private readonly log?: Log,
  ) {
    this.tickLimit = wrapTicksOf(config) ?? 1n << 80n;
    this.layout = {
      time: indexOf(config.time) ?? 0,
      ticksPerUnit: BigInt(ticksPerUnitOf(config)),
      energy: indexOf(config.energy),
      kevPerUnit: 1,
      detector: indexOf(config.detector),
      module: indexOf(config.module),
      count: indexOf(config.count),
      minColumns: lines.minColumns,
    };
    this.example = splitCells(lines.example, delimiterOf(lines, lines.example));
  }

  get notes(): ReaderNotes {
    return { remarks: this.remarks };
  }

  push(bytes: Uint8Array): (Reading | 'restart')[] {
    const lines = (this.unfinished + normaliseText(this.decoder.decode(bytes, { stream: true }))).split('\n');
    // One character over the limit is kept, so that the line is still known to be too long when it ends.
    this.unfinished = (lines.pop() ?? '').slice(0, MAX_LINE_CHARACTERS + 1);
    const found: (Reading | 'restart')[] = [];
    for (const line of lines) {
      const fits = line.length <= MAX_LINE_CHARACTERS || this.lines.samples;
      const item = fits ? this.readLine(line.slice(0, MAX_LINE_CHARACTERS)) : undefined;
      if (item === undefined) this.drop(line);
      else if (item !== 'skip') found.push(item);
    }
    return found;
  }

  interrupt(): void {
    this.unfinished = '';
  }

  private drop(line: string): void {
    if (++this.damaged > MOST_LINES_LOGGED) return;
    this.log?.warn({ line: line.slice(0, 200), expected: this.lines.example }, 'a line is unreadable, and left out');
  }

  private readLine(whole: string): Reading | 'restart' | 'skip' | undefined {
    const { banner, skip, stamped } = this.lines;
    const line = stamped ? whole.replace(STAMP, '') : whole;
    const text = line.trim();
    if (banner && text.startsWith(banner)) return 'restart';
    if (text === '' || skip.some((start) => text.startsWith(start))) return 'skip';
    const delimiter = this.layout.delimiter ?? delimiterOf(this.lines, line);
    const cells = splitCells(line, delimiter);
    const reading = cells.length >= this.layout.minColumns ? this.readCells(cells) : undefined;
    if (!reading) return this.isWords(text, cells, delimiter) ? 'skip' : undefined;
    this.received++;
    return reading;
  }

  /** Whether a line that is no event is a header, which is then followed, or a remark. */
  private isWords(text: string, cells: readonly string[], delimiter: Delimiter): boolean {
    const { header, remarks } = this.lines;
    const hasHeadings = this.followHeadings(cells, delimiter);
    if (hasHeadings || (header && isHeader(cells))) {
      if (!hasHeadings && !this.followHeader(cells, delimiter)) return false;
      // Whatever stood above the header was a title.
      if (this.received === 0) this.damaged = 0;
      return true;
    }
    if (!PROSE.test(text) && !(remarks && isRemark(cells, this.example, this.config.time.radix))) return false;
    this.remarks++;
    return true;
  }

  private followHeader(cells: readonly string[], delimiter: Delimiter): boolean {
    try {
      const { time, energy, detector } = columnsOf(cells, '', '');
      const ticksPerUnit = BigInt(Math.round(time.unitS / tickSOf(this.config)));
      if (time.isMjd || ticksPerUnit === 0n) return false;
      const kevPerUnit = energy?.kevPerUnit ?? 1;
      this.layout = {
        ...this.layout,
        delimiter,
        time: time.index,
        ticksPerUnit,
        energy: energy?.index,
        kevPerUnit,
        detector,
      };
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
    return true;
  }

  /** A column whose heading is not among the cells is one that this file lacks. */
  private followHeadings(cells: readonly string[], delimiter: Delimiter): boolean {
    const names = cells.map((cell) => cell.toLowerCase());
    const [time, energy, detector, module, count] = (['time', 'energy', 'detector', 'module', 'count'] as const).map(
      (name) => {
        const heading = this.config[name]?.heading;
        const index = heading === undefined ? indexOf(this.config[name]) : names.indexOf(heading.toLowerCase());
        return index === -1 ? undefined : index;
      },
    );
    if (time === undefined || !this.config.time.heading) return false;
    // One column beyond the time shows that it was not cut off.
    const minColumns = Math.min(time + 2, cells.length);
    this.layout = { ...this.layout, delimiter, time, energy, detector, module, count, minColumns };
    return true;
  }

  private readCells(cells: readonly string[]): Reading | 'skip' | undefined {
    const { time, count: countField, edges } = this.config;
    const tick = scaledCell(cells[this.layout.time], time.radix, this.layout.ticksPerUnit);
    if (tick === undefined || tick >= this.tickLimit) return undefined;
    const channel = this.channelIn(cells);
    const detector = this.detectorIn(cells);
    const countAt = this.layout.count;
    const count = countField && countAt !== undefined ? (wordCell(cells[countAt], countField.radix) ?? NaN) : undefined;
    if (Number.isNaN(detector + (channel ?? 0) + (count ?? 0))) return undefined;
    const reading = { tick, detector, channel, count, pulse: this.pulseIn(cells) };
    return edges ? withFirstEdge(reading, cells, edges) : reading;
  }

  /** NaN if the cell is there and unreadable. */
  private channelIn(cells: readonly string[]): number | undefined {
    const { energy } = this.config;
    const cell = cells[this.layout.energy ?? -1];
    if (!energy || !cell) return undefined;
    if (!energy.inKev) return wordCell(cell, energy.radix) ?? NaN;
    const kev = (parseNumber(cell.replace(',', '.')) ?? NaN) * this.layout.kevPerUnit;
    return clamp(Math.round((kev - energy.kevAtChannelZero) / energy.kevPerChannel), 0, 2 ** 32 - 1);
  }

  /** NaN if the cell is there and unreadable. */
  private detectorIn(cells: readonly string[]): number {
    const { detector, detectors, module } = this.config;
    const cell = cells[this.layout.detector ?? -1];
    if (!detector || !cell) return 0;
    const index = detector.names ? detector.names.indexOf(cell) : (wordCell(cell, detector.radix) ?? -1);
    const moduleCell = module && cells[this.layout.module ?? -1];
    const first = module && moduleCell ? module.inputs * (wordCell(moduleCell, module.radix) ?? NaN) : 0;
    return index >= 0 && index < (module?.inputs ?? detectors) && first + index < detectors ? first + index : NaN;
  }

  private pulseIn(cells: readonly string[]): Reading['pulse'] {
    const { gps, time: field } = this.config;
    if (!gps || cells[gps.status - 1] !== 'A') return undefined;
    const tick = scaledCell(cells[gps.counter - 1], field.radix, this.layout.ticksPerUnit);
    const delayMs = gps.delayMs ? (parseNumber(cells[gps.delayMs - 1] ?? '') ?? NaN) : 0;
    const time = gpsSecond(cells[gps.clock - 1], cells[gps.date - 1], delayMs);
    return tick !== undefined && tick < this.tickLimit && time ? { tick, time } : undefined;
  }
}

function withFirstEdge(
  reading: Reading,
  cells: readonly string[],
  { columns, validBit, startBit }: NonNullable<BoardConfig['edges']>,
): Reading | 'skip' | undefined {
  const words = columns.map((column) => wordCell(cells[column - 1], 16) ?? NaN);
  if (words.some(Number.isNaN)) return undefined;
  // Such a board writes a time of 0 while it initialises.
  if (!(words[0] & (1 << startBit)) || reading.tick === 0n) return 'skip';
  const fineTicks = words.map((word) => (word & (1 << validBit) ? word % 2 ** validBit : Infinity));
  const first = Math.min(...fineTicks);
  if (first === Infinity) return reading;
  return { ...reading, tick: reading.tick + BigInt(first), detector: fineTicks.indexOf(first) };
}
