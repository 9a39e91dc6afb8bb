// The panels through which an operator acts: alarms, tables, uploads and commands.
import type { TableState } from '../../proto/messages.js';
import type { WrittenAction } from '../commands/command-request.js';
import type { CommandRecord, Progress } from '../commands/command-tracker.js';
import { pulsarCell } from '../pages/charts.js';
import { HOUR_S, formatDuration, formatFixed, sentenceCase } from '../pages/format.js';
import type { Block, Button, Cell, Figure, Table, Tone } from '../pages/spec.js';
import type { Alarm } from '../station/alarms.js';
import type { TableRow } from '../station/ground-station.js';
import type { Preview, TableChange } from '../uplink/preview.js';
import type { UploadRecord, UploadState } from '../uplink/upload.js';

const MAX_ROWS = 100;
const MAX_DETAIL_LENGTH = 140;

const TONES: Partial<Record<Progress | UploadState | TableState, Tone>> = {
  completed: 'good',
  active: 'good',
  timedOut: 'warning',
  validated: 'warning',
  pending: 'warning',
  failed: 'bad',
  refused: 'bad',
  expired: 'bad',
};

function stateCell(state: Progress | UploadState | TableState): Cell {
  return { value: sentenceCase(state).toLowerCase(), tone: TONES[state] ?? 'muted' };
}

/** To the second, and without the letters that make UTC text hard to scan. */
function readable(utc: string): string {
  return utc.slice(0, 19).replace('T', ' ');
}

function newestFirst<Item>(items: readonly Item[]): Item[] {
  return items.slice(-MAX_ROWS).reverse();
}

export function alarmTable(open: readonly Alarm[]): Table {
  return {
    kind: 'table',
    title: 'Alarms to acknowledge',
    columns: ['Alarm', '', 'Pulsar', 'Latest (UTC)', 'Times', 'Detail'],
    rows: newestFirst(open).map(({ id, time, code, pulsar, text, count }) => {
      const request = { path: `api/alarms/${encodeURIComponent(id)}/acknowledge` };
      const button = { value: 'Acknowledge', name: `Acknowledge ${sentenceCase(code)} ${pulsar}`.trim(), request };
      return [{ value: sentenceCase(code), tone: 'bad' }, button, pulsarCell(pulsar), readable(time), count, text];
    }),
  };
}

function leftTone(leftS: number): Tone | undefined {
  return leftS <= 0 ? 'bad' : leftS < 2 * HOUR_S ? 'warning' : undefined;
}

export function expiryFigure(tables: readonly TableRow[]): Figure {
  const label = 'Next table expiry';
  const first = tables.filter(({ state }) => state === 'active').sort((a, b) => a.leftS - b.leftS)[0];
  if (!first) return { label, value: 'None', note: 'no table is active', tone: 'bad' };
  return { label, value: formatDuration(first.leftS), note: first.pulsar, tone: leftTone(first.leftS) };
}

function tableButton({ pulsar, version, state }: TableRow, all: readonly TableRow[]): Button | '' {
  const command = (value: string, name: string, body: object): Button => ({
    value,
    name,
    request: { path: 'api/commands', body },
  });
  if (state === 'validated')
    return command('Activate', `Activate ${pulsar} version ${version}`, { type: 'activateTable', pulsar, version });
  const canRollBack = state === 'active' && all.some((other) => other.pulsar === pulsar && other.state === 'previous');
  return canRollBack ? command('Roll back', `Roll back ${pulsar}`, { type: 'rollBackTable', pulsar }) : '';
}

export function tablesTable(tables: readonly TableRow[]): Table {
  const sorted = tables.toSorted((a, b) => a.pulsar.localeCompare(b.pulsar) || b.version - a.version);
  return {
    kind: 'table',
    title: 'On board',
    empty: 'The flight software has listed no table.',
    columns: ['Pulsar', 'Version', 'State', '', 'Time left', 'Valid until (UTC)', 'Made from'],
    rows: sorted.map((table) => {
      const { pulsar, version, state, end, leftS, origin } = table;
      const left = { value: formatDuration(leftS), tone: state === 'active' ? leftTone(leftS) : undefined };
      return [pulsarCell(pulsar), version, stateCell(state), tableButton(table, tables), left, readable(end), origin];
    }),
  };
}

