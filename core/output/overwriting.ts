import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../input/input-error.js';

/** The same for every path that leads to one file, through links or another letter case. */
export function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

/** Refuses to write over a file that the command reads, or to write two things to one file. Unset flags are skipped. */
export function refuseOverwriting(outputs: readonly unknown[], inputs: readonly unknown[]): void {
  const isPath = (flag: unknown): flag is string => typeof flag === 'string';
  const taken = new Set(inputs.filter(isPath).map(identityOf));
  for (const path of outputs.filter(isPath)) {
    const identity = identityOf(path);
    if (taken.has(identity)) throw new InputError(path, 'this command uses that file already', 'write to another');
    taken.add(identity);
  }
}
