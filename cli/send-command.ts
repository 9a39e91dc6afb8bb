import type { CommandRecord } from '../ground/commands/command-tracker.js';
import type { StationClient } from '../ground/shell/station-client.js';
import { type JsonFlag, columns, printResult } from './print.js';
import { type SendFlags, connect } from './station-flags.js';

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
  const client = connect(flags);
  const sent = await client.post<CommandRecord>('commands', { id: flags.id, ...request });
  printOutcome(flags, await awaitOutcome(client, sent, flags.wait));
}
