import type { ByteSource } from './byte-source.js';
import { InputError } from './input-error.js';
import { MIB, detectEncoding, normaliseText } from './text.js';

const BLOCK_BYTES = MIB / 4;
const MAX_LINE_CHARACTERS = 65_536;

/** The lines of a text of any length, a block at a time, decoded as `decodeText` does. */
export async function* textLines(source: ByteSource): AsyncGenerator<string[]> {
  const reader = await source.open();
  try {
    let bytes = await reader.read(BLOCK_BYTES);
    const decoder = new TextDecoder(detectEncoding(bytes));
    let unfinished = '';
    for (let linesBefore = 0; bytes.length > 0; bytes = await reader.read(BLOCK_BYTES)) {
      const text = unfinished + decoder.decode(bytes, { stream: true });
      // A carriage return at the very end may be the first half of a line ending.
      const heldBack = text.endsWith('\r\r') ? 2 : text.endsWith('\r') ? 1 : 0;
      const lines = normaliseText(text.slice(0, text.length - heldBack)).split('\n');
      const long = lines.findIndex((line) => line.length > MAX_LINE_CHARACTERS);
      if (long >= 0) {
        const problem = `the line has over ${MAX_LINE_CHARACTERS} characters`;
        throw new InputError(`${source.name}:${linesBefore + long + 1}`, problem, 'check that it is the right file');
      }
      unfinished = lines.pop() + '\r'.repeat(heldBack);
      linesBefore += lines.length;
      yield lines;
    }
    if (unfinished !== '') yield [unfinished.replaceAll('\r', '')];
  } finally {
    await reader.close();
  }
}
