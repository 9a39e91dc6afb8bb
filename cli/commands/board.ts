import { type Command, Option } from 'commander';
import { InputError } from '../../core/input/input-error.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { numberFlag, speedFlag } from '../flags.js';
import { DEFAULT_BROKER, type LinkFlags, addLinkFlags, describeLink, linkOptionsOf } from '../link-flags.js';
import { type JsonFlag, printResult } from '../print.js';

interface Flags extends LinkFlags, JsonFlag {
  readonly broker: string;
  readonly link?: string;
  readonly board?: string;
  readonly gimbal?: string;
  readonly clock?: 'lockstep' | 'realtime';
  readonly speed?: number | 'max';
  readonly seed?: number;
}

/** Another board's format cannot carry Proceed, and two links keep no common order. */
function clockOf({ board, gimbal, clock }: Flags): Flags['clock'] {
  if (!board && !gimbal) return clock;
  if (clock === 'lockstep') throw new InputError('--clock', '--board and --gimbal need real time', 'leave it out');
  return 'realtime';
}

async function run(scenarioName: string, flags: Flags): Promise<void> {
  keepHeapSteady();
  const { runBoardProcess } = await import('../../hil/launch/board-process.js');
  const { joinFlight } = await import('../../hil/launch/join-flight.js');
  const { loadScenario, withSettings } = await import('../../hil/scenario/scenario.js');
  const { loadBoardConfig } = await import('../../proto/adapters/board-config.js');
  const { untilInterrupted } = await import('../../proto/interrupt.js');
  const changes = Object.entries({ clock: clockOf(flags), seed: flags.seed }).filter(
    ([, value]) => value !== undefined,
  );
  const given = loadScenario(scenarioName);
  const scenario = withSettings(given, Object.fromEntries(changes));
  const options = {
    ...(await linkOptionsOf(flags, 'board')),
    address: flags.link ?? flags.broker,
    gimbal: flags.gimbal,
    format: flags.board === undefined ? undefined : loadBoardConfig(flags.board),
    speed: flags.speed ?? (scenario.clock === 'lockstep' ? 'max' : 1),
  };
  const result = await untilInterrupted(async (signal) => {
    // A board with a format of its own hears nothing, so it cannot be told the epoch.
    const joined = given.startsNow && !options.format ? await joinFlight(scenario, { ...options, signal }) : undefined;
    return runBoardProcess(joined?.scenario ?? scenario, { ...options, startS: joined?.startS, signal });
  });
  const pace = result.steps > 0 ? [`${result.overruns} of ${result.steps} steps overran`] : [];
  printResult(flags, result, [describeLink(result.link), ...pace]);
}

export function register(program: Command): void {
  const clock = new Option('--clock <mode>', "wait for the flight software, or run free; else the scenario's");
  const command = program
    .command('board')
    .description("run the emulated board alone, until the scenario's end")
    .argument('<scenario>', 'gives the true orbit, the pulsars and the detector')
    .option('--broker <url>', 'the MQTT broker', DEFAULT_BROKER)
    .option('--link <address>', 'serial:PATH?baud=N, tcp://HOST:PORT or mqtt://…; else the broker')
    .option('--board <config>', "speak another board's format, in real time: a bundled name, or a file")
    .option('--gimbal <address>', 'put the gimbal on a link of its own, in real time')
    .addOption(clock.choices(['lockstep', 'realtime']))
    .option('--speed <n|max>', 'mission seconds a second; else max in lockstep, and 1 in real time', speedFlag)
    .option('--seed <n>', "in place of the scenario's", numberFlag('--seed', { min: 0, whole: true }));
  addLinkFlags(command).action(run);
}
