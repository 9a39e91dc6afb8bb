import { closeSync, openSync, writeFileSync } from 'node:fs';
import { explainFileError } from '../input/input-error.js';

const FLUSH_CHARACTERS = 65_536;

/** Writes text of any length to a file in constant memory. */
export class TextFile {
  private readonly file: number;
  private pending = '';

  constructor(readonly path: string) {
    this.file = openSync(path, 'w');
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    closeSync(this.file);
  }

  private flush(): void {
    try {
      writeFileSync(this.file, this.pending);
    } catch (error) {
      throw explainFileError(error, this.path);
    }
    this.pending = '';
  }
}
