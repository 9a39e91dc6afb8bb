import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { explainFileError } from '../input/input-error.js';
import { TYPE_BYTES } from './binary-table.js';
import { BLOCK_BYTES, CARD_BYTES } from './header.js';

const MAX_TEXT_CHARACTERS = 68;
const FLUSH_BYTES = 2 ** 18;

export type Keywords = Readonly<Record<string, string | number | boolean | undefined>>;

export interface ColumnLayout {
  readonly name: string;
  readonly type: 'D' | 'E' | 'J';
  readonly unit?: string;
}

/** A header holds only printable ASCII, and a quote is written twice. */
function formatText(text: string): string {
  let field = '';
  for (const character of text.replace(/[^ -~]/gu, '?')) {
    const written = character === "'" ? "''" : character;
    if (field.length + written.length > MAX_TEXT_CHARACTERS) break;
    field += written;
  }
  return `'${field.padEnd(8)}'`;
}

function formatValue(value: string | number | boolean): string {
  if (typeof value === 'string') return formatText(value);
  return (typeof value === 'number' ? String(value).toUpperCase() : value ? 'T' : 'F').padStart(20);
}

function formatHeader(keywords: Keywords): Buffer {
  const cards = Object.entries(keywords).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key.padEnd(8)}= ${formatValue(value)}`],
  );
  const text = [...cards, 'END'].map((card) => card.padEnd(CARD_BYTES)).join('');
  return Buffer.from(text.padEnd(Math.ceil(text.length / BLOCK_BYTES) * BLOCK_BYTES), 'latin1');
}

interface OpenTable {
  readonly columns: readonly ColumnLayout[];
  readonly rowBytes: number;
  readonly headerOffset: number;
  rows: number;
}

function tableHeader({ columns, rowBytes, rows }: OpenTable, keywords: Keywords): Buffer {
  const layout = columns.flatMap(({ name, type, unit }, i) => [
    [`TTYPE${i + 1}`, name],
    [`TFORM${i + 1}`, `1${type}`],
    [`TUNIT${i + 1}`, unit],
  ]);
  const sizes = { NAXIS1: rowBytes, NAXIS2: rows, PCOUNT: 0, GCOUNT: 1, TFIELDS: columns.length };
  return formatHeader({
    XTENSION: 'BINTABLE',
    BITPIX: 8,
    NAXIS: 2,
    ...sizes,
    ...Object.fromEntries(layout),
    ...keywords,
  });
}

/** Writes a FITS file of binary tables in constant memory. Each table's header is written again when its size is known. */
export class TableWriter {
  private readonly file: number;
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private size = 0;
  private table: OpenTable = { columns: [], rowBytes: 0, headerOffset: 0, rows: 0 };

  constructor(
    readonly path: string,
    primary: Keywords,
  ) {
    this.file = openSync(path, 'w');
    this.write(formatHeader({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true, ...primary }));
  }

  beginTable(columns: readonly ColumnLayout[], keywords: Keywords): void {
    const rowBytes = columns.reduce((sum, { type }) => sum + TYPE_BYTES[type], 0);
    this.table = { columns, rowBytes, headerOffset: this.size, rows: 0 };
    this.write(tableHeader(this.table, keywords));
  }

  /** @param values one array for each column, all of one length */
  addRows(values: readonly ArrayLike<number>[]): void {
    const { columns, rowBytes } = this.table;
    const rows = values[0].length;
    const bytes = Buffer.allocUnsafe(rows * rowBytes);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let offset = 0;
    columns.forEach(({ type }, n) => {
      const column = values[n];
      if (type === 'D') for (let i = 0; i < rows; i++) view.setFloat64(offset + i * rowBytes, column[i]);
      else if (type === 'E') for (let i = 0; i < rows; i++) view.setFloat32(offset + i * rowBytes, column[i]);
      else for (let i = 0; i < rows; i++) view.setInt32(offset + i * rowBytes, column[i]);
      offset += TYPE_BYTES[type];
    });
    this.table.rows += rows;
    this.write(bytes);
  }

  /** @param keywords the same keys as at the beginning, with their final values */
  endTable(keywords: Keywords): void {
    this.write(Buffer.alloc((BLOCK_BYTES - (this.size % BLOCK_BYTES)) % BLOCK_BYTES));
    this.flush();
    const header = tableHeader(this.table, keywords);
    writeSync(this.file, header, 0, header.length, this.table.headerOffset);
  }

  close(): void {
    closeSync(this.file);
  }

  private write(bytes: Buffer): void {
    this.pending.push(bytes);
    this.size += bytes.length;
    if ((this.pendingBytes += bytes.length) >= FLUSH_BYTES) this.flush();
  }

  private flush(): void {
    try {
      writeFileSync(this.file, Buffer.concat(this.pending));
    } catch (error) {
      throw explainFileError(error, this.path);
    }
    this.pending = [];
    this.pendingBytes = 0;
  }
}
