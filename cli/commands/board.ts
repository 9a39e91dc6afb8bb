import { type Command, Option } from 'commander';
import { InputError } from '../../core/input/input-error.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { fromUnixMs } from '../../core/time/utc.js';
import { runBoardProcess } from '../../hil/launch/board-process.js';
import { joinFlight } from '../../hil/launch/join-flight.js';
import { faultsOf, refuseFaults } from '../../hil/scenario/fault-timeline.js';
import { type Scenario, loadScenario, withSettings } from '../../hil/scenario/scenario.js';
import { loadBoardConfig } from '../../proto/adapters/board-config.js';
import { untilInterrupted } from '../../proto/interrupt.js';
import { speedFlag } from '../flags.js';
import { DEFAULT_BROKER, type LinkFlags, addLinkFlags, describeLink, linkOptionsOf } from '../link-flags.js';
import { type JsonFlag, printResult } from '../print.js';
import { type ScenarioFlags, addSeedFlag, changesOf } from '../scenario-flags.js';

interface Flags extends LinkFlags, ScenarioFlags, JsonFlag {
  readonly broker: string;
  readonly link?: string;
  readonly board?: string;
  readonly gimbal?: string;
  readonly clock?: 'lockstep' | 'realtime';
  readonly speed?: number | 'max';
}

/** Another board's format cannot carry Proceed, and two links keep no common order. */
function clockOf({ board, gimbal, clock }: Flags): Flags['clock'] {
  if (!board && !gimbal) return clock;
  if (clock === 'lockstep') throw new InputError('--clock', '--board and --gimbal need real time', 'leave it out');
  return 'realtime';
}

function refuseWhatIsNotInjected(scenario: Scenario, { board, gimbal }: Flags): void {
  const { faults } = scenario;
  const cure = 'use xnav run, or take the fault out and kill the process yourself';
  refuseFaults(scenario, faultsOf(faults, 'kill'), 'xnav board starts no process, so it cannot kill one', cure);
  if (!board || gimbal) return;
  const problem = "this board's format has no gimbal to jam";
  refuseFaults(scenario, faultsOf(faults, 'stuckGimbal'), problem, 'add --gimbal, or take the fault out');
}

async function run(scenarioName: string, flags: Flags): Promise<void> {
  keepHeapSteady();
  const clock = clockOf(flags);
  const given = loadScenario(scenarioName);
  const scenario = withSettings(given, { ...(clock && { clock }), ...changesOf(flags) });
  refuseWhatIsNotInjected(scenario, flags);
  const options = {
    ...(await linkOptionsOf(flags, 'board')),
    address: flags.link ?? flags.broker,
    gimbal: flags.gimbal,
    format: flags.board === undefined ? undefined : loadBoardConfig(flags.board),
    speed: flags.speed ?? (scenario.clock === 'lockstep' ? 'max' : 1),
  };
  const { joinedAtS, ...result } = await untilInterrupted(async (signal) => {
    // A board with a format of its own hears nothing, so it cannot be told the epoch.
    const joined = given.startsNow && !options.format ? await joinFlight(scenario, { ...options, signal }) : undefined;
    const flown = joined?.scenario ?? scenario;
    const { pps, knowsTime } = flown.detector;
    // The flight software will name such a board's pulses by the computer's clock, so they must keep to it.
    const isUndated = pps === 'plain' && (options.format !== undefined || !knowsTime);
    const keepsUtc = given.startsNow && isUndated && flown.clock === 'realtime' && options.speed === 1;
    const start = keepsUtc
      ? { utcEpoch: flown.epoch, startS: fromUnixMs(Date.now()).secondsSince(flown.epoch) }
      : { startS: joined?.startS };
    return runBoardProcess(flown, { ...options, ...start, signal });
  });
  if (scenario.clock === 'lockstep' && (joinedAtS ?? 0) >= scenario.durationS - scenario.tickS / 2) {
    const cure = 'to fly again, stop xnav fsw and start it with an empty --state folder';
    throw new InputError(scenarioName, 'the flight software has already flown to the end of it', cure);
  }
  const pace = result.steps > 0 ? [`${result.overruns} of ${result.steps} steps overran`] : [];
  printResult(flags, result, [describeLink(result.link), ...pace]);
}

export function define(command: Command): void {
  const clock = new Option('--clock <mode>', "wait for the flight software, or run free; else the scenario's");
  command
    .argument('<scenario>', 'gives the true orbit, the pulsars and the detector')
    .option('--broker <url>', 'the MQTT broker', DEFAULT_BROKER)
    .option('--link <address>', 'serial:PATH?baud=N, tcp://HOST:PORT or mqtt://…; else the broker')
    .option('--board <config>', "speak another board's format, in real time: a bundled name, or a file")
    .option('--gimbal <address>', 'put the gimbal on a link of its own, in real time')
    .addOption(clock.choices(['lockstep', 'realtime']))
    .option('--speed <n|max>', 'mission seconds a second; else max in lockstep, and 1 in real time', speedFlag);
  addLinkFlags(addSeedFlag(command)).action(run);
}
