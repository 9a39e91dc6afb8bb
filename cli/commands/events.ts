import type { Command } from 'commander';
import { parseUtc } from '../../core/time/parse-time.js';
import { exportEvents } from '../../hil/replay/export/export-events.js';
import { type ClockFlag, addClockFlag } from '../mission-flags.js';
import { type JsonFlag, printResult, warn } from '../print.js';

interface Flags extends JsonFlag, ClockFlag {
  readonly out: string;
  readonly epoch?: string;
  readonly board?: string;
}

export function define(command: Command): void {
  addClockFlag(command)
    .argument('<file>', "a recording (MCAP), events as CSV or FITS, or a board's saved capture")
    .option('--out <dir>', 'the folder for the FITS files', 'events')
    .option('--epoch <utc>', 'what seconds count from, in a CSV file or capture that does not say')
    .option('--board <format>', 'the format of a saved capture: a bundled name, or a file')
    .action(async (path: string, flags: Flags) => {
      const epoch = flags.epoch === undefined ? undefined : parseUtc(flags.epoch, '--epoch');
      const { files, warnings } = await exportEvents(path, flags.out, epoch, {
        board: flags.board,
        clockFile: flags.clockFile,
      });
      warnings.forEach((warning) => warn(warning));
      const lines = files.map(
        (file) => `${file.path}: ${file.events} events, ${Math.round(file.exposureS)} s of good time`,
      );
      printResult(flags, { files, warnings }, lines);
    });
}
