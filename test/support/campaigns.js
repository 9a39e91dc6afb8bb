import { appendFileSync, cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bundledPath } from '#core/bundled.js';
import { scratchFile, scratchFolder } from './xnav.js';

/** Twelve quick cases, and an orbit that hits the Earth. */
export function smallCampaign() {
  const text = `
scenario: thesis-geo
set: { duration: 1h }
sweep:
  orbit.smaKm: [9000, 42158]
  orbit.ecc: [0, 0.5]
seeds: 4
`;
  return scratchFile('small.yaml', text);
}

export function resultFiles(folder) {
  return ['cases.csv', 'campaign.json'].map((name) => readFileSync(join(folder, name), 'utf8'));
}

export function journalledCases(folder) {
  const path = join(folder, 'journal.jsonl');
  return existsSync(path) ? readFileSync(path, 'utf8').split('\n').length - 1 : 0;
}

/** The command line of a copy of this build, with a line added to its flight software. */
export function changedBuild() {
  const root = scratchFolder();
  for (const name of ['dist', 'package.json']) cpSync(bundledPath(name), join(root, name), { recursive: true });
  for (const name of ['node_modules', 'configs', 'proto']) symlinkSync(bundledPath(name), join(root, name), 'junction');
  appendFileSync(join(root, 'dist/fsw/flight-software.js'), '// changed\n');
  return join(root, 'dist/cli/main.js');
}
