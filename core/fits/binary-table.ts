import type { ByteSource } from '../input/byte-source.js';
import { quote } from '../input/input-error.js';
import { MIB } from '../input/text.js';
import type { Header } from './header.js';

const MAX_COLUMNS = 999;
const MAX_ROW_BYTES = MIB;
const BLOCK_ROWS = 65_536;
const MAX_BLOCK_BYTES = 4 * MIB;

/** Bytes for one element of each TFORM type (FITS standard 4.0, table 18). P and Q point into the heap. */
export const TYPE_BYTES = { L: 1, X: 1 / 8, B: 1, I: 2, J: 4, K: 8, A: 1, E: 4, D: 8, C: 8, M: 16, P: 8, Q: 16 };
export type ColumnType = keyof typeof TYPE_BYTES;

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly repeat: number;
  readonly offset: number;
  readonly unit: string;
  readonly scale: number;
  readonly zero: number;
  /** The stored integer that means "no value". */
  readonly blank?: number;
  /** The same with every digit, for 64-bit integers. */
  readonly exactBlank?: bigint;
}

/** One loop for each type, so that each compiles to a plain strided load. */
function readStored(view: DataView, type: ColumnType, first: number, stride: number, out: Float64Array): void {
  const count = out.length;
  if (type === 'D') for (let i = 0; i < count; i++) out[i] = view.getFloat64(first + i * stride);
  else if (type === 'E') for (let i = 0; i < count; i++) out[i] = view.getFloat32(first + i * stride);
  else if (type === 'B') for (let i = 0; i < count; i++) out[i] = view.getUint8(first + i * stride);
  else if (type === 'I') for (let i = 0; i < count; i++) out[i] = view.getInt16(first + i * stride);
  else if (type === 'J') for (let i = 0; i < count; i++) out[i] = view.getInt32(first + i * stride);
  else for (let i = 0; i < count; i++) out[i] = Number(view.getBigInt64(first + i * stride));
}

/** Some consecutive rows of a table, decoded one column at a time. */
export class RowBlock {
  constructor(
    private readonly view: DataView,
    private readonly rowBytes: number,
    readonly firstRow: number,
  ) {}

  /** The physical values of a column, or of one element of a vector column; NaN where there is none. */
  numbers({ type, offset, scale, zero, blank, exactBlank }: Column, element: number = 0): Float64Array {
    const values = new Float64Array(this.view.byteLength / this.rowBytes);
    const first = offset + element * TYPE_BYTES[type];
    // Unsigned 64-bit integers are stored less 2⁶³. In doubles, adding that back would round away 11 bits.
    if (type === 'K' && Math.abs(zero) > Number.MAX_SAFE_INTEGER && Number.isFinite(zero) && scale === 1) {
      const exactZero = BigInt(zero);
      return values.map((_, i) => {
        const stored = this.view.getBigInt64(first + i * this.rowBytes);
        return stored === exactBlank ? NaN : Number(stored + exactZero);
      });
    }
    readStored(this.view, type, first, this.rowBytes, values);
    if (scale !== 1 || zero !== 0 || blank !== undefined) {
      for (let i = 0; i < values.length; i++) values[i] = values[i] === blank ? NaN : zero + scale * values[i];
    }
    return values;
  }
}

function readColumns(header: Header): Column[] {
  if (header.count('NAXIS') !== 2 || header.count('BITPIX') !== 8 || header.count('GCOUNT', 1) !== 1) {
    header.refuse('a binary table must have NAXIS 2, BITPIX 8 and GCOUNT 1');
  }
  const count = header.count('TFIELDS');
  if (count > MAX_COLUMNS) header.refuse(`TFIELDS is ${count}, above ${MAX_COLUMNS}`);
  const columns: Column[] = [];
  let offset = 0;
  for (let n = 1; n <= count; n++) {
    const form = header.word(`TFORM${n}`);
    const match = /^(\d*)([LXBIJKAEDCMPQ])/.exec(form) ?? header.refuse(`TFORM${n} is ${quote(form)}, not a format`);
    const type = match[2] as ColumnType;
    const repeat = Number(match[1] || 1);
    const blankText = header.word(`TNULL${n}`);
    columns.push({
      name: header.word(`TTYPE${n}`),
      type,
      repeat,
      offset,
      unit: header.text(`TUNIT${n}`) ?? '',
      scale: header.number(`TSCAL${n}`) ?? 1,
      zero: header.number(`TZERO${n}`) ?? 0,
      blank: 'BIJK'.includes(type) ? header.number(`TNULL${n}`) : undefined,
      exactBlank: type === 'K' && /^-?\d+$/.test(blankText) ? BigInt(blankText) : undefined,
    });
    offset += Math.ceil(repeat * TYPE_BYTES[type]);
  }
  const rowBytes = header.count('NAXIS1');
  if (offset > rowBytes) header.refuse(`the columns take ${offset} bytes, but NAXIS1 gives a row ${rowBytes}`);
  return columns;
}

/** A BINTABLE extension, read a block of rows at a time. Its columns are examined only if it is used. */
export class BinaryTable {
  private knownColumns?: Column[];

  constructor(
    readonly header: Header,
    private readonly dataOffset: number,
  ) {}

  get name(): string {
    return this.header.word('EXTNAME');
  }

  get rows(): number {
    return this.header.count('NAXIS2');
  }

  /** The columns that hold numbers. Names are in capitals. */
  get numericColumns(): Column[] {
    this.knownColumns ??= readColumns(this.header);
    return this.knownColumns.filter(({ type, repeat }) => 'BIJKED'.includes(type) && repeat > 0);
  }

  /** The first of these columns that exists and holds numbers. */
  column(...names: string[]): Column | undefined {
    const numeric = this.numericColumns;
    return names.flatMap((name) => numeric.filter((column) => column.name === name)).at(0);
  }

  /** @param file all that `parseFits` was given */
  allRows(file: Buffer): RowBlock {
    const rowBytes = this.header.count('NAXIS1');
    return new RowBlock(
      new DataView(file.buffer, file.byteOffset + this.dataOffset, this.rows * rowBytes),
      rowBytes,
      0,
    );
  }

  async *blocks(source: ByteSource): AsyncGenerator<RowBlock> {
    const { header, rows } = this;
    const rowBytes = header.count('NAXIS1');
    if (rowBytes > MAX_ROW_BYTES) header.refuse(`a row has ${rowBytes} bytes, above the limit of ${MAX_ROW_BYTES}`);
    const blockRows = Math.min(BLOCK_ROWS, Math.floor(MAX_BLOCK_BYTES / rowBytes));
    const reader = await source.open();
    try {
      await reader.skip(this.dataOffset);
      for (let row = 0; row < rows; row += blockRows) {
        const wanted = Math.min(blockRows, rows - row) * rowBytes;
        const bytes = await reader.read(wanted);
        if (bytes.length < wanted) header.refuse(`the file ends before row ${rows}`, 'copy or download it again');
        yield new RowBlock(new DataView(bytes.buffer, bytes.byteOffset, wanted), rowBytes, row);
      }
    } finally {
      await reader.close();
    }
  }
}
