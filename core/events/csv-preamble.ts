import type { ByteSource } from '../input/byte-source.js';
import { type Delimiter, detectDelimiter, splitCells } from '../input/delimited.js';
import { InputError, quote } from '../input/input-error.js';
import { suggest } from '../input/nearest.js';
import { textBlocks } from '../input/text-blocks.js';
import { type CsvColumns, columnsOf, isHeader } from './csv-columns.js';
import { withUnits } from './csv-units.js';

const MAX_PREAMBLE_LINES = 100_000;
/** A spreadsheet's error, such as #DIV/0!, is no comment: it is an event that has lost its time. */
const COMMENT = /^\s*"?(#(?![A-Z/0]+[!?]|N\/A)|\/\/|%)/;
const KEYS = ['epoch', 'mjdref', 'timesys', 'frame', 'object', 'telescope', 'good time'] as const;
const OTHER_SPELLINGS: Record<string, Key> = { target: 'object', pulsar: 'object', gti: 'good time' };
const UNNAMED_COLUMNS = ['time', 'energy', 'detector'];

type Key = (typeof KEYS)[number];

/** A line such as `# epoch: 2017-02-25T00:00:00Z`. */
export interface Note {
  readonly key: Key;
  readonly value: string;
  readonly place: string;
}

/** All that stands above the first event. */
export interface Preamble {
  readonly notes: readonly Note[];
  readonly delimiter: Delimiter;
  readonly columns: CsvColumns;
  /** The header as written, which joined files repeat; empty if there is none. */
  readonly header: string;
  /** The same for a row of units under it. */
  readonly units: string;
  /** The name of each column, with its unit. */
  readonly headings: readonly string[];
  /** Counted from 1. */
  readonly firstRowLine: number;
  readonly warnings: string[];
}

/** A comment, or a line with nothing but delimiters, as a spreadsheet saves an empty row. */
export function isBlank(line: string): boolean {
  return COMMENT.test(line) || /^[\s,;|"]*$/.test(line);
}

/** Takes off the comment mark, and the quotes and padding that a spreadsheet adds. */
function bareText(line: string): string {
  const text = line.replace(COMMENT, '').trim();
  let end = text.length;
  while (end > 0 && ',;"\t '.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

function noteIn(line: string, place: string, warnings: string[]): Note | undefined {
  const [, name, value] = /^([a-z][a-z _]{1,15}?) ?[:=](.+)$/i.exec(bareText(line)) ?? [];
  if (!name) return undefined;
  const word = name.toLowerCase().replace('_', ' ').trim();
  const key = KEYS.find((each) => each === word) ?? (Object.hasOwn(OTHER_SPELLINGS, word) && OTHER_SPELLINGS[word]);
  if (key) return { key, value: value.replace(/^[\s,;"']+|'$/g, '').trim(), place };
  const cure = suggest(word, KEYS);
  if (cure.endsWith('?') && warnings.length < KEYS.length)
    warnings.push(`${place}: ${quote(name)} is ignored; ${cure}`);
  return undefined;
}

/** With no other delimiter, `Time (s)` is one heading but `time energy` is two. */
function layoutOf(line: string): { delimiter: Delimiter; cells: string[] } {
  const delimiter = detectDelimiter(line) ?? (isHeader([line]) ? ';' : ' ');
  const text = delimiter === ' ' ? line.replace(/ (?=[([])/g, '') : line;
  return { delimiter, cells: splitCells(text, delimiter) };
}

/** Undefined unless `text` is a row of units for this header. A comment may be one only if it has a cell for each column. */
function headingsWithUnits(header: string, text: string, isComment: boolean, place: string): string[] | undefined {
  const { delimiter, cells } = layoutOf(header);
  const units = splitCells(text, delimiter);
  return isComment && units.length !== cells.length ? undefined : withUnits(cells, units, place);
}

function isEventRow(line: string): boolean {
  return /^[\s"]*[+-]?[.,]?\d[\d\s.,;|:/"+\-edtz]*$/i.test(line);
}

/** A file with no header is taken as time, energy in keV and detector. */
function unnamedLayout(line: string): { delimiter: Delimiter; cells: string[] } {
  // A decimal comma in each cell would outnumber the true delimiter; and a date holds a space of its own.
  const delimiter = detectDelimiter(line.replaceAll(',', '')) ?? detectDelimiter(line) ?? (/:/.test(line) ? ',' : ' ');
  return { delimiter, cells: splitCells(line, delimiter).map((_, i) => UNNAMED_COLUMNS[i] ?? '') };
}

const NOT_EVENTS = {
  problem: 'this is neither FITS nor CSV with a time column',
  cure: 'give a header such as time,energy_kev and one line for each event',
};

/** @param otherwise what to say of a file with no table in it */
export async function readPreamble(source: ByteSource, otherwise: typeof NOT_EVENTS = NOT_EVENTS): Promise<Preamble> {
  const notes: Note[] = [];
  const warnings: string[] = [];
  let header: { text: string; place: string; isComment: boolean } | undefined;
  let units: { text: string; headings: string[] } | undefined;
  let lineNumber = 0;

  function finish(layout: { delimiter: Delimiter; cells: string[] }, place: string): Preamble {
    const telescope = notes.findLast(({ key }) => key === 'telescope')?.value ?? '';
    const headings = (header && units?.headings) ?? layout.cells;
    const columns = columnsOf(headings, telescope, place);
    if (columns.unscaledChannel) {
      warnings.push(`${place}: ${quote(columns.unscaledChannel)} has no energy scale, so no energy cut applies`);
    }
    if (!header && columns.count > 1) {
      warnings.push(`${place}: there is no header, so the columns are taken as time, energy in keV and detector`);
    }
    const { delimiter } = layout;
    return {
      notes,
      delimiter,
      columns,
      headings,
      header: header?.text ?? '',
      units: units?.text ?? '',
      firstRowLine: lineNumber,
      warnings,
    };
  }

  search: for await (const block of textBlocks(source)) {
    for (const line of block.text.split('\n', block.lines)) {
      if (++lineNumber > MAX_PREAMBLE_LINES) break search;
      const place = `${source.name}:${lineNumber}`;
      const note = noteIn(line, place, warnings);
      const isComment = isBlank(line);
      const text = isComment ? bareText(line) : line;
      // numpy writes its header as a comment, and a title may read as a header, so a later one replaces either.
      const mayBeHeader = header?.isComment !== false || (!isComment && !/\d/.test(line));
      const headings = header && !units && !note ? headingsWithUnits(header.text, text, isComment, place) : undefined;
      if (note) notes.push(note);
      else if (headings) units = { text: line, headings };
      else if (mayBeHeader && isHeader(layoutOf(text).cells)) [header, units] = [{ text, place, isComment }, undefined];
      else if (!isComment && header?.isComment === false) return finish(layoutOf(header.text), header.place);
      else if (!isComment && isEventRow(line)) {
        const [unnamed, named] = [unnamedLayout(line), header && layoutOf(header.text).cells];
        // A comment that only mentions a time has the wrong number of cells.
        if (named?.length !== unnamed.cells.length) header = undefined;
        return finish({ ...unnamed, cells: header && named ? named : unnamed.cells }, place);
      }
    }
  }
  throw new InputError(
    source.name,
    header ? `there are no ${otherwise === NOT_EVENTS ? 'events' : 'rows'} below the header` : otherwise.problem,
    otherwise.cure,
  );
}
