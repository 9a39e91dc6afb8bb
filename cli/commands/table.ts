import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/input/input-error.js';
import { readBytes } from '../../core/input/text.js';
import { writeAtomically } from '../../core/output/drafts.js';
import type { CommandRecord } from '../../ground/commands/tracked-command.js';
import { type Contact, JUMP_QUESTION } from '../../ground/console/view.js';
import { formatDuration } from '../../ground/pages/format.js';
import type { StationClient } from '../../ground/shell/station-client.js';
import type { TableRow } from '../../ground/station/ground-station.js';
import { MAX_MODEL_BYTES } from '../../ground/timing/model-file.js';
import type { Preview } from '../../ground/uplink/preview.js';
import { type UploadRecord, isUnderWay } from '../../ground/uplink/upload.js';
import { YES_HELP, confirm } from '../confirm.js';
import { numberFlag } from '../flags.js';
import { columns, printResult, warn } from '../print.js';
import { awaitOutcome, previewAndSend, printOutcome, sendCommand } from '../send-command.js';
import {
  type SendFlags,
  type StationFlags,
  addSendFlags,
  addStationFlags,
  addWaitFlag,
  connect,
} from '../station-flags.js';

type PreviewFlags = StationFlags & { readonly pulsar?: string };
type UploadFlags = PreviewFlags &
  SendFlags & { readonly allowJump?: boolean; readonly activate?: boolean; readonly at?: string };

const PULSAR_HELP = 'the pulsar, if the file does not name just one';
/** The station hears the flight software every second. */
const OLD_AFTER_S = 3;
const parseVersion = numberFlag('version', { min: 1, whole: true });

function describePreview({ pulsar, origin, start, end, bytes, change }: Preview): string[] {
  const heading = columns([[`${pulsar} from ${origin}: ${start} to ${end}, ${bytes} bytes`]]);
  if (!change) return [...heading, 'No active table overlaps it, so there is nothing to compare.'];
  const shift = (us: number, km: number): string =>
    `${us.toFixed(3)} µs, ${km.toFixed(3)} km`.replaceAll('-0.000', '0.000');
  return [
    ...heading,
    ...columns([
      [`Against version ${change.againstVersion}, the pulse moves now by`, shift(change.nowUs, change.nowKm)],
      ['and at most by', shift(change.largestUs, change.largestKm)],
      ['The change of direction adds at most', `${change.directionKm.toFixed(3)} km`],
      ['The profile is', change.profileChanged ? 'changed' : 'the same'],
    ]),
  ];
}

async function requestPreview(client: StationClient, file: string, { pulsar }: PreviewFlags): Promise<Preview> {
  const bytes = readBytes(file, MAX_MODEL_BYTES);
  if (bytes.length === 0) throw new InputError(file, 'the file is empty', 'check that it is the right file');
  const query = new URLSearchParams({ fileName: basename(file), ...(pulsar && { pulsar }) });
  const preview = await client.post<Preview>(`previews?${query}`, bytes);
  preview.warnings.forEach(warn);
  return preview;
}

async function list(flags: StationFlags): Promise<void> {
  const client = connect(flags);
  const tables = await client.get<TableRow[]>('tables');
  const { contact, time } = await client.get<{ contact: Contact; time?: string }>('status');
  const { silentS = 0 } = contact;
  const isOld = tables.length > 0 && silentS > OLD_AFTER_S;
  const age = `This list is old: it is from ${time}, and the flight software has been silent for ${formatDuration(silentS)}.`;
  const rows = tables.map(({ pulsar, version, state, end, leftS, origin }) => [
    pulsar,
    version,
    state,
    end,
    (leftS / 3600).toFixed(1),
    origin,
  ]);
  const heading = ['pulsar', 'version', 'state', 'ends', 'hours left', 'origin'];
  const none = 'The flight software has listed no table; check that it and its board are running.';
  const lines = rows.length > 0 ? columns([heading, ...rows]) : [none];
  printResult(flags, { tables, isOld, time, contact }, [...lines, ...(isOld ? [age] : [])]);
}

