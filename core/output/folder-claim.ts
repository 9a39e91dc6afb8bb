// A running flight or ground process leaves a note in its folder, which keeps a second one out. The ground's also tells
// the command line where the console is. Only its owner can read it, since it holds the token.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, explainFileError } from '../input/input-error.js';
import { parseJson, refuseNewer } from '../input/stored-json.js';

export interface ConsoleAddress {
  readonly origin: string;
  readonly token: string;
}

export type Claim = { readonly pid: number } & Partial<ConsoleAddress>;

const VERSION = 1;
const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const BOOT_ID_PATH = '/proc/sys/kernel/random/boot_id';

function claimPath(folder: string): string {
  return join(folder, 'running.json');
}

/** After a loss of power, some other process may have the id in the note. Linux, at least, can tell. */
function bootId(): string | undefined {
  return existsSync(BOOT_ID_PATH) ? readFileSync(BOOT_ID_PATH, 'utf8').trim() : undefined;
}

/** A process that has been killed keeps its id, and takes signals, until its parent has waited for it. */
function isUnreaped(pid: number): boolean {
  try {
    if (process.platform === 'linux') return /\) [ZX] [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8', stdio: 'pipe' })
      .trim()
      .startsWith('Z');
  } catch {
    return false;
  }
}

function isAlive(pid: unknown): boolean {
  try {
    return typeof pid === 'number' && pid > 0 && process.kill(pid, 0) && !isUnreaped(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** The claim on a folder, if the process that made it still runs. */
export function readClaim(folder: string): Claim | undefined {
  try {
    const claim = parseJson(readFileSync(claimPath(folder), 'utf8'));
    refuseNewer(Number(claim.version), VERSION, claimPath(folder));
    const isOfThisBoot = claim.boot === undefined || claim.boot === bootId();
    return isOfThisBoot && isAlive(claim.pid) ? (claim as Claim) : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw explainFileError(error, claimPath(folder));
  }
}

export function claimFolder(folder: string, address?: ConsoleAddress): void {
  const { pid = process.pid } = readClaim(folder) ?? {};
  if (pid !== process.pid) {
    const cure = `stop it or choose another folder; if that process is something else, delete ${claimPath(folder)}`;
    throw new InputError(folder, `xnav process ${pid} is using this folder`, cure);
  }
  try {
    mkdirSync(folder, { recursive: true });
    const note = { version: VERSION, pid, boot: bootId(), origin: address?.origin, token: address?.token };
    writeFileSync(claimPath(folder), JSON.stringify(note), { mode: 0o600 });
  } catch (error) {
    // A full disk must not keep the operators from their spacecraft.
    if (!NO_ROOM.includes((error as NodeJS.ErrnoException).code ?? '')) throw explainFileError(error, folder);
  }
}

export function releaseFolder(folder: string): void {
  rmSync(claimPath(folder), { force: true });
}
