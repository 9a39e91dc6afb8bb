import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../core/input/input-error.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { type PrepareOptions, type Prepared, prepareReplay } from '../../hil/replay/prepare.js';
import { describeReplay, flyReplay } from '../../hil/replay/replay.js';
import { type Scenario, loadScenario, withSettings } from '../../hil/scenario/scenario.js';
import { loadBoardConfig } from '../../proto/adapters/board-config.js';
import { untilInterrupted } from '../../proto/interrupt.js';
import { flyAndReport } from '../fly-and-report.js';
import { describeLink, linkOptionsOf } from '../link-flags.js';
import { type OrbitFlags, addClockFlag, addOrbitFlags } from '../mission-flags.js';
import { printResult, warn } from '../print.js';
import { type RunFlags, addRunFlags } from '../run-flags.js';
import { type ScenarioFlags, addSeedFlag, addSetFlag, changesOf } from '../scenario-flags.js';

interface Flags extends RunFlags, ScenarioFlags, OrbitFlags, PrepareOptions {
  readonly to?: string;
  readonly lockstep?: boolean;
  readonly board?: string;
}

/** A frame with no --orbit is that of the scenario's own files: the true orbit's, or else the estimate's. */
function withOrbitFrame(scenario: Scenario, { orbitFrame }: OrbitFlags): Scenario {
  if (!orbitFrame) return scenario;
  const key = (['orbit', 'estimate'] as const).find((each) => 'file' in (scenario[each] ?? {}));
  if (key) return withSettings(scenario, { [`${key}.frame`]: orbitFrame });
  throw new InputError('--orbit-frame', 'there is no orbit file', 'add --orbit');
}

async function prepare(nameOrPath: string, paths: string[], flags: Flags): Promise<Prepared> {
  const files = flags.orbit?.map((path) => resolve(path));
  const changes = { ...changesOf(flags), ...(files && { orbit: { file: files.length > 1 ? files : files[0] } }) };
  const scenario = withOrbitFrame(withSettings(loadScenario(nameOrPath), changes), flags);
  const prepared = await prepareReplay(scenario, paths, flags);
  prepared.warnings.forEach((warning) => warn(warning));
  return prepared;
}

async function sendOut(prepared: Prepared, address: string, flags: Flags): Promise<void> {
  // Serial ports and MQTT are slow to load, and a replay in memory needs neither.
  const { broadcast } = await import('../../hil/replay/broadcast.js');
  const { lockstep, speed, board } = flags;
  const format = board === undefined ? undefined : loadBoardConfig(board);
  if (format && prepared.targets !== 1) warn(`${format.name} cannot say which pulsar each event is from`);
  const options = { ...(await linkOptionsOf({ ...flags, logLevel: 'info' }, 'replay')), format, lockstep, speed };
  const result = await untilInterrupted((signal) => broadcast(prepared, address, { ...options, signal }));
  const { events, eventsSent } = result.replay;
  if (result.link.shed > 0) warn(`the link was too slow or down, and shed ${result.link.shed} frames; lower --speed`);
  if (!result.drained) warn('the link was down at the end, and the last frames never left');
  if (!result.drained || result.link.shed > 0) process.exitCode = 1;
  printResult(flags, result, [`${eventsSent} of ${events} events sent`, describeLink(result.link)]);
}

async function fly(prepared: Prepared, flags: Flags): Promise<void> {
  const notes: string[] = [];
  await flyAndReport(prepared.scenario, flags, async (_, options) => {
    const summary = await flyReplay(prepared, {
      ...options,
      onWarning: (warning) => notes.push(`warning: ${warning}`),
    });
    notes.push(describeReplay(summary.replay));
    return summary;
  });
  console.error(notes.join('\n'));
}

async function replay(nameOrPath: string, paths: string[], flags: Flags): Promise<void> {
  if (flags.lockstep && !flags.to) throw new InputError('--lockstep', 'the bench always keeps it', 'add --to');
  const fromBoard = flags.fromBoard ?? (flags.to === undefined ? flags.board : undefined);
  const prepared = await prepare(nameOrPath, paths, { ...flags, fromBoard });
  await (flags.to === undefined ? fly(prepared, flags) : sendOut(prepared, flags.to, flags));
}

export function define(command: Command): void {
  keepHeapSteady();
  const to = new Option('--to <address>', 'be a board on serial:PATH?baud=N, mqtt://… or tcp://…, and fly nothing');
  const board = new Option(
    '--board <config>',
    "a bundled name or a board file: the captures' format, or with --to the one to speak",
  );
  command
    .argument('<scenario>', 'gives the epoch, the starting estimate and the pulsars; an orbit is optional')
    .argument('<file...>', 'one recording (MCAP), or event files (FITS or CSV) and saved captures, plain or gzip')
    .option('--start <time>', 'leave out what comes before this UTC date, or this long after the epoch, as in 6h')
    .option('--target <pulsar>', 'the pulsar in the event files, whatever they say')
    .option('--fit-epoch', "take the scenario's epoch and duration from the event files")
    .option('--reprocess', "fly a recording's photons with the scenario's flight settings, not the recorded ones")
    .addOption(to.conflicts(['link', 'broker', 'ports', 'out', 'record', 'console', 'flight']))
    .addOption(board.conflicts('lockstep'))
    .option('--from-board <config>', "with --to: the captures' format")
    .option('--lockstep', 'with --to: wait for the flight software at each tick, instead of running free');
  addClockFlag(addOrbitFlags(command, "in place of the scenario's orbit"));
  addRunFlags(addSetFlag(addSeedFlag(command)), 'memory').action(replay);
}
