import type { Command } from 'commander';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { loadScenario } from '../../hil/scenario/scenario.js';
import { runSourceProcess } from '../../hil/source/source-process.js';
import { loadBoardConfig } from '../../proto/adapters/board-config.js';
import { untilInterrupted } from '../../proto/interrupt.js';
import { DEFAULT_BROKER, type LinkFlags, addLinkFlags, linkOptionsOf } from '../link-flags.js';
import { type JsonFlag, printResult } from '../print.js';

interface Flags extends LinkFlags, JsonFlag {
  readonly drive: string;
  readonly events: string;
  readonly board?: string;
}

async function run(scenarioName: string, flags: Flags): Promise<void> {
  keepHeapSteady();
  const { detector, seed } = loadScenario(scenarioName);
  const { drive, events, board } = flags;
  const format = board === undefined ? undefined : loadBoardConfig(board);
  const options = { ...(await linkOptionsOf(flags, 'source')), drive, events, detector, seed, format };
  const totals = await untilInterrupted((signal) => runSourceProcess({ ...options, signal }));
  const { playedS, starvedS } = totals;
  printResult(flags, totals, [
    `Played up to ${playedS.toFixed(1)} s; dark for ${starvedS.toFixed(1)} s for want of rates`,
  ]);
}

export function define(command: Command): void {
  command
    .argument('<scenario>', 'gives the detector and the seed; the source sees no orbit')
    .option('--drive <address>', "where rates come from: the scenario's source.address", `${DEFAULT_BROKER}/source`)
    .option('--events <address>', "where events go: the scenario's source.detector", `${DEFAULT_BROKER}/source`)
    .option('--board <config>', "send events in another board's format: a bundled name, or a file");
  addLinkFlags(command).action(run);
}
