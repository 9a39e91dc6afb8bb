import type { Command } from 'commander';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { runFlightProcess } from '../../fsw/shell/flight-process.js';
import { flightConfigOf, labelOf } from '../../hil/process-configs.js';
import { loadScenario } from '../../hil/scenario/scenario.js';
import { loadBoardConfig } from '../../proto/adapters/board-config.js';
import { untilInterrupted } from '../../proto/interrupt.js';
import { DEFAULT_BROKER, type LinkFlags, addLinkFlags, describeLink, linkOptionsOf } from '../link-flags.js';
import { type JsonFlag, printResult } from '../print.js';

interface Flags extends LinkFlags, JsonFlag {
  readonly broker: string;
  readonly link?: string;
  readonly board?: string;
  readonly gimbal?: string;
  readonly state?: string;
  readonly record?: string;
}

async function run(scenarioName: string, flags: Flags): Promise<void> {
  keepHeapSteady();
  const scenario = loadScenario(scenarioName);
  const settings = {
    config: flightConfigOf(scenario),
    addresses: { board: flags.link ?? flags.broker, ground: flags.broker, gimbal: flags.gimbal },
    format: flags.board === undefined ? undefined : loadBoardConfig(flags.board),
    scenario: labelOf(scenario),
    stateFolder: flags.state,
    startsNow: scenario.startsNow,
    record: flags.record,
  };
  const options = await linkOptionsOf(flags, 'flight');
  const links = await untilInterrupted((signal) => runFlightProcess(settings, { ...options, signal }));
  printResult(flags, { links }, links.map(describeLink));
}

export function define(command: Command): void {
  command
    .argument('<scenario>', "gives the epoch, the first estimate and the flight software's settings")
    .option('--broker <url>', 'the MQTT broker that leads to the ground', DEFAULT_BROKER)
    .option('--link <address>', "the board's link: serial:PATH?baud=N, tcp://HOST:PORT or mqtt://…; else the broker")
    .option('--board <config>', 'read a board that has a format of its own: a bundled name, or a file')
    .option('--gimbal <address>', 'a gimbal on a link of its own')
    .option('--state <dir>', 'keep checkpoints here, and restart from them')
    .option('--record <file>', 'record all inputs and outputs as MCAP');
  addLinkFlags(command).action(run);
}