export function uploadsTable(uploads: readonly UploadRecord[]): Table {
  return {
    kind: 'table',
    title: 'Uploads',
    empty: 'Nothing has been uploaded.',
    columns: ['Pulsar', 'Version', 'State', 'Bytes sent', 'Of', 'By', 'Detail'],
    rows: newestFirst(uploads).map(({ pulsar, version, state, sentBytes, totalBytes, by, reason, origin }) => [
      pulsarCell(pulsar),
      version,
      stateCell(state),
      sentBytes,
      totalBytes,
      by,
      reason || origin,
    ]),
  };
}

function argumentsText(action: WrittenAction): string {
  const text = Object.entries(action)
    .filter(([key]) => key !== 'type')
    .map(([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(', ');
  return text.length > MAX_DETAIL_LENGTH ? `${text.slice(0, MAX_DETAIL_LENGTH)}…` : text;
}

function commandRow({ id, action, by, state, reason, history }: CommandRecord): Cell[] {
  const request = { path: `api/commands/${encodeURIComponent(id)}/resend` };
  const resend = state === 'timedOut' ? { value: 'Send again', name: `Send ${id} again`, request } : '';
  const steps = history.map((step) => sentenceCase(step.state).toLowerCase()).join(' → ');
  const progress = reason ? `${steps}: ${reason}` : steps;
  const name = sentenceCase(action.type);
  return [name, stateCell(state), resend, argumentsText(action), progress, readable(history[0].time), by, id];
}

export function commandsTable(commands: readonly CommandRecord[]): Table {
  return {
    kind: 'table',
    title: 'History',
    empty: 'No command has been sent.',
    columns: ['Command', 'State', '', 'Arguments', 'Progress', 'Sent (UTC)', 'By', 'Id'],
    rows: newestFirst(commands).map(commandRow),
  };
}

function changeBlocks(pulsar: string, change: TableChange): Block[] {
  const figures: Figure[] = [
    { label: 'Shift now', value: change.nowUs, unit: 'µs' },
    { label: 'Now, as range', value: change.nowKm, unit: 'km' },
    { label: 'Largest shift', value: change.largestUs, unit: 'µs' },
    { label: 'Largest, as range', value: change.largestKm, unit: 'km' },
    { label: 'Direction, as range', value: formatFixed(change.directionKm, 3), unit: 'km' },
    { label: 'Profile', value: change.profileChanged ? 'Changed' : 'Same' },
  ];
  return [
    { kind: 'figures', figures },
    {
      kind: 'chart',
      title: `Change from the active table, version ${change.againstVersion}`,
      caption: 'A later pulse is positive. Each microsecond is 300 m along the line of sight.',
      heightPx: 190,
      x: { label: 'From now (h)' },
      y: { label: 'Pulse shift (µs)' },
      series: [{ label: '', style: 'line', x: change.series.hours, y: change.series.us, colour: { pulsar } }],
      rules: [{ y: 0 }],
    },
  ];
}

export function previewBlocks({ pulsar, origin, start, end, bytes, warnings, change }: Preview): Block[] {
  const nothingActive: Block = { kind: 'text', tone: 'muted', text: 'There is no active table to compare it with.' };
  return [
    {
      kind: 'text',
      text: `${pulsar}, from ${origin}: ${bytes} bytes, valid ${readable(start)} to ${readable(end)} UTC.`,
    },
    ...warnings.map((text): Block => ({ kind: 'text', tone: 'warning', text })),
    ...(change ? changeBlocks(pulsar, change) : [nothingActive]),
  ];
}
