import { isAscii } from 'node:buffer';
import type { ByteSource } from './byte-source.js';
import { InputError } from './input-error.js';
import { MIB, detectEncoding, normaliseText } from './text.js';

const READ_BYTES = MIB;
/** V8 gives a string of over 128 KiB pages of its own, which is slow. */
const BLOCK_BYTES = 96 * 1024;
const MAX_LINE_CHARACTERS = 65_536;

/** Whole lines, each with its `\n`. */
export interface TextBlock {
  readonly text: string;
  readonly lines: number;
}

function streamDecoder(encoding: string): (bytes: Buffer) => string {
  const decoder = new TextDecoder(encoding);
  const holdsAscii = !encoding.startsWith('utf-16');
  // Copying is far quicker than decoding. The empty call ends any character that the last block left open.
  return (bytes) =>
    holdsAscii && isAscii(bytes)
      ? decoder.decode() + bytes.toString('latin1')
      : decoder.decode(bytes, { stream: true });
}

/** The number of line breaks. A line that is too long is refused, even before its end has come. */
function countLines(text: string, name: string, linesBefore: number): number {
  for (let start = 0, lines = 0; ; lines++) {
    const end = text.indexOf('\n', start);
    if ((end < 0 ? text.length : end) - start > MAX_LINE_CHARACTERS) {
      const problem = `the line has over ${MAX_LINE_CHARACTERS} characters`;
      throw new InputError(`${name}:${linesBefore + lines + 1}`, problem, 'check that it is the right file');
    }
    if (end < 0) return lines;
    start = end + 1;
  }
}

/** The text in pieces that end anywhere. */
async function* decodedPieces(source: ByteSource): AsyncGenerator<string> {
  const reader = await source.open();
  try {
    let bytes = await reader.read(READ_BYTES);
    const decode = streamDecoder(detectEncoding(bytes));
    for (; bytes.length > 0; bytes = await reader.read(READ_BYTES)) {
      for (let at = 0; at < bytes.length; at += BLOCK_BYTES) yield decode(bytes.subarray(at, at + BLOCK_BYTES));
    }
  } finally {
    await reader.close();
  }
}

/** A text of any length, a block at a time, decoded as `decodeText` does. */
export async function* textBlocks(source: ByteSource): AsyncGenerator<TextBlock> {
  let unfinished = '';
  let linesBefore = 0;
  for await (const piece of decodedPieces(source)) {
    const raw = unfinished + piece;
    // A carriage return at the very end may be the first half of a line ending.
    const heldBack = raw.endsWith('\r\r') ? 2 : raw.endsWith('\r') ? 1 : 0;
    const text = normaliseText(raw.slice(0, raw.length - heldBack));
    const lines = countLines(text, source.name, linesBefore);
    const end = text.lastIndexOf('\n') + 1;
    unfinished = text.slice(end) + '\r'.repeat(heldBack);
    linesBefore += lines;
    yield { text: text.slice(0, end), lines };
  }
  if (unfinished !== '') yield { text: `${unfinished.replaceAll('\r', '')}\n`, lines: 1 };
}
