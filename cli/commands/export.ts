import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { TextFile } from '../../core/output/text-file.js';
import { keepHeapSmall } from '../../core/steady-heap.js';
import { exportNames, exportText, hasEstimates } from '../../ground/archive/export.js';
import { readArchive } from '../../ground/archive/telemetry-archive.js';
import { type JsonFlag, printResult, warn } from '../print.js';
import { DEFAULT_GROUND_FOLDER } from '../station-flags.js';

interface Flags extends JsonFlag {
  readonly out: string;
  readonly only?: string[];
}

function run(source: string, flags: Flags): void {
  keepHeapSmall();
  const archive = readArchive(source);
  const isEmpty = !hasEstimates(archive);
  if (isEmpty) warn('the archive holds no estimate');
  const names = flags.only ?? exportNames.filter((name) => !isEmpty || !name.endsWith('.oem'));
  const texts = names.map((name) => exportText(name, archive));
  const files = names.map((name) => join(flags.out, name));
  mkdirSync(flags.out, { recursive: true });
  texts.forEach((pieces, index) => {
    const file = new TextFile(files[index]);
    for (const piece of pieces) file.write(piece);
    file.close();
  });
  const { damaged, repeated } = archive.tally;
  if (damaged > 0) warn(`damaged records were left out: ${damaged}`);
  if (repeated > 0) warn(`estimates and measurements that a restarted flight sent again were left out: ${repeated}`);
  printResult(
    flags,
    { files, damaged, repeated },
    files.map((file) => `Wrote ${file}`),
  );
}

export function define(command: Command): void {
  command
    .argument('[archive]', "the ground station's folder, or an archive file", DEFAULT_GROUND_FOLDER)
    .option('--out <folder>', 'where to write', 'out/export')
    .option('--only <names...>', 'of estimate.oem, estimates.csv, measurements.csv, events.csv and status.csv')
    .action(run);
}
