import { closeSync, openSync, writeFileSync } from 'node:fs';
import { explainFileError } from '../input/input-error.js';
import { TextChunks } from './text-chunks.js';

/** Writes text of any length to a file in constant memory. */
export class TextFile {
  private readonly file: number;
  private readonly chunks = new TextChunks((chunk) => this.append(chunk));

  constructor(readonly path: string) {
    this.file = openSync(path, 'w');
  }

  write(text: string): void {
    this.chunks.write(text);
  }

  close(): void {
    this.chunks.flush();
    closeSync(this.file);
  }

  private append(chunk: Uint8Array): void {
    try {
      writeFileSync(this.file, chunk);
    } catch (error) {
      throw explainFileError(error, this.path);
    }
  }
}
