import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bundledPath } from '#core/bundled.js';
import { scratchFolder } from './xnav.js';

const COMMIT = 'cfe2150';

/**
 * The command line of release 0.1.0, built from this repository's history; undefined where that is absent.
 * XNAV_LAST_RELEASE names a folder in which it is already built.
 */
export function buildLastRelease() {
  if (process.env.XNAV_LAST_RELEASE) return join(process.env.XNAV_LAST_RELEASE, 'dist/cli/main.js');
  const root = scratchFolder();
  try {
    execFileSync('git', ['archive', '--output', join(root, 'release.tar'), COMMIT], {
      cwd: bundledPath(),
      stdio: 'ignore',
    });
  } catch {
    return undefined;
  }
  execFileSync('tar', ['-xf', 'release.tar'], { cwd: root });
  symlinkSync(bundledPath('node_modules'), join(root, 'node_modules'), 'junction');
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: root, stdio: 'inherit' });
  return join(root, 'dist/cli/main.js');
}
