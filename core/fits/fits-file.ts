import type { ByteSource } from '../input/byte-source.js';
import { InputError } from '../input/input-error.js';
import { BinaryTable } from './binary-table.js';
import { BLOCK_BYTES, Header } from './header.js';

const MAX_HEADER_BLOCKS = 2000;
const MAX_UNITS = 1000;
const MAX_AXES = 999;
const CUT_SHORT_CURE = 'copy or download the file again';

export interface FitsFile {
  readonly primary: Header;
  readonly tables: readonly BinaryTable[];
}

export function isFits(head: Buffer): boolean {
  return head.toString('latin1', 0, 9) === 'SIMPLE  =';
}

/** FITS standard 4.0, equation 2. */
function dataBytes(header: Header): number {
  const axes = header.count('NAXIS');
  if (axes === 0) return 0;
  if (axes > MAX_AXES) header.refuse(`NAXIS is ${axes}, above ${MAX_AXES}`);
  let values = 1;
  for (let axis = 1; axis <= axes; axis++) values *= header.count(`NAXIS${axis}`);
  const bytesPerValue = Math.abs(header.number('BITPIX') ?? 8) / 8;
  const bytes = bytesPerValue * header.count('GCOUNT', 1) * (header.count('PCOUNT', 0) + values);
  return Number.isSafeInteger(bytes) ? bytes : header.refuse('BITPIX and the axes give no possible size');
}

/**
 * Finds the tables of a file, with no I/O of its own. It yields how many bytes to pass over, and is answered with the
 * block after them, or with nothing if the file is too short for that.
 */
function* scan(name: string): Generator<number, FitsFile, Buffer | undefined> {
  const primary = new Header(name, 0);
  const tables: BinaryTable[] = [];
  let block = yield 0;
  for (let index = 0, offset = BLOCK_BYTES; index <= MAX_UNITS; index++) {
    // The standard allows other records after the last extension.
    if (index > 0 && block?.toString('latin1', 0, 8) !== 'XTENSION') return { primary, tables };
    const header: Header = index === 0 ? primary : new Header(name, index);
    for (let blocks = 1; ; blocks++, offset += BLOCK_BYTES, block = yield 0) {
      if (block?.length !== BLOCK_BYTES) header.refuse('the file ends inside this header', CUT_SHORT_CURE);
      if (header.addBlock(block)) break;
      if (blocks === MAX_HEADER_BLOCKS) header.refuse(`the header has no END in ${MAX_HEADER_BLOCKS} blocks`);
    }
    if (header.word('XTENSION') === 'BINTABLE') tables.push(new BinaryTable(header, offset));
    const paddedBytes = Math.ceil(dataBytes(header) / BLOCK_BYTES) * BLOCK_BYTES;
    block = (yield paddedBytes) ?? header.refuse('the file ends before the data of this header does', CUT_SHORT_CURE);
    offset += paddedBytes + BLOCK_BYTES;
  }
  throw new InputError(name, `it has over ${MAX_UNITS} extensions`, 'copy out the ones that are needed');
}

/** Reads every header and passes over the data, so that a file cut short is refused before any of it is used. */
export async function openFits(source: ByteSource): Promise<FitsFile> {
  const reader = await source.open();
  try {
    const steps = scan(source.name);
    let step = steps.next();
    while (!step.done) step = steps.next((await reader.skip(step.value)) ? await reader.read(BLOCK_BYTES) : undefined);
    return step.value;
  } finally {
    await reader.close();
  }
}

/** As `openFits`, for a file that is small enough to hold. */
export function parseFits(bytes: Buffer, name: string): FitsFile {
  const steps = scan(name);
  let step = steps.next();
  for (let start = 0; !step.done; start += BLOCK_BYTES) {
    start += step.value;
    step = steps.next(start <= bytes.length ? bytes.subarray(start, start + BLOCK_BYTES) : undefined);
  }
  return step.value;
}
