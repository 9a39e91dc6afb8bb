// Compiles the TypeScript into dist/. Types are checked by `npm run typecheck`, which keeps this step quick.
import { spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import './generate-types.js';

const root = join(import.meta.dirname, '..');
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const flags = ['--noCheck', ...(process.argv.includes('--declarations') ? ['--declaration'] : [])];

const { status } = spawnSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: ['ignore', 2, 2] });
if (status !== 0) process.exit(1);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
writeFileSync(join(root, 'dist/.built'), '');
