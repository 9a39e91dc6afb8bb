// `node test/released/keep.js NAME` keeps this build's interface, and the files of a short run, in `fixtures/NAME`.
// Run it when a release adds to the interface or changes a stored format. Never change what an earlier one has kept.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { bundledPath } from '#core/bundled.js';
import { decodeState, encodeState } from '#ground/archive/state-file.js';
import { scratchFolder, xnav } from '../support/xnav.js';
import { interfaceLines } from './interface.js';

const SCENARIO = `version: 1
epoch: 2017-02-25T00:00:00Z
duration: 10min
orbit: { smaKm: 42158 }
pulsars: [J0437-4715]
ground: { tableLength: 6h }
`;

const folder = join(import.meta.dirname, 'fixtures', process.argv[2]);
mkdirSync(folder);
writeFileSync(join(folder, 'interface.txt'), `${(await interfaceLines()).join('\n')}\n`);
writeFileSync(join(folder, 'scenario.yaml'), SCENARIO);

const out = scratchFolder();
const { code, stderr } = await xnav(['run', 'scenario.yaml', '--record', 'run.mcap', '--out', out], { cwd: folder });
if (code !== 0) throw new Error(stderr);
for (const file of ['flight/checkpoint', 'ground/telemetry.xnav', 'ground/audit.jsonl'])
  cpSync(join(out, 'xnav-processes', file), join(folder, file));

// The ground's state names the bundled files by where they lie on this computer.
const state = decodeState(readFileSync(join(out, 'xnav-processes/ground/state.jsonl')), 'state');
for (const { par } of Object.values(state.models.sources)) par.path = relative(bundledPath(), par.path);
writeFileSync(join(folder, 'ground/state.jsonl'), encodeState(state));
