import { InputError, quote } from './input-error.js';

/** A space stands for any run of blanks. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' ';

/** The commonest mark outside quotes. On a tie the comma loses, since it may be a decimal comma. */
export function detectDelimiter(line: string): Delimiter | undefined {
  const bare = line.replace(/"[^"]*"/g, '');
  const counts = (['\t', ';', '|', ','] as const).map((mark) => ({ mark, count: bare.split(mark).length - 1 }));
  const best = counts.reduce((most, each) => (each.count > most.count ? each : most));
  return best.count > 0 ? best.mark : undefined;
}

/** The trimmed cells of a line, with RFC 4180 quotes taken off. */
export function splitCells(line: string, delimiter: Delimiter): string[] {
  if (!line.includes('"')) {
    return delimiter === ' ' ? line.trim().split(/\s+/) : line.split(delimiter).map((cell) => cell.trim());
  }
  const cells = [''];
  let isQuoted = false;
  for (let i = 0; i < line.length; i++) {
    const character = line[i];
    if (character === '"' && !(isQuoted && line[i + 1] === '"')) isQuoted = !isQuoted;
    else if (character === delimiter && !isQuoted) cells.push('');
    else cells[cells.length - 1] += character === '"' ? line[++i] : character;
  }
  return cells.map((cell) => cell.trim()).filter((cell) => delimiter !== ' ' || cell !== '');
}

const GROUPED = /^[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:([.,])\d*)?$/;

/** Rewrites one file's numbers with a decimal point and no thousands marks, and refuses to guess which is which. */
export class NumberSpelling {
  /** Known from the first number that has one. */
  decimalMark?: string;

  constructor(
    private readonly delimiter: Delimiter,
    private readonly place: () => string,
  ) {}

  plain(cell: string): string {
    if (this.decimalMark === '.' && !/[,' ]/.test(cell)) return cell;
    const [, groupMark, markAfter] = GROUPED.exec(cell) ?? [];
    const text = groupMark && this.isGrouping(cell, groupMark, markAfter) ? cell.replaceAll(groupMark, '') : cell;
    const mark = /^[+-]?\d*([.,])\d*([ed][+-]?\d+)?$/i.exec(text)?.[1];
    if (mark && (this.decimalMark ??= mark) !== mark) {
      const problem = `${quote(cell)} has "${mark}" as its decimal mark, but earlier numbers have "${this.decimalMark}"`;
      throw new InputError(this.place(), problem, 'use one decimal mark throughout, and no thousands marks');
    }
    return text.replace(',', '.');
  }

  private isGrouping(cell: string, mark: string, markAfter: string | undefined): boolean {
    if (markAfter) return markAfter !== mark;
    if (cell.indexOf(mark) !== cell.lastIndexOf(mark) || mark === ' ' || mark === "'") return true;
    if (this.decimalMark) return mark !== this.decimalMark;
    if (mark === '.' || this.delimiter === ';') return false;
    const problem = `${quote(cell)} is ambiguous: its comma could be a decimal mark or a thousands mark`;
    throw new InputError(this.place(), problem, 'write it with a decimal point and no thousands mark');
  }
}
