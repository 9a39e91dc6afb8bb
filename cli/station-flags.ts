// What the commands that talk to a running ground station share.
import type { Command } from 'commander';
import { InputError, quote } from '../core/input/input-error.js';
import { readClaim } from '../core/output/folder-claim.js';
import { parseDurationS } from '../core/time/parse-time.js';
import { StationClient } from '../ground/shell/station-client.js';
import { readSecret } from './link-flags.js';
import type { JsonFlag } from './print.js';

export const DEFAULT_GROUND_FOLDER = 'out/ground';
export const TOKEN_HELP = "holds the console's token (or XNAV_TOKEN)";

export interface StationFlags extends JsonFlag {
  readonly station: string;
  readonly tokenFile?: string;
}

export interface SendFlags extends StationFlags {
  readonly id?: string;
  readonly wait: number;
  readonly yes?: boolean;
}

export function addStationFlags(command: Command): Command {
  return command
    .option('--station <folder|url>', "the ground station's folder, or its console's address", DEFAULT_GROUND_FOLDER)
    .option('--token-file <file>', TOKEN_HELP);
}

export function addWaitFlag(command: Command, defaultS: number = 60): Command {
  const parse = (text: string): number => parseDurationS(/^[\d.]+$/.test(text) ? `${text}s` : text, '--wait');
  return addStationFlags(command).option(
    '--wait <duration>',
    'how long to wait for the outcome, in seconds or as 5min',
    parse,
    defaultS,
  );
}

export function addSendFlags(command: Command): Command {
  return addWaitFlag(command).option('--id <id>', 'a command that is given again with the same id runs once');
}

export function tokenOf(flags: { readonly tokenFile?: string }): string | undefined {
  return readSecret(flags.tokenFile, 'XNAV_TOKEN');
}

export function connect(flags: StationFlags): StationClient {
  if (/^https?:/i.test(flags.station)) {
    if (!URL.canParse(flags.station)) {
      throw new InputError('--station', 'this is not an address', 'write it as http://127.0.0.1:8750');
    }
    const { origin, hash } = new URL(flags.station);
    return new StationClient(origin, tokenOf(flags) ?? new URLSearchParams(hash.slice(1)).get('token') ?? undefined);
  }
  const { origin, token } = readClaim(flags.station) ?? {};
  if (origin) return new StationClient(origin, tokenOf(flags) ?? token);
  const cure = "start xnav ground, or give its folder or its console's address with --station";
  throw new InputError('--station', `no ground station with a console runs in ${quote(flags.station)}`, cure);
}
