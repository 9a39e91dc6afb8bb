import type { Command } from 'commander';
import { bundledBoardNames } from '../../proto/adapters/board-config.js';
import { listPorts } from '../../proto/adapters/ports.js';
import { type JsonFlag, columns, printResult } from '../print.js';

export function define(command: Command): void {
  command.action(async (flags: JsonFlag) => {
    const ports = await listPorts();
    const boards = bundledBoardNames();
    const rows = ports.map(({ address, description }) => [address, description]);
    const found = rows.length > 0 ? columns(rows) : ['No serial port was found.'];
    printResult(flags, { ports, boards }, [...found, '', `Formats for --board: ${boards.join(', ')}`]);
  });
}
