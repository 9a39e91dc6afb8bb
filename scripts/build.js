// Compiles the TypeScript into dist/. Types are checked by `npm run typecheck`, which keeps this step quick.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import './generate-types.js';

const root = join(import.meta.dirname, '..');
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const isForPackage = process.argv.includes('--declarations');
const flags = ['--noCheck', ...(isForPackage ? ['--declaration'] : [])];

// The compiler leaves the output of a deleted source in place, and that must not be shipped.
if (isForPackage) rmSync(join(root, 'dist'), { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
if (status !== 0) process.exit(1);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
writeFileSync(join(root, 'dist/.built'), '');
