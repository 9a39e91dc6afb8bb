// The panels through which an operator acts: alarms, tables, uploads and commands.
import type { TableState } from '../../proto/messages.js';
import { argumentsInWords, readable } from '../commands/command-words.js';
import type { CommandRecord, Progress } from '../commands/tracked-command.js';
import { pulsarCell } from '../pages/charts.js';
import { HOUR_S, formatDuration, formatFixed, formatNumber, sentenceCase } from '../pages/format.js';
import type { Block, Button, Cell, Figure, Table, Tone } from '../pages/spec.js';
import type { Alarm } from '../station/alarms.js';
import type { TableRow } from '../station/ground-station.js';
import type { Preview, TableChange } from '../uplink/preview.js';
import type { UploadRecord, UploadState } from '../uplink/upload.js';

const MAX_ROWS = 100;

const TONES: Partial<Record<Progress | UploadState | TableState, Tone>> = {
  completed: 'good',
  active: 'good',
  timedOut: 'warning',
  cancelling: 'warning',
  validated: 'warning',
  pending: 'warning',
  failed: 'bad',
  refused: 'bad',
  expired: 'bad',
};

function stateCell(state: Progress | UploadState | TableState): Cell {
  return { value: sentenceCase(state).toLowerCase(), tone: TONES[state] ?? 'muted' };
}

function newestFirst<Item>(items: readonly Item[]): Item[] {
  return items.slice(-MAX_ROWS).reverse();
}

function causeCell({ cause, clearedAt }: Alarm): Cell {
  if (cause === 'cleared') return { value: `cleared at ${readable(clearedAt).slice(11)}`, tone: 'good' };
  return cause === 'present' ? { value: 'still present', tone: 'bad' } : { value: 'not followed', tone: 'muted' };
}

/** @param alarms those still to be acknowledged, and those whose cause remains */
export function alarmTable(alarms: readonly Alarm[]): Table {
  return {
    kind: 'table',
    title: alarms.every(({ acknowledgedBy }) => acknowledgedBy)
      ? 'Alarms whose cause remains'
      : 'Alarms to acknowledge',
    columns: ['Alarm', 'Pulsar', 'Detail', 'Cause', 'Latest (UTC)', ''],
    rows: newestFirst(alarms).map((alarm) => {
      const { id, time, code, pulsar, text, count, acknowledgedBy } = alarm;
      const request = { path: `api/alarms/${encodeURIComponent(id)}/acknowledge` };
      const button = { value: 'Acknowledge', name: `Acknowledge ${sentenceCase(code)} ${pulsar}`.trim(), request };
      return [
        { value: sentenceCase(code), tone: acknowledgedBy ? 'muted' : 'bad' },
        pulsarCell(pulsar),
        text,
        causeCell(alarm),
        readable(time) + (count > 1 ? `, ${count} times` : ''),
        acknowledgedBy ? `seen by ${acknowledgedBy}` : button,
      ];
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

function commandRow({ id, action, by, state, reason, history }: CommandRecord): Cell[] {
  const button = (route: string, value: string, name: string): Button => ({
    value,
    name,
    request: { path: `api/commands/${encodeURIComponent(id)}/${route}` },
  });
  const resend = state === 'timedOut' ? button('resend', 'Send again', `Send ${id} again`) : '';
  const cancel = state === 'sent' || state === 'timedOut' ? button('cancel', 'Cancel', `Cancel ${id}`) : '';
  const steps = history.map((step) => sentenceCase(step.state).toLowerCase()).join(' → ');
  const progress = reason ? `${steps}: ${reason}` : steps;
  const name = sentenceCase(action.type);
  return [
    name,
    stateCell(state),
    argumentsInWords(action),
    cancel,
    resend,
    progress,
    readable(history[0].time),
    by,
    id,
  ];
}

export function commandsTable(commands: readonly CommandRecord[]): Table {
  return {
    kind: 'table',
    title: 'History',
    empty: 'No command has been sent.',
    columns: ['Command', 'State', 'Arguments', '', '', 'Progress', 'Sent (UTC)', 'By', 'Id'],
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

export function jumpInWords({ pulsar, change }: Preview): string {
  if (!change) return `There is no active table of ${pulsar} to compare it with.`;
  return `The pulse of ${pulsar} moves by up to ${formatNumber(change.largestUs)} µs, or ${formatNumber(change.largestKm)} km.`;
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
