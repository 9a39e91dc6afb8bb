import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function skip(context, reason) {
  if (process.env.XNAV_REQUIRE_ALL) throw new Error(`${reason}, and XNAV_REQUIRE_ALL forbids skipping`);
  console.log(`\n  skipped ${context.test.fullTitle()}: ${reason}`);
  context.skip();
}

/** The path of a program that the test needs; skips the test without it. Pass mocha's `this`. */
export function needProgram(context, name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find(existsSync) ?? skip(context, `${name} is not installed`);
}

/** The path of a reference file; skips the test without it. Pass mocha's `this`. */
export function needReference(context, ...parts) {
  const root = process.env.XNAV_REFERENCE_DIR;
  const path = root && join(root, ...parts);
  return path && existsSync(path) ? path : skip(context, `XNAV_REFERENCE_DIR does not lead to ${parts.join('/')}`);
}
