import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../core/input/input-error.js';
import { readClaim } from '../../core/output/folder-claim.js';

/** Where a run's processes keep their logs, checkpoints and archive. It starts empty, so that no run resumes another. */
export class WorkFolder {
  readonly path: string;

  /** With no `out`, it is temporary. */
  constructor(private readonly out?: string) {
    this.path = out === undefined ? mkdtempSync(join(tmpdir(), 'xnav-')) : resolve(out, 'xnav-processes');
    if (readClaim(this.ground)) {
      throw new InputError(String(out), 'another run is using this folder', 'wait for it, or give another --out');
    }
    rmSync(this.path, { recursive: true, force: true });
    mkdirSync(this.path, { recursive: true });
  }

  get ground(): string {
    return join(this.path, 'ground');
  }

  get flight(): string {
    return join(this.path, 'flight');
  }

  logFile(name: string): string {
    return join(this.path, `${name}.log`);
  }

  release(): void {
    if (this.out === undefined) rmSync(this.path, { recursive: true, force: true });
  }
}
