// What `xnav run` and `xnav replay` share.
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, quote } from '../core/input/input-error.js';
import { safeName } from '../core/output/files.js';
import { keepHeapSteady } from '../core/steady-heap.js';
import { formatDuration } from '../ground/report/format.js';
import type { RunOptions, Summary } from '../hil/bench/run-scenario.js';
import type { Scenario } from '../hil/scenario/scenario.js';
import { aborted, untilInterrupted } from '../proto/interrupt.js';
import { speedFlag } from './flags.js';
import { type CredentialFlags, addCredentialFlags, credentialsOf } from './link-flags.js';
import type { JsonFlag } from './print.js';
import { startProgress } from './progress.js';
import { printSummary } from './run-summary.js';

export { printSummary };

/** Three days then take seven minutes. */
const WATCHING_SPEED = 600;
/** In memory the only sign of life is each minute's estimate, so a slow run's data goes stale later. */
const STALE_MISSION_S = 150;
const LEAST_STALE_S = 15;

export interface RunFlags extends JsonFlag, CredentialFlags, Pick<RunOptions, 'broker' | 'ports' | 'speed' | 'out'> {
  readonly link: NonNullable<RunOptions['link']>;
  readonly record?: string;
  readonly console?: boolean;
}

function portsFlag(text: string): string[] {
  const ports = text.split(',').map((port) => port.trim());
  if (ports.length === 2 && ports.every(Boolean)) return ports;
  throw new InputError('--ports', `${quote(text)} is not two ports`, 'write it as /dev/ttyUSB0,/dev/ttyUSB1');
}

export function addRunFlags(command: Command, link: RunFlags['link'] = 'mqtt'): Command {
  const links = new Option('--link <link>', 'between the board and the flight software');
  command
    .addOption(links.choices(['mqtt', 'serial', 'memory']).default(link))
    .option('--broker <url>', 'an MQTT broker to use in place of the embedded one')
    .option('--ports <flight,board>', 'two joined serial ports to use in place of a socat pair', portsFlag)
    .option('--speed <n|max>', 'mission seconds for each second (default: max, or 1 in real time)', speedFlag)
    .option('--out <dir>', 'the folder for the results (default: out/SCENARIO)')
    .option('--record <file>', "record the flight software's inputs and outputs as MCAP")
    .option('--console', `serve the ground console, and run at --speed ${WATCHING_SPEED} unless told otherwise`);
  return addCredentialFlags(command);
}

export function outFolderOf(scenario: Scenario, flags: Pick<RunFlags, 'out'>): string {
  if (flags.out === '') throw new InputError('--out', 'it is empty', 'name a folder');
  return flags.out ?? join('out', safeName(scenario.name));
}

function checkFlags({ link, broker, ports }: RunFlags): void {
  if (broker && link === 'memory') throw new InputError('--broker', 'a run in memory has no broker', 'add --link mqtt');
  if (ports && link !== 'serial') throw new InputError('--ports', `--link ${link} has no ports`, 'add --link serial');
}

function announceConsole(url?: string): void {
  if (url) console.error(`console: ${url}`);
}

/** In memory, this process holds the ground station, so it serves the console too. */
async function consoleInMemory(
  scenario: Scenario,
  speed: number | 'max' = 'max',
): Promise<Required<Pick<RunOptions, 'onStation'>> & { close(): Promise<void> }> {
  const [{ startConsole }, { knownTrueState }] = await Promise.all([
    import('../ground/console/server.js'),
    import('../hil/truth/truth.js'),
  ]);
  let running: Awaited<ReturnType<typeof startConsole>> | undefined;
  return {
    async onStation(station) {
      await running?.close();
      running = await startConsole(station, {
        port: running ? Number(new URL(running.origin).port) : 0,
        token: running?.token,
        staleAfterS: speed === 'max' ? undefined : Math.max(LEAST_STALE_S, STALE_MISSION_S / speed),
        truth: (time) => knownTrueState(scenario, time.secondsSince(scenario.epoch)),
      });
      announceConsole(running.url);
    },
    close: async () => running?.close(),
  };
}

/** Flies with a progress bar, prints the summary, and sets the exit code to 1 if an expectation is not met. */
export async function flyAndReport(
  scenario: Scenario,
  flags: RunFlags,
  fly: (scenario: Scenario, options: RunOptions) => Promise<Summary>,
): Promise<void> {
  checkFlags(flags);
  keepHeapSteady();
  const { link, broker, ports, record } = flags;
  const out = outFolderOf(scenario, flags);
  const speed = flags.speed ?? (flags.console && scenario.clock === 'lockstep' ? WATCHING_SPEED : undefined);
  const served = flags.console && link === 'memory' ? await consoleInMemory(scenario, speed) : undefined;
  // A script that reads the result must not be left waiting for a Ctrl-C.
  const staysOpen = flags.console && !flags.json;
  let close = served?.close;
  const progress = await startProgress();
  const options: RunOptions = {
    ...{ link, broker, ports, record, out, speed, console: flags.console, credentials: credentialsOf(flags) },
    onStation: served?.onStation,
    onStarted: ({ consoleUrl }) => announceConsole(consoleUrl),
    onEnded: staysOpen ? (stop) => (close = stop) : undefined,
    onProgress: (doneS, totalS) =>
      progress.update(doneS / totalS, `${formatDuration(doneS)} of ${formatDuration(totalS)}`),
  };
  try {
    const summary = await untilInterrupted((signal) => fly(scenario, { ...options, signal })).finally(progress.stop);
    printSummary(flags, summary, out);
    if (!staysOpen) return;
    console.error('The console stays open until Ctrl-C.');
    await untilInterrupted(aborted);
  } finally {
    await close?.();
  }
}
