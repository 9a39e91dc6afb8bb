import { join } from 'node:path';

/** The path of a file that ships with the package, given from the package's root. */
export function bundledPath(...parts: string[]): string {
  return join(import.meta.dirname, '..', '..', ...parts);
}
