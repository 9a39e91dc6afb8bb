// Builds FITS files byte by byte from the standard, sharing nothing with the product's reader or writer.
import { bufferSource } from '#core/input/byte-source.js';
import { openEvents } from '#core/events/event-file.js';

const WRITERS = {
  B: [1, 'writeUInt8'],
  I: [2, 'writeInt16BE'],
  J: [4, 'writeInt32BE'],
  E: [4, 'writeFloatBE'],
  D: [8, 'writeDoubleBE'],
};

/** NICER's origin of time, 2014-01-01T00:00:00 UTC. */
export const NICER = { TELESCOP: 'NICER', MJDREFI: 56658, MJDREFF: 0.000777592592592593, TIMESYS: 'TT' };

export function padded(bytes, fill = 0) {
  return Buffer.concat([bytes, Buffer.alloc((2880 - (bytes.length % 2880)) % 2880, fill)]);
}

export function fitsHeader(keywords) {
  const text = (value) => (typeof value === 'string' ? `'${value}'` : value === true ? 'T' : `${value}`.toUpperCase());
  const cards = Object.entries(keywords)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key.padEnd(8)}= ${text(value).padStart(20)} / a remark`);
  return padded(Buffer.from([...cards, 'END'].map((card) => card.padEnd(80)).join(''), 'latin1'), ' ');
}

function widthOf(form) {
  const repeat = Number(form.slice(0, -1) || 1);
  return form.endsWith('X') ? Math.ceil(repeat / 8) : repeat * (WRITERS[form.at(-1)]?.[0] ?? 1);
}

/** Columns are `{ name, form, values }`, with any of `unit`, `scale`, `zero` and `blank`. */
export function tableHeader(keywords, columns, rows) {
  const layout = columns.flatMap(({ name, form, unit, scale, zero, blank }, i) =>
    Object.entries({ TTYPE: name, TFORM: form, TUNIT: unit, TSCAL: scale, TZERO: zero, TNULL: blank }).map(
      ([key, value]) => [key + (i + 1), value],
    ),
  );
  const rowBytes = columns.reduce((sum, { form }) => sum + widthOf(form), 0);
  const sizes = { NAXIS1: rowBytes, NAXIS2: rows, PCOUNT: 0, GCOUNT: 1, TFIELDS: columns.length };
  return fitsHeader({
    XTENSION: 'BINTABLE',
    BITPIX: 8,
    NAXIS: 2,
    ...sizes,
    ...Object.fromEntries(layout),
    ...keywords,
  });
}

/** A column with no values is filled with ones. */
export function fitsTable(keywords, columns) {
  const rows = columns.find(({ values }) => values).values.length;
  const data = Buffer.alloc(rows * columns.reduce((sum, { form }) => sum + widthOf(form), 0), 0xff);
  for (let row = 0, offset = 0; row < rows; row++) {
    for (const { form, values } of columns) {
      const [bytes, write] = WRITERS[form.at(-1)] ?? [];
      if (values) [values[row]].flat().forEach((value, i) => data[write](value, offset + i * bytes));
      offset += widthOf(form);
    }
  }
  return Buffer.concat([tableHeader(keywords, columns, rows), padded(data)]);
}

export function fitsFile(...tables) {
  return Buffer.concat([fitsHeader({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true }), ...tables]);
}

export function goodTimeTable(keywords, spans) {
  const columns = ['START', 'STOP'].map((name, i) => ({ name, form: '1D', values: spans.map((span) => span[i]) }));
  return fitsTable({ EXTNAME: 'GTI', ...keywords }, columns);
}

export function eventFile(keywords, times, spans, columns = []) {
  const events = fitsTable({ EXTNAME: 'EVENTS', ...keywords }, [
    { name: 'TIME', form: '1D', values: times },
    ...columns,
  ]);
  return fitsFile(events, ...(spans ? [goodTimeTable(keywords, spans)] : []));
}

/** Opens a path or bytes, and gathers every chunk into plain arrays. */
export async function readAllEvents(from, options) {
  const file = await openEvents(typeof from === 'string' ? from : bufferSource('events', from), options);
  const all = { timesS: [], energiesKev: [], detectors: [] };
  for await (const chunk of file.chunks()) {
    for (const [name, values] of Object.entries(all)) for (const value of chunk[name] ?? []) values.push(value);
  }
  return { ...file, ...all };
}
