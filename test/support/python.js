import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { bundledPath } from '#core/bundled.js';
import { skip } from './needs.js';

export const kitFile = (name) => bundledPath('examples', 'python', name);

const IMPORTS = ['-c', 'import google.protobuf, numpy, serial'];
let found;

/** A Python that has the kit's packages; skips the test without one. Pass mocha's `this`. */
export function needPython(context) {
  found ??= ['/usr/bin/python3', 'python3'].find((python) => spawnSync(python, IMPORTS).status === 0);
  return found ?? skip(context, 'no python3 has protobuf, NumPy and pyserial');
}

/** What a script of the kit prints, one JSON value a line. */
export async function jsonLines(python, script, ...args) {
  const { stdout } = await promisify(execFile)(python, [kitFile(script), ...args]);
  return stdout.trim().split('\n').map(JSON.parse);
}
