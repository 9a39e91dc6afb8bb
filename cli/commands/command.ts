import type { Command } from 'commander';
import { InputError, quote } from '../../core/input/input-error.js';
import { argumentsInWords } from '../../ground/commands/command-words.js';
import { readSchedule } from '../../ground/commands/schedule-file.js';
import type { CommandRecord } from '../../ground/commands/tracked-command.js';
import { YES_HELP } from '../confirm.js';
import { numberFlag } from '../flags.js';
import { columns, printResult } from '../print.js';
import { awaitOutcome, describeCommand, previewAndSend, printOutcome, sendCommand } from '../send-command.js';
import {
  type SendFlags,
  type StationFlags,
  addSendFlags,
  addStationFlags,
  addWaitFlag,
  connect,
} from '../station-flags.js';

interface StateFlags extends SendFlags {
  readonly positionKm: number[];
  readonly velocityKmS: number[];
  readonly sigmaKm: number;
  readonly sigmaKmS: number;
  readonly time?: string;
}

interface BurnFlags extends SendFlags {
  readonly deltaVKmS: number[];
  readonly inertial?: boolean;
  readonly sizeError?: number;
  readonly pointingErrorDeg?: number;
}

function vectorFlag(flag: string): (text: string) => number[] {
  return (text) => {
    const parts = text.trim().split(/\s*,\s*|\s+/);
    if (parts.length !== 3) throw new InputError(flag, `${quote(text)} is not three numbers`, 'write it as 42158,0,0');
    return parts.map(numberFlag(flag));
  };
}

function sendSchedule(file: string, flags: SendFlags): Promise<void> {
  return previewAndSend(flags, readSchedule(file));
}

async function resend(id: string, flags: SendFlags): Promise<void> {
  const client = connect(flags);
  const sent = await client.post<CommandRecord>(`commands/${encodeURIComponent(id)}/resend`);
  printOutcome(flags, await awaitOutcome(client, sent, flags.wait));
}

/** Exits with 1 if the command had arrived first. With the flight software away, it is enough that it is sent no more. */
async function cancel(id: string, flags: SendFlags): Promise<void> {
  const client = connect(flags);
  const asked = await client.post<CommandRecord>(`commands/${encodeURIComponent(id)}/cancel`);
  const record = await awaitOutcome(client, asked, flags.wait);
  printResult(flags, record, describeCommand(record));
  if (record.state === 'accepted' || record.state === 'completed') process.exitCode = 1;
}

async function list(flags: StationFlags): Promise<void> {
  const commands = await connect(flags).get<CommandRecord[]>('commands');
  const rows = commands.map(({ id, history, action, by, state, reason }) => [
    id,
    history[0].time,
    action.type,
    by,
    state,
    argumentsInWords(action),
    reason,
  ]);
  printResult(flags, { commands }, columns([['id', 'sent', 'command', 'by', 'state', 'arguments', 'reason'], ...rows]));
}

export function define(group: Command): void {
  const sender = (usage: string, description: string): Command =>
    addSendFlags(group.command(usage).description(description));

  sender('mode <mode>', 'set the mode: idle, navigate or safe').action((mode: string, flags: SendFlags) =>
    sendCommand(flags, { type: 'setMode', mode }),
  );
  sender('state', 'replace the estimate')
    .requiredOption(
      '--position-km <x,y,z>',
      "position from the scenario's centre, on ICRF axes",
      vectorFlag('--position-km'),
    )
    .requiredOption('--velocity-km-s <x,y,z>', 'velocity, likewise', vectorFlag('--velocity-km-s'))
    .requiredOption('--sigma-km <km>', '1-sigma error on each axis', numberFlag('--sigma-km'))
    .requiredOption('--sigma-km-s <km/s>', '1-sigma error on each axis', numberFlag('--sigma-km-s'))
    .option('--time <utc>', 'the time of this state (default: when it arrives)')
    .option('--yes', YES_HELP)
    .action((flags: StateFlags) => {
      const { positionKm, velocityKmS, sigmaKm, sigmaKmS, time } = flags;
      return previewAndSend(flags, { type: 'setState', positionKm, velocityKmS, sigmaKm, sigmaKmS, time });
    });
  sender('burn <time>', 'plan a burn, at least 10 minutes ahead')
    .requiredOption('--delta-v-km-s <r,i,c>', 'radial, in-track and cross-track', vectorFlag('--delta-v-km-s'))
    .option('--inertial', 'take those three as x, y and z on ICRF axes')
    .option('--size-error <share>', '1-sigma error of its size (default: 0.01)', numberFlag('--size-error'))
    .option(
      '--pointing-error-deg <deg>',
      '1-sigma error of its direction (default: 0.5)',
      numberFlag('--pointing-error-deg'),
    )
    .action((time: string, flags: BurnFlags) => {
      const { deltaVKmS, inertial, sizeError, pointingErrorDeg } = flags;
      return sendCommand(flags, { type: 'planBurn', time, deltaVKmS, inertial, sizeError, pointingErrorDeg });
    });
  sender('cancel-burn <time>', 'take the burn at that time out of the plan').action((time: string, flags: SendFlags) =>
    sendCommand(flags, { type: 'cancelBurn', time }),
  );
  sender('acquire', 'search for the orbit around the estimate')
    .requiredOption('--radius-km <km>', 'how far off the position may be', numberFlag('--radius-km'))
    .option(
      '--speed-km-s <km/s>',
      'how far off the velocity may be (default: to suit the radius)',
      numberFlag('--speed-km-s'),
    )
    .action((flags: SendFlags & { radiusKm: number; speedKmS?: number }) =>
      sendCommand(flags, { type: 'acquire', radiusKm: flags.radiusKm, speedKmS: flags.speedKmS }),
    );
  sender('enable <pulsar>', 'use a pulsar again').action((pulsar: string, flags: SendFlags) =>
    sendCommand(flags, { type: 'enablePulsar', pulsar, enabled: true }),
  );
  sender('disable <pulsar>', 'stop using a pulsar').action((pulsar: string, flags: SendFlags) =>
    sendCommand(flags, { type: 'enablePulsar', pulsar, enabled: false }),
  );
  sender('point <pulsar>', 'hold one target until resume').action((pulsar: string, flags: SendFlags) =>
    sendCommand(flags, { type: 'point', pulsar }),
  );
  sender('schedule <file>', 'fly the fixed schedule in a YAML file').option('--yes', YES_HELP).action(sendSchedule);
  sender('resume', 'return to onboard planning').action((flags: SendFlags) =>
    sendCommand(flags, { type: 'resumeAutonomy' }),
  );
  sender('set <name> <value>', 'change a flight parameter').action((name: string, value: string, flags: SendFlags) =>
    sendCommand(flags, { type: 'setParameter', name, value: numberFlag(name)(value) }),
  );
  addWaitFlag(group.command('resend <id>').description('ask again about a command; it will not run twice')).action(
    resend,
  );
  addWaitFlag(group.command('cancel <id>').description('withdraw a command that has not been accepted'), 3).action(
    cancel,
  );
  addStationFlags(group.command('list').description('show the command history')).action(list);
}
