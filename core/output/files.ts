import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { explainFileError } from '../input/input-error.js';

/** Replaces a file whole or not at all, even if the process is killed or the disk fills. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const file = openSync(draft, 'w');
    try {
      writeFileSync(file, content);
      fsyncSync(file);
      renameSync(draft, path);
    } finally {
      closeSync(file);
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw explainFileError(error, path);
  }
}

/** Moves `run.mcap` to the first of `run-1.mcap`, `run-2.mcap`... that is free, and gives that path. */
export function setAside(path: string): string {
  const { dir, name, ext } = parse(path);
  for (let number = 1; ; number++) {
    const aside = join(dir, `${name}-${number}${ext}`);
    if (existsSync(aside)) continue;
    renameSync(path, aside);
    return aside;
  }
}

/** Writes a file that the user named, making its folder if need be. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeAtomically(path, content);
}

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

/** A user's text as one harmless path segment or topic level. Different texts stay different. */
export function safeName(text: string): string {
  return Array.from(Buffer.from(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[A-Za-z0-9_-]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  }).join('');
}
