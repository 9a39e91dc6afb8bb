// Jodrell Bank's monthly ephemeris of the Crab, in the GRO layout (Lyne, Pritchard and Graham-Smith 1993):
//   0531+21  05 34 31.972  22 00 52.07 58000 58030 58015.000000211  29.6386012345678 -3.68700D-10  1.10D-20  0.7 j  DE200
// After the position come the first and last valid days, t0geo, the spin and its two derivatives, and the RMS.
import { InputError, quote } from '../../../core/input/input-error.js';
import { parseNumber } from '../../../core/input/text.js';
import { clamp } from '../../../core/math/statistics.js';
import { canonicalPulsarName } from '../../../core/pulsar/names.js';
import { type Line, type ModelFile, contentLines, isMonthlyRow } from '../model-file.js';

export interface MonthlyRow {
  /** The row restated as a par file, whose path is the row's place. */
  readonly par: ModelFile;
  /** When it takes over from the row before. */
  readonly fromMjd: number;
}

interface Row {
  readonly par: ModelFile;
  /** Its pulsar and position. */
  readonly source: string;
  /** It was fitted from the start of one of these days to the end of the other. */
  readonly firstMjd: number;
  readonly lastMjd: number;
  readonly epochMjd: number;
}

const COLUMNS = ['MJD1', 'MJD2', 't0geo', 'f0', 'f1', 'f2'];
const MAX_ROWS = 5000;
const CURE = 'copy the table again, or remove the row';

function readRow({ place, text }: Line): Row {
  // The columns are fixed, so a minus sign may be all that parts two of them.
  const [name, ...fields] = text.split(/[\s:]+|(?<=\.\d+(?:[de][+-]\d+)?)(?=-\d)/i);
  const [ra, dec] = [fields.slice(0, 3), fields.slice(3, 6)].map((parts) => parts.join(':'));
  const [firstMjd, lastMjd, arrivalMjd] = COLUMNS.map((column, i) => {
    const value = parseNumber(fields[6 + i] ?? '');
    if (value !== undefined) return value;
    throw new InputError(place, `${column} is ${fields[6 + i] ? quote(fields[6 + i]) : 'missing'}`, CURE);
  });
  const [t0geo, f0, f1, f2] = fields.slice(8);
  if (lastMjd < firstMjd) throw new InputError(place, 'MJD2 is before MJD1', CURE);
  if (!(Math.abs(arrivalMjd - firstMjd) < 1000)) throw new InputError(place, 't0geo is not near its days', CURE);
  // The pulse comes within 33 ms of midnight, so a spreadsheet may round its arrival away.
  if (!/\.\d/.test(t0geo)) throw new InputError(place, 't0geo has lost its fraction of a day', CURE);
  const epochMjd = Math.floor(arrivalMjd);
  const ephemeris = fields.slice(12).find((field) => /^DE\d{3}$/i.test(field));
  const lines = [
    `PSR ${name}\nRAJ ${ra}\nDECJ ${dec}\nF0 ${f0}\nF1 ${f1}\nF2 ${f2}\nPEPOCH ${epochMjd}`,
    `START ${firstMjd}\nFINISH ${lastMjd + 1}\nTZRMJD ${t0geo}\nTZRSITE coe\nTZRFRQ 0\nUNITS TDB`,
    ephemeris ? `EPHEM ${ephemeris}` : '',
  ];
  const position = fields.slice(0, 6).map(parseNumber).join();
  const source = `${canonicalPulsarName(name)} ${position}`;
  return { par: { path: place, text: lines.join('\n') }, firstMjd, lastMjd, epochMjd, source };
}

/** In the middle of a gap between two rows. Where they overlap, as near as may be to halfway between their epochs. */
function handoverMjd(earlier: Row, later: Row): number {
  if (later.firstMjd > earlier.lastMjd) return (earlier.lastMjd + 1 + later.firstMjd) / 2;
  return clamp((earlier.epochMjd + later.epochMjd) / 2, later.firstMjd, earlier.lastMjd);
}

/** The rows in order of date; undefined if the file is not such a table. Of two for one day, the later holds. */
export function readMonthlyTable(file: ModelFile): MonthlyRow[] | undefined {
  const lines = contentLines(file);
  if (!lines.some(({ text }) => isMonthlyRow(text))) return undefined;
  // Titles, rules and notes are passed over, but not a damaged row.
  const rows = lines.filter(({ text }) => /^[BJ]?\d{4}[+-]\d\S*\s+\d/i.test(text)).map(readRow);
  if (rows.length > MAX_ROWS) throw new InputError(file.path, `it has more than ${MAX_ROWS} rows`, 'shorten it');
  const other = rows.find(({ source }) => source !== rows[0].source);
  if (other) {
    const problem = `this row's pulsar or position is not that of ${rows[0].par.path}`;
    throw new InputError(other.par.path, problem, 'keep the rows of one pulsar, at one position');
  }
  const sorted = [...new Map(rows.map((row) => [row.epochMjd, row])).values()].sort((a, b) => a.epochMjd - b.epochMjd);
  return sorted.map((row, i) => ({ par: row.par, fromMjd: i === 0 ? -Infinity : handoverMjd(sorted[i - 1], row) }));
}
