import { existsSync, statSync } from 'node:fs';

export function isFile(path: string): boolean {
  return existsSync(path) && !statSync(path).isDirectory();
}

/** Whether the user named a file, rather than something bundled. A missing file still looks like one. */
export function isPath(nameOrPath: string): boolean {
  return isFile(nameOrPath) || /[./\\]/.test(nameOrPath);
}
