import type { Command } from 'commander';
import { resolveKernel } from '../../core/ephemeris/kernels.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { startGround } from '../../ground/shell/ground-process.js';
import { groundSetupOf } from '../../hil/process-configs.js';
import { loadScenario, withSettings } from '../../hil/scenario/scenario.js';
import { untilInterrupted, untilStopped } from '../../proto/interrupt.js';
import { redact } from '../../proto/links/address.js';
import { openLink } from '../../proto/links/open-link.js';
import { portFlag } from '../flags.js';
import { DEFAULT_BROKER, type LinkFlags, addLinkFlags, linkOptionsOf } from '../link-flags.js';
import { type JsonFlag, printResult, warn } from '../print.js';
import { DEFAULT_GROUND_FOLDER, TOKEN_HELP, tokenOf } from '../station-flags.js';

interface Flags extends LinkFlags, JsonFlag {
  readonly broker: string;
  readonly out: string;
  readonly console: boolean;
  readonly host: string;
  readonly port: number;
  readonly tokenFile?: string;
  readonly ephemeris?: string;
  readonly untilEnd?: boolean;
}

async function run(scenario: string, flags: Flags): Promise<void> {
  keepHeapSteady();
  const changes = flags.ephemeris ? { ephemeris: resolveKernel(flags.ephemeris) } : {};
  const setup = groundSetupOf(withSettings(loadScenario(scenario), changes));
  setup.pulsars.flatMap(({ warnings }) => warnings).forEach(warn);
  const options = await linkOptionsOf(flags, 'ground');
  const { host, port, out: folder } = flags;
  const token = tokenOf(flags);

  await untilInterrupted(async (signal) => {
    const link = openLink(flags.broker, 'ground', options);
    let ground;
    try {
      const console = flags.console ? { host, port, token, bench: redact(flags.broker) } : undefined;
      ground = await startGround({ ...setup, link, folder, console, log: options.log });
      // A token that the operator chose is a lasting secret, and is not printed.
      const url = token ? ground.consoleUrl?.split('#')[0] : ground.consoleUrl;
      const lines = [`Ground station on ${folder}; Ctrl-C stops it`, ...(url ? [`Console: ${url}`] : [])];
      printResult(flags, { folder, console: url }, lines);
      await Promise.race([untilStopped(link.opened(), signal), ...(flags.untilEnd ? [ground.ended] : [])]);
    } finally {
      await ground?.close();
      await link.close();
    }
  });
}

export function define(command: Command): void {
  command
    .argument('<scenario>', 'gives the pulsars and the ground settings: a file, or a bundled name')
    .option(
      '--broker <address>',
      'the link to the flight software: mqtt://, mqtts://, tcp:// or serial:',
      DEFAULT_BROKER,
    )
    .option(
      '--out <folder>',
      'for the archive, audit log and state; a restart carries on from it',
      DEFAULT_GROUND_FOLDER,
    )
    .option('--ephemeris <kernel>', "a JPL kernel for the timing models, by name or file, in place of the scenario's")
    .option('--host <address>', 'where the console listens; beyond loopback it needs a token', '127.0.0.1')
    .option('--port <n>', "the console's port; 0 for any", portFlag, 8750)
    .option('--token-file <file>', `${TOKEN_HELP}; otherwise it is random`)
    .option('--no-console', 'serve no console, and so take no commands')
    .option('--until-end', "stop when the board's stream has ended");
  addLinkFlags(command).action(run);
}