async function preview(file: string, flags: PreviewFlags): Promise<void> {
  const result = await requestPreview(connect(flags), file, flags);
  printResult(flags, result, describePreview(result));
}

async function upload(file: string, flags: UploadFlags): Promise<void> {
  const client = connect(flags);
  const preview = await requestPreview(client, file, flags);
  console.error(describePreview(preview).join('\n'));
  const { allowJump, activate, at } = flags;
  if (allowJump) await confirm(JUMP_QUESTION, flags);
  const started = await client.post<UploadRecord>('uploads', { previewId: preview.id, allowJump, activate, at });
  const record = await client.follow(`uploads/${started.id}`, started, (seen) => !isUnderWay(seen), flags.wait);
  const { pulsar, version, state, reason, sentBytes, totalBytes } = record;
  const detail = isUnderWay(record)
    ? `${sentBytes} of ${totalBytes} bytes are on board, and the station carries on`
    : reason;
  const next = state === 'validated' ? [`To use it: xnav table activate ${pulsar} ${version}`] : [];
  if (reason.startsWith('phase jump')) next.push('To allow it, upload again with --allow-jump');
  printResult(flags, { ...record, preview }, [
    `${pulsar} version ${version}: ${state}${detail && `: ${detail}`}`,
    ...next,
  ]);
  if (state === 'refused' || (isUnderWay(record) && flags.wait > 0)) process.exitCode = 1;
}

async function dump(
  pulsar: string,
  version: number | undefined,
  flags: SendFlags & { readonly out?: string },
): Promise<void> {
  const client = connect(flags);
  const sent = await client.post<CommandRecord>('commands', { type: 'dumpTable', pulsar, version });
  const outcome = await awaitOutcome(client, sent, flags.wait);
  if (outcome.state !== 'completed') return printOutcome(flags, outcome);
  const { table } = await client.follow(`commands/${sent.id}`, outcome, (seen) => seen.table !== undefined, flags.wait);
  if (!table) throw new Error('the table was lost on its way down; try again');
  const text = JSON.stringify(table, undefined, 2);
  if (flags.out) writeAtomically(flags.out, `${text}\n`);
  printResult(flags, table, [flags.out ? `Wrote version ${table.version} to ${flags.out}` : text]);
}

export function define(group: Command): void {
  addStationFlags(group.command('list').description('show the tables on board')).action(list);
  addStationFlags(group.command('preview <file>').description('show what a par file, polyco or profile would change'))
    .option('--pulsar <name>', PULSAR_HELP)
    .action(preview);
  addWaitFlag(
    group.command('upload <file>').description('load and validate a table from a par file, polyco or profile'),
  )
    .option('--pulsar <name>', PULSAR_HELP)
    .option('--allow-jump', 'accept a large jump in phase from the active table, as after a glitch')
    .option('--yes', YES_HELP)
    .option('--activate', 'activate it as soon as it is validated')
    .option('--at <utc>', 'activate it at this mission time')
    .action(upload);
  addSendFlags(group.command('activate <pulsar>').description('put a validated table to use'))
    .argument('<version>', 'as in table list', parseVersion)
    .option('--at <utc>', 'the mission time (default: now)')
    .action((pulsar: string, version: number, flags: UploadFlags) =>
      sendCommand(flags, { type: 'activateTable', pulsar, version, at: flags.at }),
    );
  addSendFlags(
    group.command('roll-back <pulsar>').alias('rollback').description('return to the table that was active before'),
  ).action((pulsar: string, flags: SendFlags) => sendCommand(flags, { type: 'rollBackTable', pulsar }));
  addSendFlags(group.command('remove <pulsar>').description('drop all the tables of a pulsar, and renew them no more'))
    .option('--yes', YES_HELP)
    .action((pulsar: string, flags: SendFlags) => previewAndSend(flags, { type: 'removePulsar', pulsar }));
  addWaitFlag(group.command('dump <pulsar>').description('read a table back from the flight software, as JSON'))
    .argument('[version]', '(default: the active one)', parseVersion)
    .option('--out <file>', 'write it to a file')
    .action(dump);
}
