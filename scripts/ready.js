// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function step(what, command, args, options = {}) {
  console.error(`${what}…`);
  if (spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options }).status === 0) return;
  console.error(`${what} failed; the messages above give the cause.`);
  process.exit(1);
}

function isInstalled() {
  const locked = readJson('package-lock.json').packages;
  return Object.keys({ ...locked[''].dependencies, ...locked[''].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === locked[`node_modules/${name}`].version;
  });
}

function isBuilt() {
  const sources = readJson('tsconfig.json')
    .include.filter(existsSync)
    .flatMap((top) =>
      top.endsWith('.ts') ? top : readdirSync(top, { recursive: true }).map((file) => join(top, file)),
    );
  const builtMs = changedMs('dist/.built');
  return ['tsconfig.json', ...sources].every((path) => changedMs(path) < builtMs);
}

// A shell finds npm on every platform; on Windows it is a .cmd file.
if (!isInstalled()) step('Installing dependencies', 'npm ci --include=dev --ignore-scripts', [], { shell: true });
if (!isBuilt()) step('Building', process.execPath, ['scripts/build.js']);
