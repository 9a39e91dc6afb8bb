import type { CommandRecord } from '../ground/commands/tracked-command.js';
import type { CommandPreview } from '../ground/console/view.js';
import type { StationClient } from '../ground/shell/station-client.js';
import { confirm } from './confirm.js';
import { type JsonFlag, columns, printResult } from './print.js';
import { type SendFlags, connect } from './station-flags.js';

export function describeCommand({ id, action, state, reason, history }: CommandRecord): string[] {
  const steps = columns(history.map((step) => [step.time, step.state === 'timedOut' ? 'timed out' : step.state]));
  const isUnknown = state === 'sent' || state === 'timedOut';
  const advice = `No answer yet, so it may or may not have run. To ask again safely: xnav command resend ${id}; to stop it: xnav command cancel ${id}`;
  return [`${action.type}, id ${id}`, ...steps, ...(isUnknown ? [advice] : reason ? columns([[reason]]) : [])];
}

/** Waits for a command's outcome. One that is to take effect later is only awaited until it is accepted. */
export function awaitOutcome(client: StationClient, first: CommandRecord, waitS: number): Promise<CommandRecord> {
  const isSettled = ({ state, action }: CommandRecord): boolean =>
    state !== 'sent' && state !== 'cancelling' && (state !== 'accepted' || 'at' in action);
  return client.follow(`commands/${first.id}`, first, isSettled, waitS);
}

/** Exits with 1 unless the flight software has taken the command, or the caller chose not to wait. */
export function printOutcome(flags: JsonFlag & { readonly wait?: number }, record: CommandRecord): void {
  printResult(flags, record, describeCommand(record));
  const isTaken = record.state === 'accepted' || record.state === 'completed';
  if (!isTaken && !(record.state === 'sent' && flags.wait === 0)) process.exitCode = 1;
}

export async function sendCommand(flags: SendFlags, request: object): Promise<void> {
  const client = connect(flags);
  const sent = await client.post<CommandRecord>('commands', { id: flags.id, ...request });
  printOutcome(flags, await awaitOutcome(client, sent, flags.wait));
}

/** Says first what the command would do, and on a terminal asks if the station has a question about it. */
export async function previewAndSend(flags: SendFlags, request: object): Promise<void> {
  // A station of an earlier release has no previews.
  const preview = await connect(flags).postIfOffered<CommandPreview>('command-previews', request);
  if (preview) console.error(columns([preview.summary, ...preview.facts].map((line) => [line])).join('\n'));
  if (preview?.question) await confirm(preview.question, flags);
  await sendCommand(flags, request);
}
