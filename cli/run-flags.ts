// The flags that `xnav run` and `xnav replay` share.
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, quote } from '../core/input/input-error.js';
import { safeName } from '../core/output/file-names.js';
import type { RunOptions } from '../hil/run-scenario.js';
import type { Scenario } from '../hil/scenario/scenario.js';
import { speedFlag } from './flags.js';
import { type FlightFlags, addFlightFlags } from './flight-flags.js';
import { type CredentialFlags, addCredentialFlags } from './link-flags.js';
import type { JsonFlag } from './print.js';

/** Three days then take seven minutes. */
export const WATCHING_SPEED = 600;

export interface RunFlags
  extends JsonFlag, CredentialFlags, FlightFlags, Pick<RunOptions, 'broker' | 'ports' | 'speed' | 'out'> {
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
  // Flight software of one's own talks on its stdin and stdout, unless a link is asked for.
  command.hook('preAction', () => {
    const { flight, broker } = command.opts<RunFlags>();
    if (flight !== undefined && command.getOptionValueSource('link') === 'default')
      command.setOptionValue('link', broker ? 'mqtt' : 'memory');
  });
  return addCredentialFlags(addFlightFlags(command));
}

export function outFolderOf(scenario: Scenario, flags: Pick<RunFlags, 'out'>): string {
  if (flags.out === '') throw new InputError('--out', 'it is empty', 'name a folder');
  return flags.out ?? join('out', safeName(scenario.name));
}

export function checkRunFlags({ link, broker, ports }: RunFlags): void {
  if (broker && link === 'memory') throw new InputError('--broker', 'a run in memory has no broker', 'add --link mqtt');
  if (ports && link !== 'serial') throw new InputError('--ports', `--link ${link} has no ports`, 'add --link serial');
}
