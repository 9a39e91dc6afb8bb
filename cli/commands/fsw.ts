import { type Command, Option } from 'commander';
import { InputError } from '../../core/input/input-error.js';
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
  readonly bench?: string;
}

/** It prints no result, since stdout may be its link. */
async function serveBench(address: string, flags: Flags): Promise<void> {
  const { serveAsGuest } = await import('../../hil/bench/serve-as-guest.js');
  const options = { ...(await linkOptionsOf(flags, 'flight')), stateFolder: process.env.XNAV_STATE };
  await untilInterrupted((signal) => serveAsGuest(address, { ...options, signal }));
}

async function run(scenarioName: string | undefined, flags: Flags): Promise<void> {
  keepHeapSteady();
  if (flags.bench !== undefined) return serveBench(flags.bench, flags);
  if (scenarioName === undefined) throw new InputError('xnav fsw', 'no scenario is named', 'name one, or give --bench');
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
  const bench = new Option('--bench <address>', "take everything from a bench's --flight: stdio, or a link's address");
  command
    .argument('[scenario]', "gives the epoch, the first estimate and the flight software's settings")
    .option('--broker <url>', 'the MQTT broker that leads to the ground', DEFAULT_BROKER)
    .option('--link <address>', "the board's link: serial:PATH?baud=N, tcp://HOST:PORT or mqtt://…; else the broker")
    .option('--board <config>', 'read a board that has a format of its own: a bundled name, or a file')
    .option('--gimbal <address>', 'a gimbal on a link of its own')
    .option('--state <dir>', 'keep checkpoints here, and restart from them')
    .option('--record <file>', 'record all inputs and outputs as MCAP')
    .addOption(bench.env('XNAV_BENCH').conflicts(['link', 'board', 'gimbal', 'state', 'record']));
  addLinkFlags(command).action(run);
}
