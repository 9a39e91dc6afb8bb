// What the commands that talk to a running ground station share.
import type { Command } from 'commander';
import { InputError, quote } from '../core/input/input-error.js';
import { parseDurationS } from '../core/time/parse-time.js';
import type { CommandRecord } from '../ground/commands/command-tracker.js';
import type { StationClient } from '../ground/shell/station-client.js';
import { readSecret } from './link-flags.js';
import { type JsonFlag, printResult } from './print.js';

export const DEFAULT_GROUND_FOLDER = 'out/ground';
export const TOKEN_HELP = "holds the console's token (or XNAV_TOKEN)";

export interface StationFlags extends JsonFlag {
  readonly station: string;
  readonly tokenFile?: string;
}

export interface SendFlags extends StationFlags {
  readonly id?: string;
  readonly wait: number;
}

export function addStationFlags(command: Command): Command {
  return command
    .option('--station <folder|url>', "the ground station's folder, or its console's address", DEFAULT_GROUND_FOLDER)
    .option('--token-file <file>', TOKEN_HELP);
}

export function addWaitFlag(command: Command): Command {
  const parse = (text: string): number => parseDurationS(/^[\d.]+$/.test(text) ? `${text}s` : text, '--wait');
  return addStationFlags(command).option(
    '--wait <duration>',
    'how long to wait for the outcome, in seconds or as 5min',
    parse,
    60,
  );
}

export function addSendFlags(command: Command): Command {
  return addWaitFlag(command).option('--id <id>', 'a command that is given again with the same id runs once');
}

export function tokenOf(flags: { readonly tokenFile?: string }): string | undefined {
  return readSecret(flags.tokenFile, 'XNAV_TOKEN');
}

export async function connect(flags: StationFlags): Promise<StationClient> {
  const { StationClient } = await import('../ground/shell/station-client.js');
  if (/^https?:/i.test(flags.station)) {
    if (!URL.canParse(flags.station)) {
      throw new InputError('--station', 'this is not an address', 'write it as http://127.0.0.1:8750');
    }
    const { origin, hash } = new URL(flags.station);
    return new StationClient(origin, tokenOf(flags) ?? new URLSearchParams(hash.slice(1)).get('token') ?? undefined);
  }
  const { readClaim } = await import('../ground/shell/folder-claim.js');
  const { origin, token } = readClaim(flags.station) ?? {};
  if (origin) return new StationClient(origin, tokenOf(flags) ?? token);
  const cure = "start xnav ground, or give its folder or its console's address with --station";
  throw new InputError('--station', `no ground station with a console runs in ${quote(flags.station)}`, cure);
}

/** Rows in aligned columns. What came from a file or from the flight software cannot steer the terminal. */
export function columns(rows: readonly (readonly (string | number)[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell).replace(/\p{Cc}/gu, ' ')));
  const widths = cells[0].map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  return cells.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]))
      .join('  ')
      .trimEnd(),
  );
}

function describeCommand({ id, action, state, reason, history }: CommandRecord): string[] {
  const steps = columns(history.map((step) => [step.time, step.state === 'timedOut' ? 'timed out' : step.state]));
  const isUnknown = state === 'sent' || state === 'timedOut';
  const advice = `No answer yet, so it may or may not have run. To ask again safely: xnav command resend ${id}`;
  return [`${action.type}, id ${id}`, ...steps, ...(isUnknown ? [advice] : reason ? columns([[reason]]) : [])];
}

/** Waits for a command's outcome. One that is to take effect later is only awaited until it is accepted. */
export function awaitOutcome(client: StationClient, first: CommandRecord, waitS: number): Promise<CommandRecord> {
  const isSettled = ({ state, action }: CommandRecord): boolean =>
    state !== 'sent' && (state !== 'accepted' || 'at' in action);
  return client.follow(`commands/${first.id}`, first, isSettled, waitS);
}

/** Exits with 1 unless the flight software has taken the command, or the caller chose not to wait. */
export function printOutcome(flags: JsonFlag & { readonly wait?: number }, record: CommandRecord): void {
  printResult(flags, record, describeCommand(record));
  if (record.state === 'failed' || record.state === 'timedOut' || (record.state === 'sent' && flags.wait !== 0))
    process.exitCode = 1;
}

export async function sendCommand(flags: SendFlags, request: object): Promise<void> {
  const client = await connect(flags);
  const sent = await client.post<CommandRecord>('commands', { id: flags.id, ...request });
  printOutcome(flags, await awaitOutcome(client, sent, flags.wait));
}
