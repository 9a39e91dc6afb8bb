import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const XNAV = join(import.meta.dirname, '../../dist/cli/main.js');

let root;

/** A new empty folder, removed when the process ends. */
export function scratchFolder() {
  if (!root) {
    root = mkdtempSync(join(tmpdir(), 'xnav-test-'));
    process.on('exit', () => rmSync(root, { recursive: true, force: true }));
  }
  return mkdtempSync(join(root, 't'));
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Runs the command line to its end, in a scratch folder. `json` is stdout parsed, under `--json`. */
export function xnav(args, options = {}) {
  return new Promise((resolve) => {
    const settings = { cwd: scratchFolder(), timeout: 300_000, maxBuffer: 2 ** 26, ...options };
    execFile(process.execPath, [XNAV, ...args], settings, (error, stdout, stderr) => {
      const json = args.includes('--json') && stdout ? JSON.parse(stdout) : undefined;
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr, json });
    });
  });
}
