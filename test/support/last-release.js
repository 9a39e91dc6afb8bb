import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bundledPath } from '#core/bundled.js';
import { scratchFolder } from './xnav.js';

const COMMIT = 'cfe2150';

export const NO_HISTORY = `this copy has no git history to build commit ${COMMIT} from`;

/**
 * The folder of release 0.1.0, built from this repository's history; undefined where that is absent.
 * XNAV_LAST_RELEASE names a folder in which it is already built.
 */
export function lastReleaseFolder() {
  if (process.env.XNAV_LAST_RELEASE) return process.env.XNAV_LAST_RELEASE;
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
  return root;
}

/** Its command line. */
export function buildLastRelease() {
  const root = lastReleaseFolder();
  return root && join(root, 'dist/cli/main.js');
}

/** A row of `npm run perf` for how much more time or memory another row shows than the release's figure. */
export function besideRelease({ value, unit, atMost }, before, rounds = 1) {
  return {
    work: '  beside the last release',
    value: atMost === undefined ? before / value : value / before,
    unit: 'times its cost',
    atMost: 1.2,
    method: `  ${Number(value.toPrecision(3))} against its ${Number(before.toPrecision(3))} ${unit}; ${rounds > 1 ? `medians of ${rounds} turns each` : 'one turn each'}`,
  };
}
