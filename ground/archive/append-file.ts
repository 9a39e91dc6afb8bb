import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { explainFileError, messageOf } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import { type FileFormat, headerOf, readHeader } from './file-header.js';
import { readChunks } from './read-chunks.js';

const MAX_HELD_BYTES = 16 * MIB;

/**
 * A file that only grows. Each record goes to the operating system at once, so a kill loses at most a torn last one.
 * While the disk refuses them, records wait in memory; past a limit, new ones are shed and counted.
 */
export class AppendFile {
  /** Why writing has stopped, for as long as it has. */
  problem?: string;
  shed = 0;
  /** The file held records when it was opened. */
  readonly isResumed: boolean;
  private readonly file: number;
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private isSynced = false;

  constructor(
    readonly path: string,
    format: FileFormat,
    private readonly maxHeldBytes: number = MAX_HELD_BYTES,
  ) {
    const header = Buffer.from(headerOf(format));
    try {
      this.file = openSync(path, 'a+');
    } catch (error) {
      throw explainFileError(error, path);
    }
    const [head = Buffer.alloc(0)] = readChunks(path);
    const isTorn = head.length < header.length && header.subarray(0, head.length).equals(head);
    if (isTorn) this.append(header.subarray(head.length));
    else readHeader(head, format, path);
    this.isResumed = head.length > header.length;
  }

  /** Records that wait for the disk. */
  get waiting(): number {
    return this.held.length;
  }

  /** There is still room for a record of any size, but whatever can wait elsewhere should. */
  get isCrowded(): boolean {
    return this.heldBytes > this.maxHeldBytes / 2;
  }

  append(record: Uint8Array): void {
    if (this.heldBytes + record.length > this.maxHeldBytes) return void this.shed++;
    this.held.push(record);
    this.heldBytes += record.length;
    if (!this.problem) this.flush();
  }

  /** Writes what is held; the way to try again once writing has stopped. */
  flush(): void {
    let done = 0;
    try {
      while (done < this.held.length) {
        this.isSynced = false;
        const written = writeSync(this.file, this.held[done]);
        this.heldBytes -= written;
        if (written === this.held[done].length) done++;
        else this.held[done] = this.held[done].subarray(written);
      }
      this.problem = undefined;
    } catch (error) {
      this.problem = messageOf(explainFileError(error, this.path));
    }
    this.held = this.held.slice(done);
  }

  /** Also guards what has been written against a loss of power. */
  sync(): void {
    this.flush();
    try {
      if (!this.isSynced) fsyncSync(this.file);
      this.isSynced = true;
    } catch (error) {
      this.problem = messageOf(explainFileError(error, this.path));
    }
  }

  close(): void {
    this.sync();
    closeSync(this.file);
  }
}
