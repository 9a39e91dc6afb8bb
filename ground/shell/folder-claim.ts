// A running ground process leaves a note in its folder. It keeps a second one out, and tells the command line where
// the console is. Only its owner can read it, since it holds the token.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, explainFileError } from '../../core/input/input-error.js';
import { parseJson, refuseNewer } from '../archive/file-header.js';

export interface ConsoleAddress {
  readonly origin: string;
  readonly token: string;
}

export type Claim = { readonly pid: number } & Partial<ConsoleAddress>;

const VERSION = 1;

function claimPath(folder: string): string {
  return join(folder, 'running.json');
}

function isAlive(pid: unknown): boolean {
  try {
    return typeof pid === 'number' && pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** The claim on a folder, if the process that made it still runs. */
export function readClaim(folder: string): Claim | undefined {
  try {
    const claim = parseJson(readFileSync(claimPath(folder), 'utf8'));
    refuseNewer(Number(claim.version), VERSION, claimPath(folder));
    return isAlive(claim.pid) ? (claim as Claim) : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw explainFileError(error, claimPath(folder));
  }
}

export function claimFolder(folder: string, address?: ConsoleAddress): void {
  const { pid = process.pid } = readClaim(folder) ?? {};
  if (pid !== process.pid) {
    const cure = `stop it or choose another folder; if that process is something else, delete ${claimPath(folder)}`;
    throw new InputError(folder, `the ground station of process ${pid} is using this folder`, cure);
  }
  try {
    mkdirSync(folder, { recursive: true });
    const note = { version: VERSION, pid, origin: address?.origin, token: address?.token };
    writeFileSync(claimPath(folder), JSON.stringify(note), { mode: 0o600 });
  } catch (error) {
    // A full disk must not keep the operators from their spacecraft.
    if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw explainFileError(error, folder);
  }
}

export function releaseFolder(folder: string): void {
  rmSync(claimPath(folder), { force: true });
}
