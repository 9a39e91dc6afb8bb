import type { Command } from 'commander';
import { bundledBoardNames } from '../../proto/adapters/board-config.js';
import { listPorts } from '../../proto/adapters/ports.js';
import { type JsonFlag, printResult } from '../print.js';

export function define(command: Command): void {
  command.action(async (flags: JsonFlag) => {
    const ports = await listPorts();
    const boards = bundledBoardNames();
    const width = Math.max(...ports.map(({ address }) => address.length));
    const rows = ports.map(({ address, description }) => `${address.padEnd(width)}  ${description}`.trimEnd());
    const found = rows.length > 0 ? rows : ['No serial port was found.'];
    printResult(flags, { ports, boards }, [...found, '', `Formats for --board: ${boards.join(', ')}`]);
  });
}
