import { existsSync, renameSync } from 'node:fs';
import { join, parse } from 'node:path';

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

/** A user's text as one harmless path segment or topic level. Different texts stay different. */
export function safeName(text: string): string {
  return Array.from(Buffer.from(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[A-Za-z0-9_-]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  }).join('');
}
