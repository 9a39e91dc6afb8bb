import { closeSync, openSync, readSync } from 'node:fs';
import { explainFileError } from '../../core/input/input-error.js';

/** A file in pieces from `position` on, in constant memory. */
export function* readChunks(path: string, position: number = 0, chunkBytes: number = 65_536): Generator<Buffer> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (;;) {
      const chunk = Buffer.allocUnsafe(chunkBytes);
      const length = readSync(file, chunk, 0, chunkBytes, position);
      if (length === 0) return;
      position += length;
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    throw explainFileError(error, path);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
