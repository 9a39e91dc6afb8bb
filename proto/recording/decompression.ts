// xnav writes its chunks plain. Other tools, such as `mcap compress`, pack them.
import type { DecompressHandlers } from '@mcap/core';
import { MIB } from '../../core/input/text.js';
import { RECORD_PREFIX_BYTES } from './layout.js';

/** A chunk starts with two times, its size when unpacked, a checksum, and the length and name of its compression. */
const SIZE_AT = RECORD_PREFIX_BYTES + 16;
const NAME_LENGTH_AT = SIZE_AT + 12;

/** Unpacks zstd, lz4 and bz2. Their code takes 150 ms to load, so that waits for the first chunk to need it. */
export class Decompression {
  readonly handlers: DecompressHandlers = {};

  constructor(private readonly mostBytes: number) {}

  /** Readies `handlers` for this chunk record. */
  async prepareFor(chunk: Buffer): Promise<void> {
    if (chunk.length < NAME_LENGTH_AT + 4 || chunk.readUInt32LE(NAME_LENGTH_AT) === 0) return;
    if (chunk.readBigUInt64LE(SIZE_AT) > this.mostBytes)
      throw new Error(`a chunk unpacks to over ${this.mostBytes / MIB} MiB`);
    const { loadDecompressHandlers } = await import('@mcap/support');
    Object.assign(this.handlers, await loadDecompressHandlers());
  }
}
