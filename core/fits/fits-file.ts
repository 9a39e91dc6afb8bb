import { type ByteReader, type ByteSource, headOf } from '../input/byte-source.js';
import { InputError } from '../input/input-error.js';
import { BinaryTable } from './binary-table.js';
import { BLOCK_BYTES, Header } from './header.js';

const MOST_HEADER_BLOCKS = 2000;
const MOST_UNITS = 1000;
const MOST_AXES = 999;
const CUT_SHORT_CURE = 'copy or download the file again';

export interface FitsFile {
  readonly primary: Header;
  readonly tables: readonly BinaryTable[];
}

export async function isFits(source: ByteSource): Promise<boolean> {
  return (await headOf(source, 9)).toString('latin1') === 'SIMPLE  =';
}

/** FITS standard 4.0, equation 2. */
function dataBytes(header: Header): number {
  const axes = header.count('NAXIS');
  if (axes === 0) return 0;
  if (axes > MOST_AXES) header.refuse(`NAXIS is ${axes}, above ${MOST_AXES}`);
  let values = 1;
  for (let axis = 1; axis <= axes; axis++) values *= header.count(`NAXIS${axis}`);
  const bytesPerValue = Math.abs(header.number('BITPIX') ?? 8) / 8;
  const bytes = bytesPerValue * header.count('GCOUNT', 1) * (header.count('PCOUNT', 0) + values);
  return Number.isSafeInteger(bytes) ? bytes : header.refuse('BITPIX and the axes give no possible size');
}

/** Reads blocks into `header` up to its END card, and returns their size. */
async function readHeader(reader: ByteReader, header: Header, firstBlock: Buffer): Promise<number> {
  for (let block = firstBlock, blocks = 1; blocks <= MOST_HEADER_BLOCKS; blocks++) {
    if (block.length < BLOCK_BYTES) header.refuse('the file ends inside this header', CUT_SHORT_CURE);
    if (header.addBlock(block)) return blocks * BLOCK_BYTES;
    block = await reader.read(BLOCK_BYTES);
  }
  return header.refuse(`the header has no END within the limit of ${MOST_HEADER_BLOCKS} blocks`);
}

/** Reads every header and passes over the data, so that a file cut short is refused before any of it is used. */
export async function openFits(source: ByteSource): Promise<FitsFile> {
  const reader = await source.open();
  const primary = new Header(source.name, 0);
  const tables: BinaryTable[] = [];
  try {
    for (let index = 0, offset = 0; index <= MOST_UNITS; index++) {
      const block = await reader.read(BLOCK_BYTES);
      // The standard allows other records after the last extension.
      if (index > 0 && block.toString('latin1', 0, 8) !== 'XTENSION') return { primary, tables };
      const header = index === 0 ? primary : new Header(source.name, index);
      offset += await readHeader(reader, header, block);
      const bytes = dataBytes(header);
      if (!(await reader.skip(bytes)))
        header.refuse('the file ends before the data of this header does', CUT_SHORT_CURE);
      if (header.word('XTENSION') === 'BINTABLE') tables.push(new BinaryTable(source, header, offset));
      const padding = (BLOCK_BYTES - (bytes % BLOCK_BYTES)) % BLOCK_BYTES;
      await reader.skip(padding);
      offset += bytes + padding;
    }
    throw new InputError(source.name, `it has over ${MOST_UNITS} extensions`, 'copy out the ones that are needed');
  } finally {
    await reader.close();
  }
}
