// A file is written under another name, and takes its own only when it is whole.
import { closeSync, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { explainFileError } from '../input/input-error.js';

const ENDING = '.tmp';

export function draftPathOf(path: string): string {
  return `${path}.${process.pid}${ENDING}`;
}

/** Removes the drafts of a file that killed processes have left. No other process may be writing it. */
export function removeDrafts(path: string): void {
  const isDraft = (name: string): boolean => name.startsWith(`${basename(path)}.`) && name.endsWith(ENDING);
  for (const name of readdirSync(dirname(path)).filter(isDraft)) rmSync(join(dirname(path), name), { force: true });
}

/** Replaces a file whole or not at all, even if the process is killed or the disk fills. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const draft = draftPathOf(path);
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

/** A new name is safe from a loss of power only once its folder is on disk. Windows and some file systems cannot do it. */
export function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const file = openSync(folder, 'r');
  try {
    fsyncSync(file);
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP'].includes((error as NodeJS.ErrnoException).code ?? ''))
      throw explainFileError(error, folder);
  } finally {
    closeSync(file);
  }
}

/** Writes a file that the user named, making its folder if need be. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeAtomically(path, content);
}
