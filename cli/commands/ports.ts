import type { Command } from 'commander';
import { type JsonFlag, printResult } from '../print.js';

export function register(program: Command): void {
  program
    .command('ports')
    .description("list this computer's serial ports, and the bundled board formats")
    .action(async (flags: JsonFlag) => {
      const { listPorts } = await import('../../proto/adapters/ports.js');
      const { bundledBoardNames } = await import('../../proto/adapters/board-config.js');
      const ports = await listPorts();
      const boards = bundledBoardNames();
      const width = Math.max(...ports.map(({ address }) => address.length));
      const rows = ports.map(({ address, description }) => `${address.padEnd(width)}  ${description}`.trimEnd());
      const found = rows.length > 0 ? rows : ['No serial port was found.'];
      printResult(flags, { ports, boards }, [...found, '', `Formats for --board: ${boards.join(', ')}`]);
    });
}
