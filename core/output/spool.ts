import { appendFileSync, closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { MIB } from '../input/text.js';
import { draftPathOf } from './drafts.js';
import { TextChunks } from './text-chunks.js';

/** Text that must wait for the end of a file. All but the last of it waits on disk, in a file with no name to leave behind. */
export class Spool {
  private readonly chunks = new TextChunks((chunk) => this.take(chunk));
  private file?: number;
  private isClosing = false;

  constructor(private readonly path: string) {}

  write(text: string): void {
    this.chunks.write(text);
  }

  /** Appends it all to the file at `path`. */
  close(): void {
    const { file } = this;
    if (file !== undefined) {
      const bytes = Buffer.allocUnsafe(MIB);
      for (let at = 0, length; (length = readSync(file, bytes, 0, bytes.length, at)) > 0; at += length)
        appendFileSync(this.path, bytes.subarray(0, length));
      closeSync(file);
    }
    this.isClosing = true;
    this.chunks.flush();
  }

  private take(chunk: Uint8Array): void {
    if (this.isClosing) return appendFileSync(this.path, chunk);
    if (this.file === undefined) {
      const draft = draftPathOf(this.path);
      this.file = openSync(draft, 'w+');
      rmSync(draft);
    }
    writeFileSync(this.file, chunk);
  }
}
