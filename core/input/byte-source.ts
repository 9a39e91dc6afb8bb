import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { Readable, pipeline } from 'node:stream';
import { createGunzip, gunzipSync } from 'node:zlib';
import { InputError, explainFileError, messageOf } from './input-error.js';
import { MIB } from './text.js';

const BLOCK_BYTES = MIB / 4;
/** Real tables and text shrink less than tenfold. A file that swells far more is made to exhaust its reader. */
const MAX_EXPANSION = 200;

/** Reads forward through a source, holding no more than was asked for. */
export interface ByteReader {
  /** The next `length` bytes; fewer only at the end. */
  read(length: number): Promise<Buffer>;
  /** Passes over `length` bytes; false if the source ends first. */
  skip(length: number): Promise<boolean>;
  close(): Promise<void>;
}

/** Bytes of any length that can be read many times: a file or a buffer, unpacked on the way if it is gzip. */
export interface ByteSource {
  readonly name: string;
  open(): Promise<ByteReader>;
}

function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

function streamReader(blocks: AsyncIterator<Buffer>): ByteReader {
  let held: Buffer = Buffer.alloc(0);
  async function take(length: number, keep?: Buffer[]): Promise<boolean> {
    for (let wanted = length; wanted > 0;) {
      if (held.length === 0) {
        const next = await blocks.next();
        if (next.done) return false;
        held = next.value;
      }
      const part = held.subarray(0, wanted);
      keep?.push(part);
      held = held.subarray(part.length);
      wanted -= part.length;
    }
    return true;
  }
  return {
    async read(length) {
      const parts: Buffer[] = [];
      await take(length, parts);
      return parts.length === 1 ? parts[0] : Buffer.concat(parts);
    },
    skip: (length) => take(length),
    close: async () => void (await blocks.return?.()),
  };
}

function damagedGzip(name: string, error: unknown): InputError {
  return new InputError(name, `the gzip data is damaged (${messageOf(error)})`, 'copy or download the file again');
}

async function* unpack(name: string, packed: Readable): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: BLOCK_BYTES });
  // The pipeline hands any error to the loop below, and closes the file when that loop ends early.
  pipeline(packed, gunzip, () => undefined);
  let unpackedBytes = 0;
  try {
    for await (const block of gunzip as AsyncIterable<Buffer>) {
      unpackedBytes += block.length;
      if (unpackedBytes > 16 * MIB + MAX_EXPANSION * gunzip.bytesWritten) {
        throw new InputError(name, `it unpacks to over ${MAX_EXPANSION} times its size`, 'unpack it yourself first');
      }
      yield block;
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw explainFileError(error, name);
    throw damagedGzip(name, error);
  }
}

/** The bytes themselves, unless they are gzip: for a file that is small enough to hold. */
export function unpackWhole(bytes: Buffer, name: string, limitBytes: number): Buffer {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: limitBytes }) : bytes;
  } catch (error) {
    if (!(error instanceof RangeError)) throw damagedGzip(name, error);
    throw new InputError(name, `it unpacks to more than the limit of ${limitBytes / MIB} MiB`, 'split it');
  }
}

async function fileReader(path: string): Promise<ByteReader> {
  const file = await open(path);
  const { size } = await file.stat();
  let position = 0;
  return {
    async read(length) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)));
      const { bytesRead } = await file.read(bytes, 0, bytes.length, position);
      position += bytesRead;
      return bytes.subarray(0, bytesRead);
    },
    async skip(length) {
      const fits = position + length <= size;
      position = Math.min(size, position + length);
      return fits;
    },
    close: () => file.close(),
  };
}

/** The first `length` bytes. */
export async function headOf(source: ByteSource, length: number): Promise<Buffer> {
  const reader = await source.open();
  return reader.read(length).finally(() => reader.close());
}

export async function fileSource(path: string): Promise<ByteSource> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) {
      const kind = stats.isDirectory() ? 'a folder' : 'a pipe or device, which cannot be read twice';
      throw new InputError(path, `this is ${kind}`, 'name a file');
    }
    const plain = { name: path, open: () => fileReader(path) };
    if (!isGzip(await headOf(plain, 2))) return plain;
    return { name: path, open: async () => streamReader(unpack(path, createReadStream(path))) };
  } catch (error) {
    throw explainFileError(error, path);
  }
}

export function bufferSource(name: string, bytes: Uint8Array): ByteSource {
  async function* blocks(): AsyncGenerator<Buffer> {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (isGzip(buffer)) yield* unpack(name, Readable.from([buffer]));
    else yield buffer;
  }
  return { name, open: async () => streamReader(blocks()) };
}
