// A profile as a bare table from another program: a column of counts, usually beside one of phases.
import { type Delimiter, NumberSpelling, splitCells } from '../../core/input/delimited.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { parseNumber } from '../../core/input/text.js';
import { type Line, type ModelFile, contentLines } from './model-file.js';

interface Columns {
  readonly phase?: number;
  readonly counts: number;
}

const STARTS_WITH_DATA = /^([+-]?([\d.]+(e[+-]?\d+)?|nan|inf\w*)|n\/?a)(\s|$)/i;
const PHASE_NAME = /^(phase|bin)/i;
const COUNTS_NAME = /^(count|rate|photons|intensity|flux|value|profile)/i;
const CURE = 'give each bin as "counts" or as "phase, counts"';

/** Where a spreadsheet marked the cells, they are kept whole: a count may hold a thousands separator. */
function markedDelimiter({ written }: Line): Delimiter | undefined {
  const mark = ([';', '\t'] as const).find((each) => written.trim().includes(each));
  return mark ?? (/,"|",/.test(written) ? ',' : undefined);
}

function fieldsOf(line: Line): string[] {
  const delimiter = markedDelimiter(line);
  const withoutUnits = (delimiter ? line.written : line.text).replace(/[([][^()[\]]*[)\]]/g, '');
  return splitCells(withoutUnits, delimiter ?? ' ').filter((cell) => cell !== '');
}

/** By name, if the line above the data is a header; otherwise phase comes first. */
function findColumns(above: Line | undefined, width: number): Columns {
  const names = above ? fieldsOf(above) : [];
  const [phase, counts] = [PHASE_NAME, COUNTS_NAME].map((pattern) => names.findIndex((name) => pattern.test(name)));
  if (counts >= 0 && names.length === width) return { phase: phase < 0 ? undefined : phase, counts };
  if (width > 1) return { phase: 0, counts: 1 };
  if (above && phase === 0) throw new InputError(above.place, 'the rows below hold phases, but no counts', CURE);
  return { counts: 0 };
}

/** Reads columns with one decimal mark, so that the phases show what a count's comma means. */
function columnReader(rows: readonly Line[], width: number): (column: number) => number[] {
  let { place } = rows[0];
  const spelling = new NumberSpelling(markedDelimiter(rows[0]) ?? ',', () => place);
  return (column) =>
    rows.map((row) => {
      place = row.place;
      const fields = fieldsOf(row);
      const value = parseNumber(spelling.plain(fields[column] ?? ''));
      if (fields.length === width && value !== undefined) return value;
      const problem =
        fields.length === width ? `${quote(fields[column])} is not a number` : `expected ${width} columns`;
      throw new InputError(row.place, problem, CURE);
    });
}

/** They must step evenly through one cycle, as bin numbers or as the bins' starts or centres. */
function checkPhases(phases: readonly number[], rows: readonly Line[]): void {
  const [first, count] = [phases[0], phases.length];
  const isNumbered = (first === 0 || first === 1) && phases[1] === first + 1;
  const offset = Math.abs(first * count - 0.5) < 0.1 ? 0.5 : 0;
  const stray = phases.findIndex(
    (phase, i) => Math.abs((isNumbered ? phase - first : phase * count - offset) - i) > 0.1,
  );
  if (stray < 0) return;
  const problem = `${phases[stray]} is not the phase of bin ${stray + 1} of ${count}`;
  throw new InputError(rows[stray].place, problem, 'give one cycle in equal bins, starting at phase 0');
}

/** A spreadsheet's mark for a failed formula, in any language, looks like a comment: #DIV/0!, #N/A, #WERT!, ####. */
const FAILED_CELL = /^[\s"]*(#(N\/?[ADV]|[¡¿]?\p{Lu}[\p{Lu}\d/_]+[!?])|#{3,12})[\s",;]*$/u;

/**
 * With no column of phases, only its place in the file tells which bin a row is. So nothing may be lost between the
 * header and the last row, nor after it.
 */
function refuseLostBins({ path, text }: ModelFile, above: readonly Line[], rows: readonly Line[]): void {
  const header = above.findLast((line) => fieldsOf(line).some((name) => COUNTS_NAME.test(name)));
  const stray = above.find((line) => header && line.index > header.index && !/^([-=_\s]{3,}|[([].*)$/.test(line.text));
  if (stray) throw new InputError(stray.place, `${quote(stray.text)} is not a number`, CURE);
  const rawLines = text.split('\n');
  const lastIndex = rows[rows.length - 1].index;
  // Some programs end each line twice.
  const isDoubleSpaced = rows.length > 2 && rows.every(({ index }, i) => index === rows[0].index + 2 * i);
  rawLines.forEach((raw, index) => {
    const isAmongRows = index > (header ?? rows[0]).index && index < lastIndex;
    const isNextToRows = index > (above.at(-1)?.index ?? -1) && !/^\s*###/.test(raw);
    const isFailed = FAILED_CELL.test(raw) && (isAmongRows || isNextToRows);
    const isEmpty = isAmongRows ? /^[\s",;]*$/.test(raw) && !isDoubleSpaced : index > lastIndex && raw.trim() === '""';
    if (!isFailed && !isEmpty) return;
    const problem = isFailed ? `${quote(raw.trim())} is not a number` : 'this bin is empty';
    throw new InputError(`${path}:${index + 1}`, problem, 'give every bin a number, or remove a line that is no bin');
  });
}

/** Any title and header are skipped. */
export function readBinTable(file: ModelFile): number[] {
  const lines = contentLines(file);
  const first = lines.findIndex(({ text }) => STARTS_WITH_DATA.test(text));
  if (first < 0) return [];
  const rows = lines.slice(first);
  const width = fieldsOf(rows[0]).length;
  const { phase, counts } = findColumns(lines[first - 1], width);
  const readColumn = columnReader(rows, width);
  if (phase === undefined) refuseLostBins(file, lines.slice(0, first), rows);
  else checkPhases(readColumn(phase), rows);
  return readColumn(counts);
}
