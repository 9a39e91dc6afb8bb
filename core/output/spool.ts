import { appendFileSync, closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { MIB } from '../input/text.js';
import { draftPathOf } from './drafts.js';

/** Text that must wait for the end of a file. Past a mebibyte it waits on disk, in a file with no name to leave behind. */
export class Spool {
  private text = '';
  private file?: number;

  constructor(private readonly path: string) {}

  write(text: string): void {
    this.text += text;
    if (this.text.length < MIB) return;
    if (this.file === undefined) {
      const draft = draftPathOf(this.path);
      this.file = openSync(draft, 'w+');
      rmSync(draft);
    }
    writeFileSync(this.file, this.text);
    this.text = '';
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
    if (this.text !== '') appendFileSync(this.path, this.text);
  }
}
