import { InputError } from '../../core/input/input-error.js';
import { MIB, readText } from '../../core/input/text.js';

/** A par file, polyco, predictor or profile as text. `path` may be just a name; it starts every message. */
export interface ModelFile {
  readonly path: string;
  readonly text: string;
}

/** A line that is neither blank nor a comment. */
export interface Line {
  /** File and line number. */
  readonly place: string;
  /** Counted from 0. */
  readonly index: number;
  readonly text: string;
  /** With its own quotes and separators. */
  readonly written: string;
}

/** A year of hourly TEMPO2 predictors takes 10 MiB. */
export const MAX_MODEL_BYTES = 16 * MIB;
const MAX_LINES = 500_000;
const MAX_LINE_CHARACTERS = 4096;

export function readModelFile(source: string | ModelFile): ModelFile {
  if (typeof source === 'string') return { path: source, text: readText(source, MAX_MODEL_BYTES) };
  if (source.text.length <= MAX_MODEL_BYTES) return source;
  throw new InputError(source.path, `it is above the limit of ${MAX_MODEL_BYTES / MIB} MiB`, 'shorten it');
}

/** Undoes a trip through a spreadsheet: quotes, semicolons or commas between fields, and decimal commas. */
function withPlainFields(line: string): string {
  const unquoted = line.replaceAll('"', ' ');
  if (!/[,;]/.test(line)) return unquoted;
  const commasAreDecimal = /[;\t]|\S +\S/.test(unquoted.trim()) && !/,\d+\.\d|\.\d+,\d/.test(line);
  return (commasAreDecimal ? unquoted.replace(/(?<=\d),(?=\d)/g, '.') : unquoted).replace(/[,;]/g, ' ');
}

/** The lines that hold data, with blanks between their fields and points in their numbers. */
export function contentLines({ path, text }: ModelFile): Line[] {
  const rawLines = text.split('\n', MAX_LINES + 1);
  if (rawLines.length > MAX_LINES) throw new InputError(path, `it has more than ${MAX_LINES} lines`, 'shorten it');
  const lines: Line[] = [];
  rawLines.forEach((raw, index) => {
    const place = `${path}:${index + 1}`;
    const uncommented = raw.split('#', 1)[0];
    if (uncommented.length > MAX_LINE_CHARACTERS || raw.includes('\0')) {
      const problem = `this is not a line of text of at most ${MAX_LINE_CHARACTERS} characters`;
      throw new InputError(place, problem, 'check that it is the right file');
    }
    const content = withPlainFields(uncommented).trim();
    if (content !== '' && !/^(C(\s|$)|\/\/|%|sep=)/i.test(content))
      lines.push({ place, index, text: content, written: uncommented });
  });
  return lines;
}

/** A name, a position in six parts and a date: how a row of Jodrell Bank's monthly table starts. */
export function isMonthlyRow(text: string): boolean {
  return /^[BJ]?\d{4}[+-]\d\S*(\s+[+-]?\d\d?[\s:]+\d\d?[\s:]+[\d.]+){2}\s+\d{5}(\.0*)?\s/i.test(text);
}

/** Tells the kinds of model file apart by their content, since their names follow no rule. A monthly table counts as a par file. */
export function kindOfModelFile(file: ModelFile): 'par' | 'polyco' | 'profile' {
  const lines = contentLines(file).map((line) => line.text);
  if (lines.some((line) => /^(F0?|P0?|RAJ?|PEPOCH|ELONG|LAMBDA)\s+[\d.+-]/i.test(line))) return 'par';
  if (lines.some(isMonthlyRow)) return 'par';
  if (lines.some((line) => /^ChebyModel|^\S+\s.*\s\d{5}\.\d{5,}\s+-?\d/i.test(line))) return 'polyco';
  return /\b(components|bins)["']?\s*:/i.test(file.text) || /^[\d.+-]/.test(lines.at(-1) ?? '') ? 'profile' : 'par';
}
